// The programs and libraries that a space has loaded. ctrace sees each system call that maps code,
// so it learns of a library before any of it runs.
#pragma once
#include "tracer/engine/state.h"

// Reads the mappings again, and brings the modules and the readable memory up to date.
// Calls may be injected into the thread.
void modules_reload(struct thread *thread);

// The same without changing anything in the program, for one last look at it.
void modules_reload_quietly(struct thread *thread);

// These spare reading all mappings for each library. The thread's present call has mapped code of a
// file where no module was, or unmapped some of a module. Both may inject calls.
void modules_note_mmap(struct thread *thread, uint64_t start);
void modules_note_munmap(struct thread *thread, uint64_t start, uint64_t end);

// Whether [start, end) overlaps the code of a module.
bool modules_overlap(const struct space *space, uint64_t start, uint64_t end);

struct module *modules_at(const struct space *space, uint64_t address);

// Gives the module memory for moved code, unless it has some. Returns false if there is none.
bool module_add_area(struct thread *thread, struct module *module);

// The first leaves what the breakpoint engine needs. For the second, the code must be restored.
void module_trim_area(struct thread *thread, struct module *module);
void module_drop_area(struct thread *thread, struct module *module);

// For the copy of the space that a fork makes.
struct module *module_clone(const struct module *module);
void module_destroy(struct module *module);
