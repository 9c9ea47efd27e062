// What a check finds, and where it reports that.
#pragma once
#include "base/error.h"
#include "model/run_facts.h"

enum check_finding {
    CHECK_FAULT,
    CHECK_NOTE, // worth knowing, but the trace is valid
    CHECK_REPAIR,
};

struct check_options {
    bool repair;
    // Gets each finding, as one line that names the file and the place.
    void (*report)(void *context, enum check_finding kind, const char *message);
    // Is called for each trace that could be read, after any repair. May be NULL.
    void (*checked)(void *context, const char *path, const struct run_facts *facts);
    void *context;
    // For a repair: makes trace.ct from trace.json, and that first if it is to come `from_log`.
    // An `errnum` of 0 says that trace.json is not as ctrace wrote it.
    struct error *(*make_container)(const char *folder, bool from_log);
};
