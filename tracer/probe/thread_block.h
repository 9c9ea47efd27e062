// The memory that one thread shares with the tracer, and finds through a register that
// programs do not use:
//
//     [ struct thread_notes | the probe's stack | struct thread_block | the ring ]
//
// The probe never wraps around. At the limit the thread stops, and the tracer gives it new room.
#pragma once

// Offsets in the struct thread_block, for the code that is generated or written in assembly
// language.
#define BLOCK_PROGRAM_STACK 0
#define BLOCK_SELF 8
#define BLOCK_SCRATCH 16
#define BLOCK_JUMP_TARGET 24
#define BLOCK_HEAD 128

// In a stub's argument: the rest is not a site, but how far the jump map lies behind the stub.
#define PROBE_TRANSLATES 0x80000000

// Likewise: it is a struct table_hook.
#define PROBE_RUNS_HOOK 1

#ifndef __ASSEMBLER__
#include "tracer/probe/capture.h"

enum { PROBE_STACK_SIZE = 24 * 1024, PROBE_QUEUE_SIZE = 256, THREAD_BLOCK_SIZE = 4096 };
enum { THREAD_NOTES_SIZE = 9 * 4096, NOTES_DISTANCE = THREAD_NOTES_SIZE + PROBE_STACK_SIZE };

// Hooks may go so far beyond the limit. A thread that stops in one has to wait for the tracer.
enum { HOOK_SLACK = 4096 };

enum { NOTED_PAGES = 128 };

_Static_assert(sizeof(struct thread_notes) <= THREAD_NOTES_SIZE, "");

// Addresses are those of the traced program.
struct thread_block {
    uint64_t program_stack; // the thread's own stack pointer while it is in the probe
    uint64_t self;          // also the top of the probe's stack
    uint64_t scratch, jump_target;
    uint64_t tables;
    uint64_t ranges;  // of a pointer to the current struct readable_ranges
    uint64_t tickets; // of the counter that threads share; 0 while there is one thread
    uint64_t stdout_file, stdout_seen; // as in struct capture
    uint64_t shared_stdout;            // the FILE, in place of `stdout_file`, if there are threads
    uint64_t limit;                    // how far into the ring records may go
    // On a cache line of its own, as the tracer keeps reading it.
    _Alignas(BLOCK_HEAD) uint64_t head; // where the whole records end
    // By their low bits, the numbers of some pages that have no foreign memory. Only a system call
    // changes that, and the tracer clears them at each stop.
    _Alignas(BLOCK_HEAD) uint64_t plain_pages[NOTED_PAGES];
};

_Static_assert(offsetof(struct thread_block, self) == BLOCK_SELF, "");
_Static_assert(offsetof(struct thread_block, scratch) == BLOCK_SCRATCH, "");
_Static_assert(offsetof(struct thread_block, jump_target) == BLOCK_JUMP_TARGET, "");
_Static_assert(offsetof(struct thread_block, head) == BLOCK_HEAD, "");

// What a stub and the probe's entry push, just below the thread block.
struct probe_frame {
    uint64_t registers[TABLE_REGISTERS];
    uint64_t flags;
    uint64_t return_address; // the last instruction of the stub
    uint64_t argument;       // a site's table_ref, or see PROBE_TRANSLATES
};

// Where in a function's copy each byte of one of its address ranges went. A jump map is a list of
// these that ends with an empty one.
struct jump_range {
    uint64_t start;
    uint32_t size;
    uint32_t targets; // from this struct to `size` int32_t, each from this struct to the copy, or 0
};

// The start of the probe's machine code: offsets into it.
struct probe_labels {
    uint32_t entry;
    uint32_t saved;     // from here on, the probe_frame is complete and the registers are not
    uint32_t gave_up;   // behind the trap by which the probe leaves a snapshot to the tracer
    uint32_t committed; // from here to `end`, the record is in the ring
    uint32_t end;       // the code in C follows
};
#endif
