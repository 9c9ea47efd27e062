#include "query/objects/objects.h"

#include "base/alloc.h"
#include "query/objects/call_objects.h"
#include "query/objects/cell_reader.h"
#include "query/objects/targets.h"

// With several threads, each look at a caller that was left out may cost a seek.
enum { MOST_RECALLS_AMONG_THREADS = 2000 };

typedef VECTOR(struct call_objects) frame_list;

struct run_objects {
    struct sink sink;
    struct sink *next;
    struct live_objects objects;
    struct cell_reader reader;
    struct static_objects statics;
    VECTOR(frame_list) threads; // by number
    VECTOR(struct named_object) named;
    bool has_memory_error; // since the latest step
    uint64_t recall_count;
    struct error *error;
};

static const struct log_frame *frame_in_run(const struct run_objects *self, uint32_t thread,
                                            size_t index)
{
    const struct log_thread *found = stacks_find(&run_state(self->objects.run)->stacks, thread);
    return found && index < found->frames.count ? &found->frames.items[index] : NULL;
}

static void report_variables(struct run_objects *self, const struct call_objects *frame)
{
    self->named.count = 0;
    vector_each(each, &frame->listed)
        vector_push(&self->named, (struct named_object){ (*each)->variable->name, (*each)->number,
                                                         object_is_static(&self->statics, *each) });
    self->objects.listener->ops->variables(self->objects.listener, self->named.items,
                                           self->named.count);
}

// The innermost frame makes a call, and a filter may have left out the step that does so.
static void catch_up_caller(struct run_objects *self, uint32_t thread, frame_list *frames)
{
    const struct log_frame *now =
        frames->count ? frame_in_run(self, thread, frames->count - 1) : NULL;
    struct run *run = self->objects.run, *earlier;
    if (!now || vector_last(frames)->step == now->stepped_at + 1)
        return;
    struct call_objects *frame = vector_last(frames);
    frame->listed.count = 0;
    frame->step = now->stepped_at + 1;
    if ((run_thread_count(run) == 1 || self->recall_count++ < MOST_RECALLS_AMONG_THREADS) &&
        !self->error && !(self->error = run_recall(run, now->stepped_at, &earlier)))
        call_objects_list(frame, &self->statics, &self->objects, run_state(earlier),
                          now->called_at);
    call_objects_trust_memory(frame, &self->objects);
    report_variables(self, frame);
    const struct stored_site *site = run_schema(run)->sites.items[now->site];
    self->objects.listener->ops->caller(
        self->objects.listener, thread,
        (struct cell_writer){ NULL, site->file, site->line, now->stepped_at });
}

static void report_overrun(struct object_listener *listener, const struct live_object *object,
                           uint64_t address)
{
    if (object)
        listener->ops->overrun(listener, object->number, address);
}

static void report_text_overrun(void *listener, void *cell, uint64_t start, uint64_t end)
{
    if (start < end)
        report_overrun(listener, ((const struct live_cell *)cell)->object, start);
}

static void report_overruns(struct run_objects *self)
{
    struct live_objects *objects = &self->objects;
    vector_each(change, &run_state(objects->run)->changes) {
        const struct region_fact *region =
            change->origin.line ? run_region(objects->run, change->address) : NULL;
        if (!region || change->address + change->size <= region->end)
            continue;
        uint64_t start = region->start;
        report_overrun(objects->listener, targets_holder(objects, start), start);
        range_index_visit(&objects->bytes, start, start + 1, report_text_overrun,
                          objects->listener);
    }
}

static void take_step(struct run_objects *self, const struct event *event, frame_list *frames)
{
    struct live_objects *objects = &self->objects;
    const struct replay *state = run_state(objects->run);
    const struct log_frame *now = frame_in_run(self, event->thread, frames->count - 1);
    call_objects_list(vector_last(frames), &self->statics, objects, state,
                      now ? now->called_at : event->number);
    for (struct due_cell due; live_objects_next_due(objects, &due);)
        cell_reader_read(&self->reader, &due);
    if (self->has_memory_error)
        report_overruns(self);
    self->has_memory_error = false;
    const range_list *certain = variables_certain_bytes(run_variables(objects->run));
    objects->listener->ops->certain(objects->listener, state->memory.way.is_whole,
                                    (const uint64_t *)certain->items, certain->count);
    report_variables(self, vector_last(frames));
}

static void end_frames(struct run_objects *self, frame_list *frames, size_t kept)
{
    while (frames->count > kept)
        call_objects_end(&frames->items[--frames->count], &self->objects);
}

static void take_return(struct run_objects *self, const struct value *result, frame_list *frames)
{
    if (self->has_memory_error)
        report_overruns(self);
    end_frames(self, frames, frames->count - 1);
    const struct live_object *target = result && value_has_address(result)
                                           ? targets_holder(&self->objects, result->address)
                                           : NULL;
    if (target)
        self->objects.listener->ops->result(self->objects.listener, target->number);
}

static void take_io(struct run_objects *self, const struct io_event *io)
{
    self->has_memory_error |= io_is_memory_error(io);
    if (io->kind != IO_WRITE)
        race_detector_reset(&self->objects.races);
}

static bool emit(struct sink *sink, const struct event *event)
{
    struct run_objects *self = (struct run_objects *)sink;
    frame_list *frames = vector_at(&self->threads, event->thread);
    if (event->kind == EVENT_CALL) {
        catch_up_caller(self, event->thread, frames);
        vector_push(frames, (struct call_objects){ 0 });
    }
    if (event->kind == EVENT_CALL ? !event->call.repeated
                                  : event->kind == EVENT_STEP && frames->count)
        take_step(self, event, frames);
    else if (event->kind == EVENT_RETURN && frames->count)
        take_return(self, event->result.value, frames);
    else if (event->kind == EVENT_THREAD_END)
        end_frames(self, frames, 0);
    else if (event->kind == EVENT_IO)
        take_io(self, &event->io);
    return !self->error && sink_emit(self->next, event);
}

static bool needs_values(const struct sink *sink, const struct event *event)
{
    return sink && event->kind == EVENT_RETURN;
}

static struct error *finish(struct sink *sink)
{
    struct run_objects *self = (struct run_objects *)sink;
    struct error *error = self->error;
    self->error = NULL;
    return error_first(error, sink_finish(self->next));
}

static void destroy(struct sink *sink)
{
    struct run_objects *self = (struct run_objects *)sink;
    vector_each(frames, &self->threads) {
        end_frames(self, frames, 0);
        vector_free(frames);
    }
    static_objects_end(&self->statics, &self->objects);
    live_objects_free(&self->objects);
    cell_reader_free(&self->reader);
    vector_free(&self->threads);
    vector_free(&self->named);
    error_free(self->error);
    free(self);
}

struct sink *objects_of_run(struct run *run, struct object_listener *listener, struct sink *next)
{
    static const struct sink_ops OPS = { emit, finish, destroy, .needs_values = needs_values };
    struct run_objects *self = NEW(struct run_objects);
    self->sink.ops = &OPS;
    self->next = next;
    cell_reader_init(&self->reader, &self->objects, run);
    live_objects_init(&self->objects, run, &self->reader.usual, listener);
    variables_keep_writers(run_variables(run));
    return &self->sink;
}
