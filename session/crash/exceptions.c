#include "session/crash/exceptions.h"

#include "base/alloc.h"
#include "base/path.h"
#include "session/crash/stack_frames.h"
#include "tracer/plan/code/code.h"

void exceptions_note_throw(struct exceptions *exceptions, uint64_t object, const struct site *site)
{
    size_t slot = exceptions->count++ % KEPT_THROWS;
    exceptions->latest[slot].object = object;
    exceptions->latest[slot].site = site;
}

// A reader holds all throws in memory, so only so many are logged. A last one without a type marks
// that the rest are missing.
void exceptions_log_throw(const struct exceptions *exceptions, struct feed *feed, uint32_t thread,
                          const struct uncaught *thrown)
{
    enum { MOST_LOGGED = 20000 };
    if (!feed_is_open(feed) || exceptions->count > MOST_LOGGED)
        return;
    bool is_last = exceptions->count == MOST_LOGGED;
    log_note_throw(feed_log(feed), thread, is_last ? NULL : thrown->type,
                   is_last ? NULL : thrown->text);
}

// libstdc++'s terminate handler can call any what(), and prints the result in a write of its own.
void exceptions_note_stderr(struct exceptions *exceptions, const char *bytes, size_t size)
{
    static const char label[] = "  what():  ";
    if (exceptions->awaits_what && !exceptions->what.size && !(size == 1 && *bytes == '\n'))
        buffer_add(&exceptions->what, bytes, size);
    exceptions->awaits_what = size == strlen(label) && memcmp(bytes, label, size) == 0;
}

static const struct site *remembered_throw(const struct exceptions *exceptions, uint64_t object)
{
    for (size_t age = 1; age <= MIN(exceptions->count, KEPT_THROWS); age++)
        if (exceptions->latest[(exceptions->count - age) % KEPT_THROWS].object == object)
            return exceptions->latest[(exceptions->count - age) % KEPT_THROWS].site;
    return NULL;
}

// If no handler is found at all, nothing is unwound, so the throw is still on the stack.
static const struct site *throw_on_stack(const struct stack_trace *stack)
{
    const struct stack_frame *frame = innermost_recorded_frame(stack);
    for (const struct stack_frame *callee = stack->frames; frame && callee < frame; callee++)
        if (callee->function && strcmp(callee->function, "__cxa_throw") == 0)
            return frame->snapshot.site;
    return NULL;
}

void exceptions_describe(const struct exceptions *exceptions, const struct crash *crash,
                         bool saw_every_throw, struct buffer *out)
{
    const struct uncaught *uncaught = &crash->uncaught;
    const struct buffer *what = &exceptions->what;
    buffer_format(out, "uncaught exception %s", uncaught->type);
    if (uncaught->text)
        buffer_format(out, ": %s", uncaught->text);
    else if (what->size)
        buffer_format(out, ": %.*s", (int)what->size, what->bytes);
    const struct site *site = throw_on_stack(&crash->stack);
    if (!site || code_is_merged(site->function, site->address))
        site = saw_every_throw ? remembered_throw(exceptions, uncaught->object) : NULL;
    if (site)
        buffer_format(out, ", thrown at %s:%u", path_file_name(site->path), site->line);
}

void exceptions_free(struct exceptions *exceptions)
{
    buffer_free(&exceptions->what);
}
