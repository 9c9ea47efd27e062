#include "tracer/probe/hooks.h"

#include "tracer/probe/capture.h"
#include "tracer/probe/frames.h"
#include "tracer/probe/known_calls.h"
#include "tracer/probe/spans.h"

// The stored bytes are read back only from readable memory, since reading a device may have side
// effects.
static void add_store(struct capture *capture, const struct table_hook *hook, uint64_t address)
{
    struct walker *walker = &capture->walker;
    uint32_t size = hook->store.size;
    if (hook->store.is_conditional && !(capture->flags & EXCHANGE_DONE_FLAG))
        return;
    if (hook->is_stepless && store_is_stepless(capture->notes, capture->registers, address, size))
        return;
    struct record_header *header = claim(walker, sizeof(*header) + size);
    if (!header)
        return;
    if ((!is_in_tracked_range(capture->notes, address) && extent_at(walker, address) < size) ||
        !read_trusted(walker, address, header + 1, size))
        walker->next = (uint8_t *)(header + 1);
    *header = (struct record_header){ (uint32_t)(walker->next - (uint8_t *)header),
                                      hook->number,
                                      .is_hook = true,
                                      .is_lean = true,
                                      .address = address,
                                      .ticket = source_address(capture, hook) };
}

// This fails if a signal handler has overwritten the noted address, or if the instruction has
// stored backwards.
static bool add_string_store(struct capture *capture, const struct table_hook *hook)
{
    uint64_t start = capture->notes->store_address, end = store_address(capture, &hook->store);
    if (hook->source_kind)
        span_add(capture, SPAN_SOURCE, source_address(capture, hook) - (end - start), 0);
    return start && start <= end && span_add_bytes(capture, SPAN_WRITTEN, start, end - start);
}

static bool add_stepless_frames(struct capture *capture)
{
    uint64_t start = capture->registers[STACK_POINTER] + sizeof(uint64_t),
             end = frames_innermost_start(capture);
    if (end - start > DEEPEST_STEPLESS)
        return end && end < start;
    if (capture->notes->is_lean)
        return span_add_bytes(capture, SPAN_CHANGED, start, end - start);
    span_add(capture, SPAN_UNREAD, start, end - start);
    return true;
}

// Returns whether all that has run since the departure is accounted for.
static bool enter(struct capture *capture, const struct table_hook *hook)
{
    const struct thread_notes *notes = capture->notes;
    uint32_t noted = notes->destination, meant = (uint32_t)hook->store.offset;
    for (size_t i = 0; i < NOTED_CALLEES && notes->space.callees[i].address; i++)
        if (notes->space.callees[i].target == meant &&
            is_same_destination(notes->space.callees[i].address, noted))
            meant = notes->space.callees[i].address;
    return is_same_destination(noted, meant) &&
           (noted == meant || hook->is_stepless || add_stepless_frames(capture));
}

static void add_spans(struct capture *capture, const struct table_hook *hook)
{
    struct walker *walker = &capture->walker;
    struct record_header *header = claim(walker, sizeof(*header));
    if (!header)
        return;
    bool has_output = hook->looks_at_output && capture_output(capture);
    bool is_known = hook->action == HOOK_BEGIN_FRAME ||
                    (hook->action == HOOK_STRING_STORE && add_string_store(capture, hook)) ||
                    (hook->action == HOOK_ENTER && enter(capture, hook)) ||
                    (hook->action == HOOK_RETURN && known_call_add_spans(capture));
    if (!is_known)
        span_add_unseen(capture);
    if (hook->action == HOOK_ENTER && walker->next == (uint8_t *)(header + 1)) {
        walker->next = (uint8_t *)header;
        return;
    }
    *header = (struct record_header){ (uint32_t)(walker->next - (uint8_t *)header), hook->number,
                                      .has_output = has_output, .is_hook = true,
                                      .address = capture->registers[STACK_POINTER] };
}

void hook_run(struct capture *capture, const struct table_hook *hook)
{
    if (hook->action == HOOK_STORE)
        add_store(capture, hook, store_address(capture, &hook->store));
    else if (hook->action == HOOK_NOTE_ADDRESS)
        capture->notes->store_address = store_address(capture, &hook->store);
    else if (hook->action == HOOK_NOTED_STORE && capture->notes->store_address)
        add_store(capture, hook, capture->notes->store_address);
    else
        add_spans(capture, hook);
}
