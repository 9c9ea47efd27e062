// A thread's registers, by their role.
#pragma once
#include "abi/code.h"
#include "tracer/probe/tables.h"

#include <stdbool.h>
#include <sys/user.h>

enum { SYSCALL_ARGUMENTS = 6 };

struct registers {
    struct user_regs_struct raw; // private to the CPU's folder
};

uint64_t registers_pc(const struct registers *registers);
void registers_set_pc(struct registers *registers, uint64_t pc);
uint64_t registers_flags(const struct registers *registers);
uint64_t registers_sp(const struct registers *registers);
void registers_set_sp(struct registers *registers, uint64_t sp);

// The tracer sets this mark together with the new program counter, so that the handler of
// tracer/probe/rescue.h never rewinds a trap a second time.
void registers_mark_trap_served(struct registers *registers);
void registers_clear_trap_served(struct registers *registers);

// The system call that the thread is in, or a negative number.
long registers_syscall(const struct registers *registers);
long registers_syscall_result(const struct registers *registers);
void registers_set_syscall_result(struct registers *registers, long result);

// Results that only a tracer sees: the kernel will make the call again.
enum { RESTART_FIRST = -512, RESTART_UNLESS_HANDLED = -514, RESTART_CONTINUED = -516 };

static inline bool registers_syscall_restarts(const struct registers *registers)
{
    long result = registers_syscall_result(registers);
    return registers_syscall(registers) >= 0 && result <= RESTART_FIRST &&
           (result >= RESTART_UNLESS_HANDLED || result == RESTART_CONTINUED);
}

// Where the probe finds the thread's block.
uint64_t registers_block(const struct registers *registers);

uint64_t registers_thread_pointer(const struct registers *registers);

void registers_set_block(struct registers *registers, uint64_t address);

bool registers_are_64_bit(const struct registers *registers);

void registers_syscall_arguments(const struct registers *registers,
                                 uint64_t arguments[SYSCALL_ARGUMENTS]);

void registers_set_syscall_argument(struct registers *registers, unsigned index, uint64_t value);

// Prepares a call by the system call instruction at `pc`, and forgets any call in progress.
void registers_set_syscall(struct registers *registers, uint64_t pc, long number,
                           const uint64_t arguments[SYSCALL_ARGUMENTS]);

// The general registers in the order of their DWARF numbers.
void registers_to_dwarf(const struct registers *registers, uint64_t out[GENERAL_REGISTERS]);
void registers_from_dwarf(struct registers *registers, const uint64_t in[GENERAL_REGISTERS]);

// Whether a function finds this register unchanged after a call.
bool dwarf_register_survives_calls(unsigned number);

// Where a vector or floating point register is in the vector state, or -1 for any other.
int dwarf_register_vector_offset(unsigned number);
