// What a history is asked, and the entries with which it answers.
#pragma once
#include "model/run_facts.h"
#include "model/value_path.h"
#include "query/step_place.h"
#include "run/run.h"

enum blame_kind {
    BLAME_LINE,        // this line did it
    BLAME_CALL,        // this line, or a function that it called
    BLAME_ARGUMENT,    // it came with this call
    BLAME_FIRST_SIGHT, // it was there when this line was reached
    BLAME_THREADS,     // no line: another thread may have done it, or some process
    BLAME_UNSEEN,      // no line: no step showed the value for a while
};

struct blame {
    enum blame_kind kind;
    struct step_place place; // without a line to blame, where the change was noticed
    uint32_t thread, other_thread;
    size_t depth;
};

struct history_entry {
    struct blame blame;
    bool is_first;                      // of this variable
    bool has_moved;                     // a pointer on the way has a new target
    bool is_partial;                    // only the changed parts are sure to be up to date
    bool may_be_garbage;                // it is still what lay there before anything was written
    const struct value *value;          // NULL if the path now leads nowhere
    const char *dead_end;               // then why, safe to print
    const struct value *const *changed; // those parts of `value`, if they are known
    size_t changed_count;
};

struct history_request {
    const struct value_path *path;
    const char *const *entries; // look only inside calls of these functions, if there are any
    size_t entry_count;
    const struct run_facts *facts;
    uint64_t address; // of the only variable of that name that counts, or 0
    struct run *run;  // if the events are this run's latest; it need not start at its first step
    bool (*report)(void *context, const struct history_entry *entry); // false: no more
    void *context;
};
