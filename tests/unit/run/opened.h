// A log in memory, open as a run, and its events as text.
#pragma once
#include "base/alloc.h"
#include "run/run.h"
#include "tests/unit/log/toy.h"
#include "tests/unit/unit.h"

struct opened {
    struct buffer log;
    struct catalog catalog;
    struct run *run;
    struct buffer text; // that a function below has last returned
};

#define AUTO_OPENED __attribute__((cleanup(opened_close)))

// Takes over the log. opened_try() leaves `run` NULL if it fails.
struct opened *opened_log(struct buffer log);
struct opened *opened_as(struct buffer log, struct limit_choice shown);
struct opened *opened_try(struct buffer log, struct log_input how, struct error **error);
void opened_close(struct opened **opened);

// "f(n=1)" is a call, ")" a return, "7{x=1}" a step, "+7" a repeated one, "'text'" output, and
// "end" the end of a thread.
void event_text(struct buffer *out, const struct event *event);

// Adds the rest of the events, each behind a space. "@2" is a change of thread.
MUST_USE struct error *add_events(struct run *run, struct buffer *out);
const char *opened_events(struct opened *opened);

// Makes the step the latest event.
const struct event *opened_go_to(struct opened *opened, uint64_t step);

// The same, and returns its text.
const char *opened_step(struct opened *opened, uint64_t step);

struct buffer copy_of(const struct buffer *log, size_t size);

// For long texts, of which it shows only where they part.
void assert_same_events(const char *found, const char *expected);
