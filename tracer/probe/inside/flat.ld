/* Links code that is copied into the traced program: bare bytes that run at any address. */
OUTPUT_FORMAT(binary)
ENTRY(start)
SECTIONS
{
    . = 0;
    .text : { *(.text.start) *(.text .text.*) *(.rodata .rodata.*) }
    .data : { *(.data .data.* .bss .bss.* .got .got.*) }
    ASSERT(SIZEOF(.data) == 0, "code for the traced program cannot have static data")
    /DISCARD/ : { *(.eh_frame .comment .note.* .llvm_addrsig) }
}
