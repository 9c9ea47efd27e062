#include "tracer/record/calls/thread_io.h"

#include "base/alloc.h"
#include "base/utf8.h"
#include "tracer/record/calls/kept_snapshot.h"

void thread_io_keep_carrier(struct thread_io *self, const struct snapshot *snapshot)
{
    size_t size = kept_snapshot_size(snapshot);
    snapshot_keep(snapshot, buffer_reserve(&self->carrier, size));
    self->carrier.size = size;
}

// After a return, the caller's line is repeated to carry what happens in the rest of it.
static void emit_whole(struct thread_io *self, struct call_stack *stack, const struct io_event *io)
{
    const struct call_frame *frame = stack->came_back ? call_stack_emitted_frame(stack) : NULL;
    if (frame) {
        const struct kept_snapshot *carrier = (const struct kept_snapshot *)self->carrier.bytes;
        bool is_its_own = self->carrier.size && carrier->values.site->inlined == frame->inlined;
        const struct site *head = frame->inlined ? &frame->inlined->head : frame->function->sites;
        call_stack_emit_step(stack, frame->last_step ? frame->last_step : head,
                             is_its_own ? &carrier->values : NULL, true);
    }
    call_stack_emit(stack, &(struct raw_event){ .kind = EVENT_IO, .io = io });
}

// A buffer that fills up, or putchar, can split a character. It is emitted once it is whole.
static void emit_output(struct thread_io *self, struct call_stack *stack, struct io_event io)
{
    struct buffer *held = &self->unfinished[strcmp(io.label, "stderr") == 0];
    AUTO_BUFFER struct buffer joined = *held;
    *held = (struct buffer){ 0 };
    if (joined.size) {
        buffer_add(&joined, io.content, io.size);
        io.content = joined.bytes;
        io.size = joined.size;
    }
    size_t whole = io.omitted ? io.size : utf8_whole_prefix(io.content, io.size);
    buffer_add(held, io.content + whole, io.size - whole);
    io.size = whole;
    if (io.size || io.omitted)
        emit_whole(self, stack, &io);
}

void thread_io_emit(struct thread_io *self, struct call_stack *stack, const struct io_event *io)
{
    if (io->kind == IO_WRITE && !io->failed)
        emit_output(self, stack, *io);
    else
        emit_whole(self, stack, io);
}

void thread_io_emit_unfinished(struct thread_io *self, struct call_stack *stack)
{
    for (size_t i = 0; i < COUNT_OF(self->unfinished); i++) {
        struct buffer *held = &self->unfinished[i];
        struct io_event io = {
            IO_WRITE, false, i ? "stderr" : "stdout", held->bytes, held->size, 0
        };
        if (held->size)
            emit_whole(self, stack, &io);
        held->size = 0;
    }
}

void thread_io_free(struct thread_io *self)
{
    buffer_free(&self->carrier);
    buffer_free(&self->unfinished[0]);
    buffer_free(&self->unfinished[1]);
}
