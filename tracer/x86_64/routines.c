#include "tracer/cpu/routines.h"

#include "tracer/cpu/mover.h"
#include "values/walk/ranges.h"

#include <sys/syscall.h>

const uint8_t syscall_instruction[SYSCALL_LENGTH] = { 0x0f, 0x05 };

const uint8_t clone3_opening[NUMBER_LOAD_LENGTH] = { 0xb8, SYS_clone3 & 0xff, SYS_clone3 >> 8 };

// clang-format off
const uint8_t safe_call_routine[SAFE_CALL_SIZE] = {
    0x0f, 0x05,                         // syscall
    0xb8, SYS_rt_sigprocmask, 0, 0, 0,  // mov $SYS_rt_sigprocmask, %eax
    0xbf, 2, 0, 0, 0,                   // mov $SIG_SETMASK, %edi
    0x48, 0x89, 0xe6,                   // mov %rsp, %rsi
    0x31, 0xd2,                         // xor %edx, %edx
    0x6a, 8, 0x41, 0x5a,                // push $8; pop %r10
    0x0f, 0x05,                         // syscall
    0x58,                               // pop the mask
    0x58, 0x5f, 0x5e, 0x5a, 0x59,       // pop %rax, %rdi, %rsi, %rdx, %rcx
    0x41, 0x58, 0x41, 0x59,             // pop %r8, %r9
    0x41, 0x5a, 0x41, 0x5b,             // pop %r10, %r11
    0x9d,                               // popf
    0xc2, RED_ZONE_SIZE, 0,             // ret $RED_ZONE_SIZE
    0x90,
};

static const uint8_t wake_routine[] = {
    0x48, 0x8d, 0x64, 0x24, 0x80,             // lea -128(%rsp), %rsp
    0x50, 0x57, 0x56, 0x52, 0x51, 0x41, 0x53, // push %rax, %rdi, %rsi, %rdx, %rcx, %r11
    0xb8, SYS_getpid, 0, 0, 0, 0x0f, 0x05,    // getpid()
    0x89, 0xc7,                               // mov %eax, %edi
    0xb8, SYS_gettid, 0, 0, 0, 0x0f, 0x05,    // gettid()
    0x89, 0xc6,                               // mov %eax, %esi
    0xba, 19, 0, 0, 0,                        // mov $SIGSTOP, %edx
    0xb8, SYS_tgkill, 0, 0, 0, 0x0f, 0x05,    // tgkill()
    0x41, 0x5b, 0x59, 0x5a, 0x5e, 0x5f, 0x58, // pop %r11, %rcx, %rdx, %rsi, %rdi, %rax
    0x48, 0x8d, 0xa4, 0x24, 0x80, 0, 0, 0,    // lea 128(%rsp), %rsp
};
// clang-format on

uint64_t safe_call_prepare(const struct registers *resume, uint64_t signal_mask,
                           struct safe_call_frame *frame)
{
    struct user_regs_struct raw = resume->raw;
    if (registers_syscall_restarts(resume)) { // as the kernel would, on the way back
        bool continues = registers_syscall_result(resume) == RESTART_CONTINUED;
        raw.rax = continues ? SYS_restart_syscall : raw.orig_rax;
        raw.rip -= SYSCALL_LENGTH;
    }
    *frame = (struct safe_call_frame){ { signal_mask, raw.rax, raw.rdi, raw.rsi, raw.rdx, raw.rcx,
                                         raw.r8, raw.r9, raw.r10, raw.r11, raw.eflags, raw.rip } };
    return raw.rsp - RED_ZONE_SIZE - sizeof(*frame);
}

void wake_routine_write(struct buffer *out, uint64_t address, uint64_t target)
{
    uint8_t jump[NEAR_JUMP_SIZE];
    encode_near_jump(jump, address + sizeof(wake_routine), target);
    buffer_add(out, wake_routine, sizeof(wake_routine));
    buffer_add(out, jump, sizeof(jump));
}
