// What the traces of one session share. Each part is changed only through its own module.
#pragma once
#include "session/settings.h"
#include "session/shared/budget.h"
#include "session/shared/notices.h"
#include "session/shared/outcome.h"
#include "session/shared/output_folder.h"
#include "tracer/record/feed/code_table.h"
#include "tracer/record/feed/log_sites.h"

struct recording {
    const struct settings *settings;
    const struct session_listener *listener;
    struct catalog catalog;
    struct log_sites sites;
    struct code_table code_table;
    struct notices notices;
    struct output_folder folder;
    struct budget budget;
    struct outcome outcome;
};
