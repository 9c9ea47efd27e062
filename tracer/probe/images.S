        .macro image name, file
        .section .rodata
        .balign 16
        .globl \name, \name\()_end
\name:
        .incbin "\file"
\name\()_end:
        .endm

        image probe_image, probe.bin
        image rescue_image, rescue.bin

        .section .note.GNU-stack, "", @progbits
