#include "tracer/engine/tracer.h"

#include "base/alloc.h"
#include "tracer/engine/relay.h"
#include "tracer/engine/snapshots.h"
#include "tracer/engine/space.h"
#include "tracer/engine/threads.h"
#include "tracer/process/procfs.h"
#include "tracer/plan/plan.h"

#include <unistd.h>

// Only the pages that are written cost memory, but all count against the program's RLIMIT_AS.
enum { TABLES_SIZE = 32 << 20 };

struct tracer *tracer_create(const struct tracer_options *options, const struct observer *observer)
{
    struct tracer *tracer = NEW(struct tracer);
    *tracer = (struct tracer){ .options = *options,
                               .observer = *observer,
                               .tables = shared_memory_create(TABLES_SIZE),
                               .taker = snapshot_taker_create(),
                               .wake_at = NEVER,
                               .let_go_at = NEVER };
    tracer->plan = plan_create(&options->plan, tracer->tables.bytes, tracer->tables.size);
    return tracer;
}

void tracer_destroy(struct tracer *tracer)
{
    vector_each(space, &tracer->spaces)
        space_destroy(*space);
    vector_free(&tracer->spaces);
    vector_free(&tracer->open_spaces);
    vector_free(&tracer->strays);
    map_free(&tracer->threads);
    plan_destroy(tracer->plan);
    shared_memory_destroy(&tracer->tables);
    snapshot_taker_destroy(tracer->taker);
    relay_destroy(tracer->relay);
    free(tracer);
}

struct plan *tracer_plan(const struct tracer *tracer)
{
    return tracer->plan;
}

struct tracer_totals tracer_totals(const struct tracer *tracer)
{
    return tracer->totals;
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

void tracer_let_go(struct tracer *tracer)
{
    tracer->lets_go = true;
    vector_each(space, &tracer->spaces)
        (*space)->wants_release = true;
    tracer_wake_by(tracer, 0);
}
