#include "tracer/engine/syscalls/leak_check.h"

#include "dwarf/elf/elf_file.h"
#include "tracer/engine/core/mode.h"
#include "tracer/engine/core/pause.h"
#include "tracer/engine/core/run_state.h"
#include "tracer/engine/memory/thread_notes.h"
#include "tracer/plan/core/warning.h"
#include "tracer/plan/module.h"

#include <sched.h>

enum { EXIT_SIZE = 32 }; // that of the C library's function, which only makes one call

static bool names_runtime(const char *name)
{
    return strcmp(name, "__asan_init") == 0 || strcmp(name, "__lsan_init") == 0;
}

static bool has_runtime(struct elf_file *file)
{
    size_t count;
    const struct elf_symbol *imports = elf_file_imports(file, &count);
    for (size_t i = 0; i < count; i++)
        if (names_runtime(imports[i].name))
            return true;
    return elf_file_symbol(file, "__asan_init") || elf_file_symbol(file, "__lsan_init");
}

static bool program_has_runtime(const struct process *process)
{
    struct elf_file *file;
    struct error *error = elf_file_open(process->program.path, process->program.path, &file);
    bool found = !error && has_runtime(file);
    if (!error)
        elf_file_close(file);
    error_free(error);
    return found;
}

bool leak_check_may_come(struct space *space)
{
    struct leak_check *check = &space->leak_check;
    if (space->mode.phase == SPACE_NEW || space->mode.phase == SPACE_RELEASED || check->may_come ||
        (check->was_sought && check->module_count == space->modules.list.count))
        return check->may_come && space->mode.phase != SPACE_RELEASED;
    check->was_sought = true;
    check->module_count = space->modules.list.count;
    vector_each(module, &space->modules.list) {
        check->may_come |=
            !(*module)->was_searched_for_leak_check && has_runtime((*module)->plan->binary->elf);
        (*module)->was_searched_for_leak_check = true;
    }
    if (!space->modules.list.count) // nothing of it was ever wanted
        check->may_come = program_has_runtime(space->threads.items[0]->process);
    return check->may_come;
}

static uint64_t exit_function(const struct space *space)
{
    uint64_t address = 0;
    vector_each(module, &space->modules.list)
        address = address ? address : module_symbol((*module)->plan, "exit");
    return address;
}

// exit() never returns, so an address in it cannot be left over on the stack from before.
static bool has_more_to_run(struct thread *thread)
{
    const struct thread_notes *notes = notes_of(thread);
    if (thread->space->mode.watch != WATCH_ALL || notes->frame_count - 1 >= NOTED_FRAMES)
        return false;
    uint64_t exit = exit_function(thread->space), top = notes->frames[notes->frame_count - 1].end;
    for (uint64_t at = thread->syscall.sp, word; at < top; at += sizeof(word)) {
        if (!memory_read(&thread->space->memory, at, &word, sizeof(word)))
            break;
        if (word > exit && word <= exit + EXIT_SIZE)
            return false;
    }
    return true;
}

// The clone is the checker's own tracer, which waits for a message from this thread before it
// starts.
void leak_check_at_clone(struct thread *thread, uint64_t flags)
{
    const uint64_t checker = CLONE_VM | CLONE_UNTRACED;
    struct space *space = thread->space;
    if ((flags & checker) != checker || !leak_check_may_come(space))
        return;
    if (has_more_to_run(thread))
        plan_warn(space->tracer->plan,
                  "the recording ends where LeakSanitizer checks, which it cannot do under a "
                  "tracer; to record the rest, set ASAN_OPTIONS=detect_leaks=0");
    vector_each(each, &space->threads)
        thread_outlast_trace(*each);
    thread->process->checks_leaks = true;
    mode_request_release(space);
    pause_request(space, PAUSE_ALL);
}

bool leak_check_awaits(const struct thread *thread)
{
    const struct tracer *tracer = thread->space->tracer;
    return thread->process->checks_leaks && !tracer->is_attached &&
           thread->process->pid == tracer->first_pid && !tracer->schedule.first_has_ended;
}
