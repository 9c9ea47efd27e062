#include "tracer/engine/syscalls/syscalls.h"

#include "tracer/cpu/syscalls.h"
#include "tracer/engine/access/descriptors.h"
#include "tracer/engine/access/injection.h"
#include "tracer/engine/access/limits.h"
#include "tracer/engine/capture/stdout_watch.h"
#include "tracer/engine/core/mode.h"
#include "tracer/engine/core/pause.h"
#include "tracer/engine/core/run_state.h"
#include "tracer/engine/memory/readable.h"
#include "tracer/engine/memory/surveys.h"
#include "tracer/engine/memory/untouched.h"
#include "tracer/engine/signals/delivery.h"
#include "tracer/engine/signals/held_timer.h"
#include "tracer/engine/signals/trap_guard.h"
#include "tracer/engine/syscalls/footprint.h"
#include "tracer/engine/syscalls/idle.h"
#include "tracer/engine/syscalls/leak_check.h"
#include "tracer/engine/syscalls/remapping.h"
#include "tracer/engine/syscalls/restart.h"
#include "tracer/engine/syscalls/transfers.h"

#include <linux/seccomp.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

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
    thread_enter_syscall(thread, &call);
    descriptors_at_syscall_entry(thread);
    held_timer_release(thread);
    if (readable_note_stack(thread->space, call.sp))
        readable_publish(thread->space);
    if (!is_part_of_printing(call.number))
        stdout_watch_end_turn(thread);
    bool leaves = call.number == SYS_exit_group || call.number == SYS_execve ||
                  call.number == SYS_execveat || syscall_is_fork(call.number);
    if (leaves && !thread->space->stdout_watch.is_shared)
        stdout_watch_sample(thread);
    trap_guard_at_syscall_entry(thread);
    limits_at_syscall_entry(thread);
    transfer_begins(thread);
    if (call.number == SYS_clone)
        leak_check_at_clone(thread, call.arguments[0]);
}

static void note_hindrances(struct thread *thread)
{
    struct space *space = thread->space;
    long number = thread->syscall.number;
    int request = (int)thread->syscall.arguments[0];
    if ((number == SYS_prctl && request == PR_SET_SECCOMP) ||
        (number == SYS_seccomp && request <= SECCOMP_SET_MODE_FILTER))
        injection_note_filter(space);
    if (number == SYS_io_uring_setup || number == SYS_io_setup)
        survey_set_obstacle(space, "the kernel may write to the program's memory at any time");
    if (number == SYS_userfaultfd) {
        survey_set_obstacle(space, "the program serves its own page faults");
        untouched_spare(space);
    }
    if (syscall_sets_block_register(number, thread->syscall.arguments))
        mode_give_up_probe(space, "the program uses the register " BLOCK_REGISTER_NAME);
}

static void serve_exit(struct thread *thread)
{
    thread_leave_syscall(thread);
    if (thread->space->mode.phase == SPACE_NEW) { // the end of an exec
        pause_request(thread->space, PAUSE_ALL);
        return;
    }
    if (thread->syscall.number == SYS_rt_sigreturn) {
        delivery_handler_returned(thread);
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
    if (result >= 0 && thread->space->mode.watch != WATCH_NOTHING &&
        !space_is_idle(thread->space)) {
        remapping_at_syscall_exit(thread, (uint64_t)result);
        note_hindrances(thread);
    }
    idle_note_syscall(thread->space);
}

void syscall_serve(struct thread *thread)
{
    if (thread->run.in_syscall)
        serve_exit(thread);
    else
        serve_entry(thread);
}
