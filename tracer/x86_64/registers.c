#include "tracer/cpu/registers.h"

#include <stddef.h>
#include <string.h>

#define AT(name) offsetof(struct user_regs_struct, name)

enum { CODE_SEGMENT_64 = 0x33, DWARF_XMM0 = FIRST_VECTOR_REGISTER, DWARF_ST0 = 33 };

static const uint8_t dwarf_order[GENERAL_REGISTERS] = {
    AT(rax), AT(rdx), AT(rcx), AT(rbx), AT(rsi), AT(rdi), AT(rbp), AT(rsp),
    AT(r8),  AT(r9),  AT(r10), AT(r11), AT(r12), AT(r13), AT(r14), AT(r15),
};

static const uint8_t syscall_order[SYSCALL_ARGUMENTS] = {
    AT(rdi), AT(rsi), AT(rdx), AT(r10), AT(r8), AT(r9),
};

static void gather(const struct registers *from, const uint8_t *order, size_t count, uint64_t *out)
{
    for (size_t i = 0; i < count; i++)
        memcpy(&out[i], (const char *)&from->raw + order[i], sizeof(*out));
}

static void scatter(struct registers *to, const uint8_t *order, size_t count, const uint64_t *in)
{
    for (size_t i = 0; i < count; i++)
        memcpy((char *)&to->raw + order[i], &in[i], sizeof(*in));
}

uint64_t registers_pc(const struct registers *registers)
{
    return registers->raw.rip;
}

void registers_set_pc(struct registers *registers, uint64_t pc)
{
    registers->raw.rip = pc;
}

uint64_t registers_flags(const struct registers *registers)
{
    return registers->raw.eflags;
}

uint64_t registers_sp(const struct registers *registers)
{
    return registers->raw.rsp;
}

void registers_set_sp(struct registers *registers, uint64_t sp)
{
    registers->raw.rsp = sp;
}

void registers_mark_trap_served(struct registers *registers)
{
    registers->raw.eflags |= TRAP_SERVED_FLAG;
}

void registers_clear_trap_served(struct registers *registers)
{
    registers->raw.eflags &= ~(uint64_t)TRAP_SERVED_FLAG;
}

long registers_syscall(const struct registers *registers)
{
    return (long)registers->raw.orig_rax;
}

long registers_syscall_result(const struct registers *registers)
{
    return (long)registers->raw.rax;
}

void registers_set_syscall_result(struct registers *registers, long result)
{
    registers->raw.rax = (uint64_t)result;
}

uint64_t registers_block(const struct registers *registers)
{
    return registers->raw.gs_base;
}

uint64_t registers_thread_pointer(const struct registers *registers)
{
    return registers->raw.fs_base;
}

void registers_set_block(struct registers *registers, uint64_t address)
{
    registers->raw.gs_base = address;
}

bool registers_are_64_bit(const struct registers *registers)
{
    return registers->raw.cs == CODE_SEGMENT_64;
}

void registers_syscall_arguments(const struct registers *registers,
                                 uint64_t arguments[SYSCALL_ARGUMENTS])
{
    gather(registers, syscall_order, SYSCALL_ARGUMENTS, arguments);
}

void registers_set_syscall_argument(struct registers *registers, unsigned index, uint64_t value)
{
    scatter(registers, syscall_order + index, 1, &value);
}

void registers_set_syscall(struct registers *registers, uint64_t pc, long number,
                           const uint64_t arguments[SYSCALL_ARGUMENTS])
{
    scatter(registers, syscall_order, SYSCALL_ARGUMENTS, arguments);
    registers->raw.rip = pc;
    registers->raw.rax = (uint64_t)number;
    registers->raw.orig_rax = UINT64_MAX;
}

void registers_to_dwarf(const struct registers *registers, uint64_t out[GENERAL_REGISTERS])
{
    gather(registers, dwarf_order, GENERAL_REGISTERS, out);
}

void registers_from_dwarf(struct registers *registers, const uint64_t in[GENERAL_REGISTERS])
{
    scatter(registers, dwarf_order, GENERAL_REGISTERS, in);
}

bool dwarf_register_survives_calls(unsigned number)
{
    return number == 3 || number == 6 || number == 7 || (number >= 12 && number <= 15);
}

int dwarf_register_vector_offset(unsigned number)
{
    if (number >= DWARF_XMM0 && number < DWARF_ST0)
        return (int)(offsetof(struct user_fpregs_struct, xmm_space) +
                     (size_t)(number - DWARF_XMM0) * VECTOR_SIZE);
    if (number >= DWARF_ST0 && number < DWARF_ST0 + 8)
        return (int)(offsetof(struct user_fpregs_struct, st_space) +
                     (size_t)(number - DWARF_ST0) * VECTOR_SIZE);
    return -1;
}
