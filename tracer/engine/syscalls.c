#include "tracer/engine/syscalls.h"

#include "tracer/engine/descriptors.h"
#include "tracer/engine/doze.h"
#include "tracer/engine/engine.h"
#include "tracer/engine/memory/block_table.h"
#include "tracer/engine/memory/footprint.h"
#include "tracer/engine/memory/leak_check.h"
#include "tracer/engine/memory/limits.h"
#include "tracer/engine/memory/readable.h"
#include "tracer/engine/memory/surveys.h"
#include "tracer/engine/memory/untouched.h"
#include "tracer/engine/modules.h"
#include "tracer/engine/pause.h"
#include "tracer/engine/restart.h"
#include "tracer/engine/resume.h"
#include "tracer/engine/signals.h"
#include "tracer/engine/stdout_watch.h"
#include "tracer/engine/transfers.h"
#include "tracer/engine/trap_guard.h"
#include "tracer/process/procfs.h"

#include <asm/prctl.h>
#include <linux/seccomp.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

bool syscall_is_fork(long number)
{
    return number == SYS_clone || number == SYS_clone3 || number == SYS_fork || number == SYS_vfork;
}

// The calls that stdio makes while it prints.
static bool is_part_of_printing(long number)
{
    return number == SYS_write || number == SYS_futex || number == SYS_newfstatat ||
           number == SYS_fstat || number == SYS_ioctl || number == SYS_brk || number == SYS_mmap ||
           number == SYS_munmap || number == SYS_mprotect || number == SYS_getrandom;
}

static void serve_entry(struct thread *thread)
{
    struct syscall call = syscall_now(task_registers(&thread->task));
    restart_at_syscall_entry(thread, &call);
    thread->syscall = call;
    thread->in_syscall = thread->saw_syscall = true;
    thread->is_forking = syscall_is_fork(call.number);
    descriptors_at_syscall_entry(thread);
    signal_release_timer(thread);
    if (readable_note_stack(thread->space, call.sp))
        readable_publish(thread->space);
    if (!is_part_of_printing(call.number))
        stdout_watch_end_turn(thread);
    bool leaves = call.number == SYS_exit_group || call.number == SYS_execve ||
                  call.number == SYS_execveat || thread->is_forking;
    if (leaves && !thread->space->stdout_watch.is_shared)
        stdout_watch_sample(thread);
    trap_guard_at_syscall_entry(thread);
    limits_at_syscall_entry(thread);
    transfer_begins(thread);
    if (call.number == SYS_clone)
        leak_check_at_clone(thread, call.arguments[0]);
}

static void set_readable(struct space *space, uint64_t start, uint64_t size, bool readable)
{
    readable_set(space->ranges, start, start + PAGE_ROUNDED(size), readable);
    readable_publish(space);
}

static void note_break(struct thread *thread, uint64_t result)
{
    struct space *space = thread->space;
    uint64_t before = space->program_break, after = PAGE_ROUNDED(result);
    space->program_break = after;
    if (!before) {
        space->first_break = space->first_break ? space->first_break : result;
        modules_reload(thread);
    } else if (after != before) {
        set_readable(space, MIN(before, after), MAX(before, after) - MIN(before, after),
                     after > before);
        survey_note_mapping(thread, MIN(before, after), MAX(before, after),
                            after > before ? REMAPPED_ANEW : REMAPPED_AWAY);
        survey_update(space);
    }
}

static bool may_be_device(const struct thread *thread, int fd)
{
    AUTO_BUFFER struct buffer path = { 0 };
    struct mapping mapping = { .name = proc_descriptor(thread->task.tid, fd, &path) };
    return mapping.name[0] != '/' || mapping_is_device(&mapping);
}

// The calls of an allocator and of the loader are frequent and simple. After any other, the
// mappings are read again.
static void note_pages(struct thread *thread, uint64_t start)
{
    struct space *space = thread->space;
    long number = thread->syscall.number;
    const uint64_t *arguments = thread->syscall.arguments;
    uint64_t end = start + PAGE_ROUNDED(arguments[1]);
    uint64_t protection = number == SYS_munmap ? PROT_NONE : arguments[2];
    bool maps_file = number == SYS_mmap && !(arguments[3] & MAP_ANONYMOUS);
    bool is_device = number == SYS_mmap ? maps_file && may_be_device(thread, (int)arguments[4])
                                        : readable_overlaps_device(space, start, end);
    bool hits_module = modules_overlap(space, start, end);
    if (is_device || (hits_module && number != SYS_munmap) ||
        (protection & PROT_EXEC && !maps_file))
        modules_reload(thread);
    else
        set_readable(space, start, end - start, protection & (PROT_READ | PROT_WRITE));
    if (hits_module && number == SYS_munmap)
        modules_note_munmap(thread, start, end);
    else if (maps_file && protection & PROT_EXEC && !is_device)
        modules_note_mmap(thread, start);
}

