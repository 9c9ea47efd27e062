// Distinguishes code that the processor runs from code that a program has only mapped. An emulator,
// a checker such as valgrind, or a disassembler reads the second kind, and must find it unpatched.
// So only what the kernel or the process's own dynamic loader has loaded counts as a module.
#pragma once
#include "tracer/engine/state/state.h"

// Whether this is the loader that the kernel has loaded for the program.
bool loader_is_interpreter(struct thread *thread, const struct module_plan *plan);

// Whether it is the loader that has made the thread's present call of mmap.
bool loader_is_calling(struct thread *thread);

// The libraries that the loader lists for debuggers. All zeros until it is first asked.
struct loader_list {
    bool was_read, is_unknown;
    struct map dynamic_sections; // by bias
};

// For a mapping whose making was not seen.
bool loader_lists(struct thread *thread, struct loader_list *list, const struct module_plan *plan);
