#include "tracer/engine/stack.h"

#include "tracer/engine/crash/culprit.h"
#include "tracer/engine/crash/exception.h"
#include "tracer/engine/crash/waits.h"
#include "tracer/engine/modules.h"
#include "tracer/engine/patching.h"
#include "tracer/engine/position.h"
#include "tracer/engine/snapshots.h"
#include "tracer/plan/code/code.h"
#include "tracer/plan/code/inlined.h"
#include "tracer/plan/module.h"
#include "tracer/plan/passes.h"
#include "tracer/plan/sites.h"
#include "tracer/process/unwind.h"

enum { MOST_FRAMES = 2000, OVERFLOW_REACH = 64 * 1024 };

struct reading {
    struct thread *thread;
    bool arms;
    struct arena bytes;
    unwound_stack unwound;
    VECTOR(size_t) real_indexes; // into `unwound`, for each of `frames`
    VECTOR(struct stack_frame) frames;
};

static bool find_entry(void *context, uint64_t pc, struct unwind_entry *entry)
{
    const struct module *module = modules_at(context, pc);
    const struct module_plan *plan = module ? module->plan : NULL;
    struct frame_entry found;
    if (!plan || !call_frames_entry(plan->binary->frames, pc - plan->bias, &found))
        return false;
    *entry = (struct unwind_entry){ found.start + plan->bias, found.fde + plan->bias };
    return true;
}

// `depth` is that of the frame's inlined call, or 0.
static void add_values(struct reading *reading, const struct function_plan *function,
                       const struct unwound_frame *unwound, uint32_t depth,
                       struct stack_frame *frame)
{
    const struct site *site = plan_outer_site_at(reading->thread->space->tracer->plan, function,
                                                 unwound->pc, unwound->is_caller, depth);
    if (site && snapshot_of_frame(reading->thread, site, unwound->registers, &frame->snapshot))
        frame->snapshot.variables =
            arena_copy(&reading->bytes, frame->snapshot.variables, frame->snapshot.size);
}

// Adds a frame for each inlined call at that place, and leaves `frame` on the line of the
// outermost.
static void add_inlined_frames(struct reading *reading, const struct function_plan *function,
                               const struct unwound_frame *unwound, struct stack_frame *frame)
{
    for (const struct inlined_plan *call = inlined_at(function, unwound->pc - unwound->is_caller);
         call; call = call->parent) {
        struct stack_frame inner = *frame;
        inner.function = call->scope->inlined_name;
        if (call->shown == call && function->state == FUNCTION_RECORDED)
            add_values(reading, function, unwound, call->depth, &inner);
        vector_push(&reading->frames, inner);
        frame->line = call->scope->call->call_line;
        frame->path = !frame->line   ? NULL
                      : call->parent ? call->parent->path
                                     : function->body->path;
    }
}

static void add_source(struct reading *reading, struct module *module,
                       const struct unwound_frame *unwound, struct stack_frame *frame)
{
    struct space *space = reading->thread->space;
    struct plan *plan = space->tracer->plan;
    uint64_t address = unwound->pc - unwound->is_caller;
    struct function_plan *function = module_function_at(module->plan, address);
    if (!function || !plan_read_body(plan, function))
        return;
    const struct line_row *row = code_row_at(function, address);
    frame->path = row ? row->path : NULL;
    frame->line = row ? row->line : 0;
    bool is_recorded = plan_function(plan, function);
    add_inlined_frames(reading, function, unwound, frame);
    if (is_recorded && !function->is_hidden)
        add_values(reading, function, unwound, 0, frame);
    if (reading->arms && module->functions)
        patch_arm(space, module, function);
}

static void add_frame(struct reading *reading, const struct unwound_frame *unwound)
{
    struct stack_frame frame = { .pc = unwound->pc };
    struct module *module = modules_at(reading->thread->space, unwound->pc - unwound->is_caller);
    if (module) {
        uint64_t start;
        frame.function = module_name_at(module->plan, unwound->pc - unwound->is_caller, &start);
        frame.module = module->plan->binary->path;
        frame.offset = unwound->pc - module->plan->bias;
        add_source(reading, module, unwound, &frame);
    }
    vector_push(&reading->frames, frame);
    while (reading->real_indexes.count < reading->frames.count)
        vector_push(&reading->real_indexes, (size_t)(unwound - reading->unwound.items));
}

