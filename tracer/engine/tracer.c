#include "tracer/engine/tracer.h"

#include "base/alloc.h"
#include "base/assertion.h"
#include "tracer/engine/access/descriptors.h"
#include "tracer/engine/attach/seize.h"
#include "tracer/engine/capture/taker.h"
#include "tracer/engine/control/loop.h"
#include "tracer/engine/control/spaces.h"
#include "tracer/engine/control/threads.h"
#include "tracer/engine/core/mode.h"
#include "tracer/engine/core/pause.h"
#include "tracer/engine/core/run_state.h"
#include "tracer/engine/core/schedule.h"
#include "tracer/engine/signals/relay.h"
#include "tracer/engine/syscalls/restart.h"
#include "tracer/plan/core/warning.h"
#include "tracer/plan/plan.h"
#include "tracer/process/facilities.h"
#include "tracer/process/procfs.h"
#include "tracer/process/refusal.h"

#include <errno.h>
#include <unistd.h>

// Only the pages that are written cost memory, but all count against the program's RLIMIT_AS.
enum { TABLES_SIZE = 32 << 20 };

struct tracer *tracer_create(const struct tracer_options *options, const struct observer *observer)
{
    struct tracer *tracer = NEW(struct tracer);
    tracer->options = *options;
    tracer->observer = *observer;
    tracer->tables = shared_memory_create(TABLES_SIZE);
    tracer->taker = taker_create();
    tracer->plan = plan_create(&options->plan, tracer->tables.bytes, tracer->tables.size);
    schedule_init(tracer);
    return tracer;
}

void tracer_destroy(struct tracer *tracer)
{
    spaces_free(tracer);
    descriptors_free(tracer);
    threads_free_map(tracer);
    plan_destroy(tracer->plan);
    shared_memory_destroy(&tracer->tables);
    taker_destroy(tracer->taker);
    relay_destroy(tracer->relay);
    free(tracer);
}

struct plan *tracer_plan(const struct tracer *tracer)
{
    return tracer->plan;
}

struct tracer_totals tracer_totals(const struct tracer *tracer)
{
    return (struct tracer_totals){ .snapshots = tracer->snapshots.count,
                                   .slow_snapshots = tracer->snapshots.slow,
                                   .left_running = tracer->left_running,
                                   .found_functions = tracer->loading.found_functions,
                                   .has_failed =
                                       tracer->descriptors.has_failed || assertion_failure(),
                                   .was_hindered = tracer->loading.was_hindered };
}

struct error *tracer_launch(struct tracer *tracer, const struct launch *launch, int *exec_errno)
{
    pid_t pid;
    struct error *error = launch_program(launch, &pid, exec_errno);
    if (error)
        return error;
    launch_leave_descriptors();
    tracer->first_pid = pid;
    tracer->own_filters = proc_filter_count(getpid());
    tracer->relay = relay_create();
    thread_create(process_create(space_create(tracer, pid), pid, NULL), pid);
    return NULL;
}

struct error *tracer_attach(struct tracer *tracer, pid_t pid)
{
    struct error *error = facilities_check_with_child();
    if (error)
        return error;
    struct proc_status status;
    if (!proc_status(pid, &status))
        return ptrace_refusal(pid, ESRCH, false);
    pid = status.process; // it may have been the id of a thread
    error = tracer->options.despite_seccomp ? NULL : seize_check_filter(pid, &status);
    if (error)
        return error;
    tracer->is_attached = true;
    tracer->first_pid = pid;
    tracer->relay = relay_create();
    id_list seized = { 0 };
    int failure = seize_threads(pid, &seized);
    if (failure) { // none has been stopped, and ctrace's end detaches them
        vector_free(&seized);
        return ptrace_refusal(pid, failure, false);
    }
    struct space *space = space_create(tracer, seized.items[0]);
    mode_set_late(space);
    pause_request(space, PAUSE_ALL);
    struct process *process = process_create(space, pid, NULL);
    vector_each(tid, &seized) {
        struct thread *thread = thread_create(process, *tid);
        restart_note_sleep(thread);
        thread_interrupt(thread);
    }
    vector_free(&seized);
    return NULL;
}

void tracer_run(struct tracer *tracer)
{
    assertions_defer(true);
    loop_run(tracer);
    assertions_defer(false);
    if (assertion_failure())
        plan_warn(
            tracer->plan,
            "%s; this is a bug in ctrace, which has let go of the program, and the last steps "
            "of the trace may be wrong",
            assertion_failure());
}
