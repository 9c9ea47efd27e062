// Runs the toy at random. Each frame has `int *q`, which leads to its caller's `x`, then `int x`,
// `struct node *p`, and `int r` in a register.
#pragma once
#include "tests/unit/log/toy.h"

// The nodes lie on both sides of the end of a page. Now and then one large block covers them all.
// Behind that lie bytes which no variable leads to.
enum { NODE_SLOTS = 8, NODE_STRIDE = 48, LARGE_BLOCK_SIZE = 20 << 12, DATA_SIZE = 6000 };
#define FIRST_NODE (TOY_HEAP + 4096 - 4 * NODE_STRIDE + 8)
#define DATA_START (TOY_HEAP + LARGE_BLOCK_SIZE + 4096)

struct random_options {
    uint64_t seed, steps;
    uint32_t threads;
    bool never_frees;
    uint64_t flaw;            // the write of this number, from 1, stores another value; 0 for none
    void (*after_step)(void); // may be NULL
};

// Needs a toy that has just begun.
void random_run(struct random_options wanted);
