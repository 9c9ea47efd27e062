#include "tracer/probe/rescue.h"

        .section .text.start, "ax"
        .globl start
start:
        .quad RESCUE_MAGIC

        .org RESCUE_HANDLER_OFFSET
        lea start + RESCUE_DATA_OFFSET(%rip), %rcx
        jmp rescue_run

        // Unwinders know a signal frame by exactly these instructions.
        .org RESCUE_RESTORER_OFFSET
        mov $15, %rax
        syscall

        // Leaves no frame of its own under the program's handler.
        .org RESCUE_WRAPPER_OFFSET
        push %rdi
        push %rsi
        push %rdx
        lea start + RESCUE_DATA_OFFSET(%rip), %rsi
        call rescue_before_handler
        pop %rdx
        pop %rsi
        pop %rdi
        jmp *%rax

        .section .note.GNU-stack, "", @progbits
