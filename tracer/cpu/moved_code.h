// Instructions that run at another address than their own, and the way back from any point in them.
// A moved call pushes its original return address, so stacks never hold an address of moved code
// and exceptions, longjmp and backtraces work as they are.
#pragma once
#include "base/vector.h"
#include "tracer/cpu/instruction.h"
#include "tracer/cpu/registers.h"
#include "tracer/probe/thread_block.h"

enum spot_kind {
    SPOT_PROBE,       // a stub that records a site
    SPOT_BEFORE,      // a stub for a hook, which may run twice
    SPOT_INSTRUCTION, // the instruction itself
    SPOT_AFTER,       // a stub for a hook that reports what the instruction has done
    SPOT_LEAVING,     // a jump to `origin`, which has not been reached yet
    // Later parts of one instruction, which can be taken back:
    SPOT_PUSHED,    // a call has pushed its return address
    SPOT_POPPED,    // a return has given up the place of its address
    SPOT_BORROWED,  // a scratch register is saved in the thread block
    SPOT_TRANSLATE, // a stub that looks up the target of a jump
    SPOT_JUMPING,   // nothing has changed
};

struct spot {
    uint64_t origin; // the address of the original instruction
    uint32_t offset;
    uint32_t kind;
    table_ref hook; // of a SPOT_AFTER or a door
};

struct moved_code {
    uint64_t address, size;
    uint64_t probe;            // the address of the probe image that its stubs call, if it has any
    VECTOR(struct spot) spots; // by offset; an instruction's spots are in one run, in order
    VECTOR(struct spot) doors; // behind them all, by origin; see tracer/probe/hook_tables.h
};

// The spot whose code holds `pc`, or NULL.
const struct spot *moved_code_spot(const struct moved_code *code, uint64_t pc);

// Where a thread that reaches the original instruction at `origin` goes on, or 0.
uint64_t moved_code_arrival(const struct moved_code *code, uint64_t origin);

// The door through which a thread from outside reaches that instruction, or NULL.
const struct spot *moved_code_door(const struct moved_code *code, uint64_t origin);

// If the thread is in a door, gives it its own registers back and returns that door; else NULL.
const struct spot *moved_code_leave_door(const struct moved_code *code,
                                         const struct thread_block *block,
                                         struct registers *registers, bool *has_passed);

// If the thread is in the probe image at `probe`, takes it back to the stub that called it: to the
// start of it, or past it if the record is in the ring. `block` is the thread's, as mapped here.
void probe_leave(uint64_t probe, const struct thread_block *block, struct registers *registers);

// Takes a thread in `code` to the nearest spot at which all registers are the program's own, and
// returns that spot. `block` may be NULL for code without stubs.
const struct spot *moved_code_settle(const struct moved_code *code,
                                     const struct thread_block *block, struct registers *registers);

// Whether a trap at `pc` is the probe's way to leave a snapshot to the tracer.
bool probe_gave_up(uint64_t probe, uint64_t pc);

void moved_code_free(struct moved_code *code);