static void note_mappings(struct thread *thread, uint64_t result)
{
    long number = thread->syscall.number;
    if (number == SYS_brk) {
        note_break(thread, result);
    } else if (number == SYS_mmap || number == SYS_munmap || number == SYS_mprotect) {
        note_pages(thread, number == SYS_mmap ? result : thread->syscall.arguments[0]);
    } else if (number == SYS_mremap || number == SYS_shmat || number == SYS_shmdt ||
               number == SYS_pkey_mprotect) {
        modules_reload(thread);
    }
}

static uint64_t mapping_end(const struct thread *thread, uint64_t start)
{
    AUTO_MAPPINGS struct mappings mappings = { 0 };
    mappings_read(thread->task.tid, &mappings);
    const struct mapping *mapping = mappings_at(&mappings, start);
    return mapping ? mapping->end : start;
}

// Before the mappings are noted, while the old break is still known.
static void forget_replaced_blocks(struct thread *thread, uint64_t result)
{
    long number = thread->syscall.number;
    const uint64_t *arguments = thread->syscall.arguments;
    if (number == SYS_brk && thread->space->program_break)
        block_table_forget(thread, thread->space->program_break, result);
    else if (number == SYS_mmap || number == SYS_mremap)
        block_table_forget(thread, result,
                           result + PAGE_ROUNDED(arguments[number == SYS_mmap ? 1 : 2]));
    else if (number == SYS_shmat) // of a size that the call does not tell
        block_table_forget(thread, result, mapping_end(thread, result));
}

static void survey_mappings(struct thread *thread, uint64_t result)
{
    long number = thread->syscall.number;
    const uint64_t *arguments = thread->syscall.arguments;
    if (number == SYS_munmap || number == SYS_mremap)
        survey_note_mapping(thread, arguments[0], arguments[0] + PAGE_ROUNDED(arguments[1]),
                            REMAPPED_AWAY);
    if (number == SYS_mmap)
        survey_note_mmap(thread, result, result + PAGE_ROUNDED(arguments[1]), arguments[3]);
    else if (number == SYS_mremap)
        survey_note_mapping(thread, result, result + PAGE_ROUNDED(arguments[2]), REMAPPED_ANEW);
    else if (number == SYS_shmat)
        survey_note_mapping(thread, result, mapping_end(thread, result), REMAPPED_ANEW);
}

static void note_hindrances(struct thread *thread)
{
    struct space *space = thread->space;
    long number = thread->syscall.number;
    int request = (int)thread->syscall.arguments[0];
    space->is_filtered |= (number == SYS_prctl && request == PR_SET_SECCOMP) ||
                          (number == SYS_seccomp && request <= SECCOMP_SET_MODE_FILTER);
    if (number == SYS_io_uring_setup || number == SYS_io_setup || number == SYS_userfaultfd) {
        space->obstacle = number == SYS_userfaultfd
                              ? "the program serves its own page faults"
                              : "the kernel may write to the program's memory at any time";
        survey_update(space);
    }
    if (number == SYS_userfaultfd)
        untouched_spare(space);
    if (number == SYS_arch_prctl && request == ARCH_SET_GS)
        pause_give_up_probe(space, "the program uses the register %gs");
}

static void serve_exit(struct thread *thread)
{
    thread->in_syscall = false;
    if (!thread->space->has_started) { // the end of an exec
        pause_request(thread->space, PAUSE_ALL);
        return;
    }
    if (thread->syscall.number == SYS_rt_sigreturn) {
        signal_returned(thread);
        return;
    }
    descriptors_renew(thread);
    restart_at_syscall_exit(thread);
    long result = registers_syscall_result(task_registers(&thread->task));
    limits_at_syscall_exit(thread, result);
    untouched_forget_mappings(thread->space);
    if (footprint_at_syscall_exit(thread, result))
        return;
    transfer_ends(thread, result);
    trap_guard_at_syscall_exit(thread, result);
    if (result >= 0 && thread->space->watch != WATCH_NOTHING && !thread->space->is_dozing) {
        forget_replaced_blocks(thread, (uint64_t)result);
        survey_mappings(thread, (uint64_t)result);
        note_mappings(thread, (uint64_t)result);
        note_hindrances(thread);
    }
    doze_note_syscall(thread->space);
}

void syscall_serve(struct thread *thread)
{
    if (thread->in_syscall)
        serve_exit(thread);
    else
        serve_entry(thread);
    thread_resume(thread);
}
