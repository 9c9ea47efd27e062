#include "tracer/engine/capture/stack.h"

#include "tracer/engine/capture/position.h"
#include "tracer/engine/capture/snapshots.h"
#include "tracer/engine/code/arming.h"
#include "tracer/engine/core/schedule.h"
#include "tracer/plan/code/code.h"
#include "tracer/plan/code/inlined.h"
#include "tracer/plan/module.h"
#include "tracer/plan/passes.h"
#include "tracer/plan/sites.h"

enum { MOST_FRAMES = 2000 };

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
static void add_values(struct stack_reader *reader, const struct function_plan *function,
                       const struct unwound_frame *unwound, uint32_t depth,
                       struct stack_frame *frame)
{
    const struct site *site = plan_outer_site_at(reader->thread->space->tracer->plan, function,
                                                 unwound->pc, unwound->is_caller, depth);
    if (site && snapshot_of_frame(reader->thread, site, unwound->registers, &frame->snapshot))
        frame->snapshot.variables =
            arena_copy(&reader->bytes, frame->snapshot.variables, frame->snapshot.size);
}

// Adds a frame for each inlined call at that place, and leaves `frame` on the line of the
// outermost.
static void add_inlined_frames(struct stack_reader *reader, const struct function_plan *function,
                               const struct unwound_frame *unwound, struct stack_frame *frame)
{
    for (const struct inlined_plan *call = inlined_at(function, unwound->pc - unwound->is_caller);
         call; call = call->parent) {
        struct stack_frame inner = *frame;
        inner.function = call->scope->inlined_name;
        if (call->shown == call && function->state == FUNCTION_RECORDED)
            add_values(reader, function, unwound, call->depth, &inner);
        vector_push(&reader->frames, inner);
        frame->line = call->scope->call->call_line;
        frame->path = !frame->line   ? NULL
                      : call->parent ? call->parent->path
                                     : function->body->path;
    }
}

static void add_source(struct stack_reader *reader, struct module *module,
                       const struct unwound_frame *unwound, struct stack_frame *frame)
{
    struct space *space = reader->thread->space;
    struct plan *plan = space->tracer->plan;
    uint64_t address = unwound->pc - unwound->is_caller;
    struct function_plan *function = module_function_at(module->plan, address);
    if (!function || !plan_read_body(plan, function))
        return;
    const struct line_row *row = code_row_at(function, address);
    frame->path = row ? row->path : NULL;
    frame->line = row ? row->line : 0;
    bool is_recorded = plan_function(plan, function);
    add_inlined_frames(reader, function, unwound, frame);
    if (is_recorded && !function->is_hidden)
        add_values(reader, function, unwound, 0, frame);
    if (reader->arms && module->functions)
        arm_function(space, module, function);
}

static void add_frame(struct stack_reader *reader, const struct unwound_frame *unwound)
{
    struct stack_frame frame = { .pc = unwound->pc };
    struct module *module = modules_at(reader->thread->space, unwound->pc - unwound->is_caller);
    if (module) {
        uint64_t start;
        frame.function = module_name_at(module->plan, unwound->pc - unwound->is_caller, &start);
        frame.module = module->plan->binary->path;
        frame.offset = unwound->pc - module->plan->bias;
        add_source(reader, module, unwound, &frame);
    }
    vector_push(&reader->frames, frame);
    while (reader->real_indexes.count < reader->frames.count)
        vector_push(&reader->real_indexes, (size_t)(unwound - reader->unwound.items));
}

struct stack_trace stack_read(struct stack_reader *reader, bool pc_is_wild)
{
    struct thread *thread = reader->thread;
    struct unwind_source source = { &thread->space->memory, find_entry, thread->space };
    position_find(thread);
    if (!task_is_gone(&thread->task))
        unwind_stack(&source, task_registers(&thread->task), pc_is_wild, MOST_FRAMES,
                     &reader->unwound);
    vector_each(frame, &reader->unwound)
        add_frame(reader, frame);
    return (struct stack_trace){ reader->frames.items, reader->frames.count,
                                 reader->unwound.count == MOST_FRAMES };
}

void stack_reader_free(struct stack_reader *reader)
{
    arena_free(&reader->bytes);
    vector_free(&reader->unwound);
    vector_free(&reader->real_indexes);
    vector_free(&reader->frames);
}

void stack_emit(struct thread *thread, enum stack_origin origin)
{
    struct stack_reader reader = { .thread = thread, .arms = origin != STACK_INHERITED };
    struct stack_trace stack = stack_read(&reader, false);
    observer_for_event(thread)->stack(thread->process->client, thread->number, &stack,
                                      origin == STACK_AT_ATTACH);
    stack_reader_free(&reader);
}
