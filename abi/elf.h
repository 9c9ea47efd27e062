// The CPU's numbers in an ELF file.
//
//     CPU_NAME                      as messages spell it
//     ELF_MACHINE                   of the files that can be recorded
//     ELF_MACHINE_32                of the same CPU's 32-bit programs
//     RELOCATION_WORD, RELOCATION_RELATIVE, RELOCATION_COPY
//     RELOCATION_GOT, RELOCATION_PLT
//     RELOCATION_THREAD_OFFSET, RELOCATION_THREAD_MODULE, RELOCATION_THREAD_DESCRIPTOR
#pragma once

#include "abi/port.h"

#include PORT_ELF
