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

        .section .note.GNU-stack, "", @progbits
