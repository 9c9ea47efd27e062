// Makes the model's events out of entries, in file order. It works in batches that reach from one
// Step to the next, because a step's Values may come behind its output.
#pragma once
#include "reader/cells.h"
#include "reader/entries.h"
#include "reader/reader.h"
#include "reader/stack.h"

struct retelling {
    struct entries entries;
    struct reader_options options;
    struct cells cells;

    struct stored_thread *thread;      // whose entries these are
    struct stored_thread main, nested; // `nested` is the one inside a made-up <thread N>
    struct map switched_threads;       // by the ids of ThreadSwitch; the first may be `main`
    bool main_has_id;
    struct map used_numbers;
    uint32_t highest_number;
    bool is_reopening; // inside the made-up call that only repeats where thread 1 crashed

    uint64_t step_count;
    struct step_entry step; // the latest
    bool step_is_untold;    // it may yet turn out to be a call's
    bool first_call_lacks_step;
    size_t open_event; // 1 + the index of the step or call that takes Values, or 0
    VECTOR(struct variable) variables;
    VECTOR(uint64_t) name_marks; // by a name's index: equal to `mark` if `variables` has it
    uint64_t mark;
    bool has_cells;

    VECTOR(struct event) batch;
    size_t handed_out;
    bool has_ended;
    struct error *error; // comes after the batch
};

// Open `entries` and set `options` first; the rest starts as zeros.
MUST_USE struct error *retelling_next(struct retelling *retelling, const struct event **event);
void retelling_free(struct retelling *retelling);

// batch.c

// Adds an event of the current thread, with the numbers of its latest step.
struct event *batch_add(struct retelling *retelling, enum event_kind kind);
void batch_add_variable(struct retelling *retelling, const struct variable *variable);
void batch_drop_variables(struct retelling *retelling);
// Gives the open event its variables.
void batch_close_event(struct retelling *retelling);

// threads.c

// Gives the current thread `wanted`, unless that is taken or absurd.
void threads_number(struct retelling *retelling, uint64_t wanted);
// Returns false unless this is the made-up call of a thread, which is then the current one.
bool threads_enter(struct retelling *retelling, const struct call_event *call);
void threads_leave(struct retelling *retelling);
void threads_switch(struct retelling *retelling, uint64_t id);
void threads_exit(struct retelling *retelling, uint64_t id);
void threads_end_all(struct retelling *retelling);
void threads_free(struct retelling *retelling);
