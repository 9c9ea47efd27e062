// A traced child of the test.
#pragma once
#include "tests/unit/unit.h"
#include "tracer/process/memory.h"
#include "tracer/process/stop.h"
#include "tracer/process/task.h"

struct child {
    struct task task;
    struct memory memory;
    int input; // what is written here arrives at the child's stdin
};

// Forks a child that exits with the result of `body`, and interrupts it once it blocks.
struct child child_start(int (*body)(void));
void child_await_sleep(const struct child *child);
// Takes the next stop, which must be of this kind.
struct stop child_expect(const struct child *child, enum stop_kind kind);
// Sends it one byte, and waits for it to exit with 0.
void child_finish(struct child *child);

// A body that succeeds if its read gets that byte, and its signal mask is still the same.
int read_a_byte(void);
