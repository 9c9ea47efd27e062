#include "cli/recording/unwinding.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "base/path.h"
#include "cli/recording/process_trace.h"
#include "cli/recording/stack_report.h"
#include "tracer/plan/code/code.h"

void unwinding_note_throw(struct process_trace *trace, uint64_t object, const struct site *site)
{
    struct throws *throws = &trace->throws;
    size_t slot = throws->count++ % KEPT_THROWS;
    throws->latest[slot].object = object;
    throws->latest[slot].site = site;
}

// A reader holds all of them, so their number is bounded. One more says that the rest are missing.
void unwinding_log_throw(struct process_trace *trace, uint32_t thread,
                         const struct uncaught *thrown)
{
    enum { MOST_LOGGED = 20000 };
    if (!feed_is_open(trace->feed) || trace->throws.count > MOST_LOGGED)
        return;
    bool is_last = trace->throws.count == MOST_LOGGED;
    log_note_throw(feed_log(trace->feed), thread, is_last ? NULL : thrown->type,
                   is_last ? NULL : thrown->text);
}

// libstdc++'s terminate handler calls any what(), and writes its result by itself.
void unwinding_note_stderr(struct process_trace *trace, const char *bytes, size_t size)
{
    static const char label[] = "  what():  ";
    struct throws *throws = &trace->throws;
    if (throws->awaits_what && !throws->what.size && !(size == 1 && *bytes == '\n'))
        buffer_add(&throws->what, bytes, size);
    throws->awaits_what = size == strlen(label) && memcmp(bytes, label, size) == 0;
}

static const struct site *remembered_throw(const struct process_trace *trace, uint64_t object)
{
    const struct throws *throws = &trace->throws;
    // An address is used again, so the throw that counts must not have been missed.
    if (trace->is_closed || trace->session->settings->entries.count)
        return NULL;
    for (size_t age = 1; age <= MIN(throws->count, KEPT_THROWS); age++)
        if (throws->latest[(throws->count - age) % KEPT_THROWS].object == object)
            return throws->latest[(throws->count - age) % KEPT_THROWS].site;
    return NULL;
}

// Where no handler is found at all, nothing is unwound.
static const struct site *throw_on_stack(const struct stack_trace *stack)
{
    const struct stack_frame *frame = innermost_recorded_frame(stack);
    for (const struct stack_frame *callee = stack->frames; frame && callee < frame; callee++)
        if (callee->function && strcmp(callee->function, "__cxa_throw") == 0)
            return frame->snapshot.site;
    return NULL;
}

void unwinding_describe(const struct process_trace *trace, const struct crash *crash,
                        struct buffer *out)
{
    const struct uncaught *uncaught = &crash->uncaught;
    const struct buffer *what = &trace->throws.what;
    buffer_format(out, "uncaught exception %s", uncaught->type);
    if (uncaught->text)
        buffer_format(out, ": %s", uncaught->text);
    else if (what->size)
        buffer_format(out, ": %.*s", (int)what->size, what->bytes);
    const struct site *site = throw_on_stack(&crash->stack);
    if (!site || code_is_merged(site->function, site->address))
        site = remembered_throw(trace, uncaught->object);
    if (site)
        buffer_format(out, ", thrown at %s:%u", path_file_name(site->path), site->line);
}

void unwinding_note_panic(struct process_trace *trace, uint32_t thread,
                          const struct stack_trace *stack, const char *message)
{
    const struct stack_frame *frame = innermost_recorded_frame(stack);
    AUTO_FREE char *text = alloc_format("panic%s%s", *message ? ": " : "", message);
    if (frame && recorder_error(trace->recorder, thread, &frame->snapshot, text) &&
        !trace->panics.count++)
        trace->panics = (struct panics){ 1, frame->snapshot.site, alloc_string(text) };
}