static struct stack_trace read_stack(struct reading *reading, bool pc_is_wild)
{
    struct thread *thread = reading->thread;
    struct unwind_source source = { &thread->space->memory, find_entry, thread->space };
    position_find(thread);
    if (!task_is_gone(&thread->task))
        unwind_stack(&source, task_registers(&thread->task), pc_is_wild, MOST_FRAMES,
                     &reading->unwound);
    vector_each(frame, &reading->unwound)
        add_frame(reading, frame);
    return (struct stack_trace){ reading->frames.items, reading->frames.count,
                                 reading->unwound.count == MOST_FRAMES };
}

static void end_reading(struct reading *reading)
{
    arena_free(&reading->bytes);
    vector_free(&reading->unwound);
    vector_free(&reading->real_indexes);
    vector_free(&reading->frames);
}

void stack_tell(struct thread *thread, enum stack_origin origin)
{
    struct reading reading = { .thread = thread, .arms = origin != STACK_INHERITED };
    struct stack_trace stack = read_stack(&reading, false);
    observer_to_tell(thread)->stack(thread->process->client, thread->number, &stack,
                                    origin == STACK_AT_ATTACH);
    end_reading(&reading);
}

void stack_tell_panic(struct thread *thread, const char *message)
{
    struct reading reading = { .thread = thread };
    struct stack_trace stack = read_stack(&reading, false);
    snapshot_tell_unseen(thread, UNSEEN_CALL);
    observer_to_tell(thread)->panics(thread->process->client, thread->number, &stack, message);
    end_reading(&reading);
}

void stack_tell_last_moment(struct thread *thread)
{
    enum { MOST_THREADS = 256 };
    if (!observer_of(thread)->last_moment || thread->process->last_moments++ >= MOST_THREADS ||
        !registers_are_64_bit(task_registers(&thread->task)))
        return;
    struct reading reading = { .thread = thread };
    struct last_moment moment = { thread->task.tid, .stack = read_stack(&reading, false) };
    waits_find(thread, &reading.bytes, &moment);
    observer_to_tell(thread)->last_moment(thread->process->client, &moment);
    end_reading(&reading);
}

// A guard that madvise() has installed lies inside its mapping, where only a read tells it.
static bool is_beyond_stack(const struct thread *thread, uint64_t sp, const siginfo_t *fault)
{
    uint8_t byte;
    return !readable_extent(thread->space->ranges, 0, sp - RED_ZONE_SIZE) ||
           (fault->si_code == SEGV_MAPERR &&
            readable_extent(thread->space->ranges, 0, (uint64_t)fault->si_addr) &&
            !memory_read(&thread->space->memory, sp - RED_ZONE_SIZE, &byte, 1));
}

// The search counts real frames, so of those that share one it gets only the innermost with values.
static struct culprit find_culprit(struct inquiry *inquiry, struct reading *reading,
                                   const struct crash *crash)
{
    struct stack_frame *real = arena_zeroed(&reading->bytes, reading->unwound.count, sizeof(*real));
    for (size_t i = 0; i < reading->frames.count; i++)
        if (!real[reading->real_indexes.items[i]].snapshot.site)
            real[reading->real_indexes.items[i]] = reading->frames.items[i];
    struct crash *plain = arena_copy(&reading->bytes, crash, sizeof(*crash));
    plain->stack.frames = real;
    plain->stack.count = reading->unwound.count;
    return culprit_find(inquiry, reading->thread, plain, reading->unwound.items);
}

void stack_tell_crash(struct thread *thread, struct crash crash)
{
    struct reading reading = { .thread = thread };
    modules_reload_quietly(thread);
    const struct registers *registers = task_registers(&thread->task);
    uint64_t address = (uint64_t)crash.signal.si_addr, sp = registers_sp(registers);
    bool is_fault = crash.signal.si_signo == SIGSEGV && crash.signal.si_code > 0 &&
                    crash.signal.si_code != SI_KERNEL;
    if (registers_are_64_bit(registers))
        crash.stack = read_stack(&reading, is_fault && address == registers_pc(registers));
    crash.is_stack_overflow = is_fault && address + RED_ZONE_SIZE >= sp &&
                              address < sp + OVERFLOW_REACH &&
                              is_beyond_stack(thread, sp, &crash.signal);
    crash.uncaught = exception_find(thread, &crash.stack, &reading.bytes);
    struct inquiry inquiry = { 0 };
    crash.culprit = find_culprit(&inquiry, &reading, &crash);
    if (!position_is_in_copy(thread)) // a call may have been cut short
        snapshot_tell_unseen(thread, UNSEEN_CALL);
    observer_to_tell(thread)->crash(thread->process->client, thread->number, &crash);
    inquiry_free(&inquiry);
    end_reading(&reading);
}
