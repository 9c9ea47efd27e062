#include "tracer/process/inject.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "tracer/cpu/routines.h"
#include "tracer/process/procfs.h"
#include "tracer/process/stop.h"
#include "values/walk/ranges.h"

#include <errno.h>
#include <sched.h>
#include <sys/syscall.h>
#include <time.h>

enum { SEARCHED_BYTES = 1 << 20, UNUSED_TAIL = 128, EAGER_TURNS = 500 };

static uint64_t find_instruction(const struct memory *memory, const struct mapping *mapping)
{
    size_t size = MIN(mapping->end - mapping->start, SEARCHED_BYTES);
    AUTO_FREE uint8_t *bytes = alloc_resize(NULL, size);
    if (!memory_read(memory, mapping->start, bytes, size))
        return 0;
    const uint8_t *found = memmem(bytes, size, syscall_instruction, SYSCALL_LENGTH);
    return found ? mapping->start + (uint64_t)(found - bytes) : 0;
}

// The routine goes into the unused end of the mapping's last page. An earlier ctrace may have left
// it there already.
static uint64_t add_routine(const struct memory *memory, const struct mapping *mapping)
{
    static const uint8_t zeros[UNUSED_TAIL];
    uint8_t tail[UNUSED_TAIL];
    uint64_t routine = mapping->end - SAFE_CALL_SIZE;
    if (mapping->shared || !memory_read(memory, mapping->end - sizeof(tail), tail, sizeof(tail)))
        return 0;
    if (memcmp(tail + sizeof(tail) - SAFE_CALL_SIZE, safe_call_routine, SAFE_CALL_SIZE) == 0)
        return routine;
    bool is_unused = memcmp(tail, zeros, sizeof(tail)) == 0;
    return is_unused && memory_write(memory, routine, safe_call_routine, SAFE_CALL_SIZE) ? routine
                                                                                         : 0;
}

void injector_open(struct injector *injector, const struct memory *memory,
                   const struct mappings *mappings, bool is_self_completing)
{
    *injector = (struct injector){ .is_self_completing = is_self_completing };
    // The vDSO first, since it is never unloaded.
    for (int pass = 0; pass < 2; pass++) {
        vector_each(mapping, &mappings->list) {
            bool is_suited = pass ? mapping->name[0] == '/' : strcmp(mapping->name, "[vdso]") == 0;
            if (!injector->routine && mapping->executable && is_suited)
                injector->routine = is_self_completing ? add_routine(memory, mapping)
                                                       : find_instruction(memory, mapping);
        }
    }
}

void injector_close(struct injector *injector, const struct memory *memory)
{
    static const uint8_t zeros[SAFE_CALL_SIZE];
    if (injector->routine && injector->is_self_completing)
        memory_store(memory, injector->routine, zeros, sizeof(zeros));
    injector->routine = 0;
}

// Polls: a main thread that is killed is not reported until the tracer has served the others.
static bool await_stop(pid_t tid, struct stop *stop)
{
    for (unsigned turn = 1; !stop_wait(tid, STOP_PEEK, stop); turn++) {
        if (turn < EAGER_TURNS)
            sched_yield();
        else if (proc_is_dead(tid))
            return false;
        else
            nanosleep(&(struct timespec){ .tv_nsec = 100000 }, NULL);
    }
    return true;
}

// Resumes until a stop of the wanted kind. The thread's end is left for others to wait for.
static bool run_to(struct task *task, enum stop_kind wanted, bool *was_sent_stop)
{
    for (struct stop stop;;) {
        if (!task_resume(task, RUN_TO_SYSCALL, 0) || !await_stop(task->tid, &stop) ||
            stop.kind >= STOP_EXEC)
            return false;
        task->in_group_stop = stop.kind == STOP_GROUP;
        if ((task->in_group_stop ? STOP_INTERRUPT : stop.kind) == wanted)
            return true;
        if (stop.kind == STOP_SIGNAL && stop.signal != SIGSTOP) // all others are blocked
            return false;
        *was_sent_stop |= stop.kind == STOP_SIGNAL;
    }
}

// Returns the address of the data, or 0.
static uint64_t set_up(const struct injector *injector, const struct memory *memory,
                       struct task *task, const struct injected_call *call, uint64_t mask)
{
    struct registers *registers = task_change_registers(task);
    uint64_t sp = registers_sp(registers), data = sp - RED_ZONE_SIZE - INJECT_MOST_DATA;
    if (injector->is_self_completing) {
        struct safe_call_frame frame;
        sp = safe_call_prepare(registers, mask, &frame);
        data = sp - INJECT_MOST_DATA;
        if (!memory_write(memory, sp, &frame, sizeof(frame)))
            return 0;
    }
    struct injected_call placed = *call;
    if (call->data) {
        placed.arguments[call->data_argument] = data;
        if (call->offset_argument)
            placed.arguments[call->offset_argument] += data;
        if (!memory_write(memory, data, call->data, call->data_size))
            return 0;
    }
    registers_set_sp(registers, sp);
    registers_set_syscall(registers, injector->routine, placed.number, placed.arguments);
    registers_mark_trap_served(registers);
    return data;
}

long inject_call(const struct injector *injector, const struct memory *memory, struct task *task,
                 const struct injected_call *call)
{
    struct registers saved = *task_registers(task);
    uint64_t mask = task_signal_mask(task);
    uint64_t data = injector->routine ? set_up(injector, memory, task, call, mask) : 0;
    if (!data)
        return -ENOSYS;
    // In this order, the tracer may die between any two steps.
    task_settle(task);
    task_set_signal_mask(task, UINT64_MAX);

    bool was_sent_stop = false;
    long result = -ESRCH;
    bool has_entered = run_to(task, STOP_SYSCALL, &was_sent_stop);
    if (has_entered && run_to(task, STOP_SYSCALL, &was_sent_stop)) {
        result = registers_syscall_result(task_registers(task));
        if (call->data)
            memory_read(memory, data, call->data, call->data_size);
        // Only from this stop does the kernel restart a call that the thread was interrupted in.
        task_interrupt(task);
        run_to(task, STOP_INTERRUPT, &was_sent_stop);
    }
    task_set_signal_mask(task, mask);
    *task_change_registers(task) = saved;
    task_settle(task);
    if (was_sent_stop)
        syscall(SYS_tkill, task->tid, SIGSTOP);
    return result;
}

bool inject_mask(const struct injector *injector, const struct memory *memory, struct task *task,
                 const struct registers *registers, uint64_t mask)
{
    struct safe_call_frame frame;
    uint64_t sp = safe_call_prepare(registers, mask, &frame);
    if (!injector->routine || !memory_write(memory, sp, &frame, sizeof(frame)))
        return false;
    registers_set_sp(task_change_registers(task), sp);
    registers_set_pc(task_change_registers(task), injector->routine + SYSCALL_LENGTH);
    task_settle(task);
    task_set_signal_mask(task, mask);
    *task_change_registers(task) = *registers;
    return true;
}
