// One of the two runs, as far as it has been read.
#pragma once
#include "base/vector.h"
#include "model/value_copy.h"
#include "query/diff/finding.h"
#include "query/diff/request.h"

// A variable as its frame showed it last.
struct remembered {
    const struct name *name;
    uint64_t address, version;
    uint32_t slot;
    struct kept_value *copy;
    uint64_t time; // `began` of the frame at that step
};

struct run_frame {
    struct step_place place;  // the running line; at first the declaration
    struct step_place before; // the line before that
    struct step_place edit;   // a line just before that the other run lacks, if there is one
    uint64_t shown_step;      // the latest that both runs have had
    uint64_t compared_step;   // the same, but also the call
    uint64_t began;           // counts the run's steps
    bool has_stepped;
    bool was_apart;                 // from the other run, since that step
    bool is_behind;                 // `variables` are older than `compared_step`
    const struct stored_site *site; // of that step, in a run
    const struct alignment *alignment;
    VECTOR(struct remembered) variables;
};

struct run_cursor {
    struct diff_input *input;
    struct run *run; // if it is read in place of the input's events, which then have no values
    bool has_unread_facts; // a visit has gone by that nobody has looked at
    struct error *error;
    const struct event *event; // the next call, step or return, or the end of a thread; or NULL
    uint32_t thread;
    uint64_t time, order;
    uint64_t freed_time; // of the latest line that called free()
    VECTOR(struct run_frame) frames;
    struct step_place recent[FINDING_STEPS]; // a ring
    size_t recent_count;

    struct buffer output; // what was written since the runs were last compared
    VECTOR(struct output_piece {
        size_t start;  // in `output`
        size_t stream; // its name's offset in `streams`
        struct step_place place;
    }) pieces;
    struct buffer streams;
    bool is_outside;          // of the entries, where output and errors do not count
    struct step_place latest; // step that was read, without its function
    VECTOR(struct bad_access_note {
        struct step_place place;
        uint32_t thread;
        char *text;
    }) memory_errors;
    const char *const *ignored;
    size_t ignored_count;

    VECTOR(struct remembered) by_slot; // lets frames share one copy of a global
    VECTOR(struct freeing_line {
        const struct source_file *file;
        uint32_t line;
        bool frees;
    }) freeing_lines; // a cache
};

void cursor_start(struct run_cursor *run);

// For a run: starts at this step, in the calls that are open there.
void cursor_start_at(struct run_cursor *run, uint64_t step);

// Gives the event its values, and the top frame those of its latest step. Returns whether that took
// going back.
bool cursor_fetch_values(struct run_cursor *run);
// Takes the event into the frames, and reads the next.
void cursor_advance(struct run_cursor *run);
void cursor_skip_call(struct run_cursor *run);
// Goes to the first event of the next thread.
void cursor_leave_thread(struct run_cursor *run);
void cursor_free(struct run_cursor *run);

static inline bool cursor_is_in_thread(const struct run_cursor *run)
{
    return run->event && run->event->thread == run->thread && run->event->kind != EVENT_THREAD_END;
}

// Of the event. It has no file for a return.
struct step_place cursor_next_place(const struct run_cursor *run);

// `hint` is where the name probably stands. Returns NULL if the frame has never shown it.
struct remembered *frame_recall(const struct run_frame *frame, const struct name *name,
                                size_t hint);
// Keeps the variables of the event, a step or the call that has just opened `frame`.
void cursor_remember(struct run_cursor *run, struct run_frame *frame,
                     const struct variable *variables, size_t count);

// Fills in the finding's steps and stack.
void cursor_describe(const struct run_cursor *run, const struct step_place *place,
                     struct finding *finding);
