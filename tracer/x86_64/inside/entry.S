// The probe's entry. A stub has switched to the probe's stack and pushed its argument.
// The tracer can undo this code at any instruction: see struct probe_labels.
#include "tracer/probe/thread_block.h"
#include "tracer/x86_64/stub.h"

#define DIRECTION_FLAG 0x400
#define OVERFLOW_FLAG 0x800

        .section .text.start, "ax"
        .globl start
start:
        .long entry - start, saved - start, gave_up - start, committed - start, end - start

        .balign 16
entry:
        pushfq
        lea -16(%rsp), %rsp
        // In falling order of their DWARF numbers.
        .irp register, r15, r14, r13, r12, r11, r10, r9, r8
        push %\register
        .endr
        pushq %gs:BLOCK_PROGRAM_STACK
        .irp register, rbp, rdi, rsi, rbx, rcx, rdx, rax
        push %\register
        .endr
saved:
        cld
        mov %rsp, %rdi
        mov %rsp, %rbx
        and $-16, %rsp
        call probe_run
        mov %rbx, %rsp
        test %rax, %rax
        jns commit
        int3
gave_up:
        ud2
commit:
        mov %rax, %gs:BLOCK_HEAD
committed:
        // The flags, without popf, which takes as long as all the rest of this.
        mov PROBE_FRAME_FLAGS(%rsp), %eax
        test $DIRECTION_FLAG, %eax
        jz 1f
        std
1:      mov %ah, %cl
        and $OVERFLOW_FLAG >> 8, %cl
        add $0x7f, %cl // overflows if that flag was set
        mov %al, %ah
        sahf
        // The code in C has preserved r12 to r15.
        .irp register, rax, rdx, rcx, rbx, rsi, rdi, rbp
        pop %\register
        .endr
        lea 8(%rsp), %rsp
        .irp register, r8, r9, r10, r11
        pop %\register
        .endr
        lea 56(%rsp), %rsp
        ret $8
end:

        .section .note.GNU-stack, "", @progbits
