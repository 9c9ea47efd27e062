// What the editor wants to stop at.
#pragma once
#include "dap/client.h"
#include "dap/position.h"
#include "dap/source_files.h"
#include "query/history/changes.h"
#include "query/step_filter.h"

// An object that a data breakpoint can be set on.
struct watchable {
    struct change_watch watch;
    struct run_object object;
    const char *name;
    bool is_whole;
};

// Which of its hits count, from the start of the run.
struct hit_rule {
    enum { HITS_ALL, HITS_EQUAL, HITS_FROM, HITS_UP_TO, HITS_EVERY } kind;
    uint64_t number;
};

struct breakpoint {
    enum breakpoint_kind { BREAK_ON_LINE, BREAK_ON_CALL, BREAK_ON_WRITE } kind;
    uint64_t id;
    cJSON *asked, *source; // as the editor has sent them
    bool is_verified;
    const struct source_file *file;
    struct line_choice line;
    const char *function, *log;
    size_t watchable;
    struct expr *condition;
    struct hit_rule hits;
    struct arena arena;
};

// All zeros stops at nothing.
struct breakpoints {
    VECTOR(struct breakpoint *) list;
    VECTOR(struct watchable) watchables;
    uint64_t latest_id;
    bool skips_crashes, skips_memory_errors;
    // Both are NULL until there is a trace.
    struct editor_position *position;
    struct source_files *sources;
};

void breakpoints_free(struct breakpoints *self);

// Replaces those of this kind, and for lines of this source, and adds their states to `body`.
void breakpoints_set(struct breakpoints *self, const struct client *client,
                     enum breakpoint_kind kind, const cJSON *arguments, cJSON *body);
void breakpoints_set_exceptions(struct breakpoints *self, const cJSON *arguments);

// There is a trace now. The editor is notified of those that it has set before.
void breakpoints_attach(struct breakpoints *self, struct client *client,
                        struct editor_position *position, struct source_files *sources);

// The object is in memory at the present step. Adds its `dataId` to `body`.
void breakpoints_offer(struct breakpoints *self, const struct run_object *object, const char *name,
                       cJSON *body);

bool hit_rule_holds(struct hit_rule rule, uint64_t count);
