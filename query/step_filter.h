// A sink that hands on only some steps, each with its input and output.
//
// A step that is kept lies under its callers: a call that was left out is emitted late, as
// `repeated` and with its own number. Whichever call was emitted gets its return. EVENT_GAP counts
// the steps left out, such calls among them, and may come before a thread's first call. Threads
// keep their numbers, so some may be missing.
#pragma once
#include "query/step_filter_options.h"

// Finishing it finishes `next`, and fails if a filter matched nothing. It destroys no other sink.
struct sink *step_filter_create(const struct step_filter_options *options, struct sink *next);

// The rest is for a filter with a run, which need not get every step.

// Fails at once if a name in the options is not in the run.
MUST_USE struct error *step_filter_check(struct sink *filter);

// Whether it can keep no later step.
bool step_filter_is_over(const struct sink *filter);

// What of one thread it has yet to hand on, or to show its watcher.
struct awaited {
    size_t calls; // the returns of so many outermost ones
    bool step;    // the next of the innermost of those
    bool output;  // of the latest step
};

struct awaited step_filter_awaits(struct sink *self, uint32_t number);

// After a leap: all but so many of the thread's calls have returned, so many steps were left out,
// and this call has begun.
void step_filter_drop_calls(struct sink *self, uint32_t number, size_t kept);
void step_filter_skip(struct sink *self, uint64_t steps);
void step_filter_add_caller(struct sink *self, uint32_t number, const struct log_frame *frame);

// All steps that it has not got were left out.
void step_filter_skip_rest(struct sink *self);
