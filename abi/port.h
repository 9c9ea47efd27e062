// Chooses the CPU. This is the only source file outside a CPU's own folder that names that folder.
//
// The headers of abi/ give what must be known of the CPU at compile time: constants, and a few
// inline functions. They are freestanding, so the walk and the probe can use them. All else that
// depends on the CPU is behind the functions of tracer/cpu/.
#pragma once

#ifdef __x86_64__
#define PORT_CODE "tracer/x86_64/abi/code.h"
#define PORT_ELF "tracer/x86_64/abi/elf.h"
#define PORT_HANDLER "tracer/x86_64/abi/handler.h"
#define PORT_PROBE "tracer/x86_64/abi/probe.h"
#define PORT_REGISTERS "tracer/x86_64/abi/registers.h"
#else
#error "ctrace has no port to this CPU"
#endif
