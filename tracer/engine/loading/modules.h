// The programs and libraries that a space has loaded. ctrace sees each system call that maps code,
// so it learns of a library before any of it runs.
#pragma once
#include "tracer/engine/state/state.h"

// Reads the mappings again, and brings the modules and the readable memory up to date.
// Calls may be injected into the thread.
void modules_reload(struct thread *thread);

// The same without changing anything in the program, for one last look at it.
void modules_reload_quietly(struct thread *thread);

// These spare reading all mappings for each library. The thread's present call has mapped code of a
// file where no module was, or unmapped some of a module. Both may inject calls.
void modules_note_mmap(struct thread *thread, uint64_t start);
void modules_note_munmap(struct thread *thread, uint64_t start, uint64_t end);

struct module_set modules_clone(const struct module_set *parent);
void modules_free(struct space *space);
