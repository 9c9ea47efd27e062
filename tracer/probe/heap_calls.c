#include "tracer/probe/heap_calls.h"

#include "tracer/probe/blocks.h"
#include "tracer/probe/capture_memory.h"
#include "tracer/probe/frames.h"

enum { PAGE = 4096 };

// A block is marked as freed when free() is entered. By its return, another thread may own that
// memory already.
static enum heap_change release(struct capture *capture, uint64_t address)
{
    struct thread_notes *notes = capture->notes;
    struct region block;
    notes->freed_again = 0;
    if (!address || !blocks_find_start(capture, address, &block))
        return HEAP_LOST;
    if (block.kind == REGION_HEAP) {
        table_ref site = frames_current_line(capture);
        blocks_mark_freed(capture, &block, site);
        note_region(&capture->walker, address,
                    &(struct region){ REGION_FREED, block.start, block.end,
                                      .site = site_mark(capture, site) });
        return HEAP_FREED;
    }
    notes->freed_again = address;
    notes->first_freed_at = block.site;
    // The allocator frees its own caches, and realloc() calls free().
    if ((uint32_t)load_word(capture, capture->registers[STACK_POINTER]) == notes->destination)
        note_region(&capture->walker, address, &block);
    return HEAP_FREED_AGAIN;
}

static uint64_t size_asked(const uint64_t *registers, enum table_action action)
{
    switch (action) {
    case ACTION_CALLOC:
        return registers[FIRST_ARGUMENT_REGISTER] *
               registers[SECOND_ARGUMENT_REGISTER]; // the call fails if this overflows
    case ACTION_REALLOC:
    case ACTION_MEMALIGN:
        return registers[SECOND_ARGUMENT_REGISTER];
    case ACTION_POSIX_MEMALIGN:
        return registers[THIRD_ARGUMENT_REGISTER];
    case ACTION_PVALLOC:
        return (registers[FIRST_ARGUMENT_REGISTER] + PAGE - 1) / PAGE * PAGE;
    default:
        return registers[FIRST_ARGUMENT_REGISTER];
    }
}

// One of the allocator's functions may call or jump to another, and a signal handler any.
static void begin(struct capture *capture, enum table_action action)
{
    const uint64_t *registers = capture->registers;
    struct noted_request *request = capture->notes->requests;
    uint64_t cfa = registers[TABLE_CFA];
    while (request->cfa > cfa && request < capture->notes->requests + NOTED_REQUESTS - 1)
        request++;
    *request = (struct noted_request){ cfa, size_asked(registers, action),
                                       registers[FIRST_ARGUMENT_REGISTER], action };
    while (++request < capture->notes->requests + NOTED_REQUESTS)
        request->cfa = 0;
    capture->notes->has_called_allocator = true;
}

static void add_block(struct capture *capture, uint64_t start, uint64_t size, bool is_fresh)
{
    blocks_add(capture, start, size, is_fresh);
    note_region(&capture->walker, start,
                &(struct region){ REGION_HEAP, start, start + size,
                                  .flags = is_fresh ? REGION_IS_FRESH : 0 });
}

static enum heap_change widen(struct capture *capture, uint64_t start, uint64_t size)
{
    struct region old;
    if (blocks_find_start(capture, start, &old) && old.kind == REGION_HEAP)
        blocks_widen(capture, &old, size);
    if (size)
        note_region(&capture->walker, start,
                    &(struct region){ REGION_HEAP, start, .end = start + size });
    return HEAP_WIDENED;
}

static enum heap_change fulfil(struct capture *capture, const struct noted_request *request,
                               uint64_t result)
{
    struct region old;
    bool resizes = request->action == ACTION_REALLOC && request->pointer;
    if (request->action == ACTION_USABLE_SIZE) // a program that asks may use all of that
        return widen(capture, request->pointer, result);
    if (request->action == ACTION_POSIX_MEMALIGN &&
        ((uint32_t)result ||
         !read_trusted(&capture->walker, request->pointer, &result, sizeof(result))))
        return HEAP_MADE;
    if (result)
        add_block(capture, result, request->size, request->action != ACTION_CALLOC && !resizes);
    else if (request->action == ACTION_REALLOC && request->size && !capture->notes->freed_again &&
             blocks_find_start(capture, request->pointer, &old))
        add_block(capture, old.start, old.end - old.start, false);
    return request->action == ACTION_CALLOC ? HEAP_ZEROED : resizes ? HEAP_RESIZED : HEAP_MADE;
}

// An allocation has been missed. Its block could lie where a freed one is noted, so all blocks are
// forgotten.
static enum heap_change lose_track(struct capture *capture)
{
    blocks_forget_all(capture);
    note_region(&capture->walker, 0, &(struct region){ .kind = REGION_UNKNOWN });
    return HEAP_LOST;
}

static enum heap_change finish(struct capture *capture, bool leaves)
{
    struct thread_notes *notes = capture->notes;
    struct noted_request *request = notes->requests + NOTED_REQUESTS;
    while (request > notes->requests && request[-1].cfa != capture->registers[TABLE_CFA])
        request--;
    if (request-- == notes->requests) // unless it has called one, the call began unwatched
        return notes->has_called_allocator ? HEAP_LOST : lose_track(capture);
    enum heap_change change =
        !leaves ? fulfil(capture, request, capture->registers[RESULT_REGISTER])
        : request->action == ACTION_CALLOC // ends in memset
            ? fulfil(capture, request, capture->registers[FIRST_ARGUMENT_REGISTER])
            : lose_track(capture);
    if (!capture->walker.overflowed)
        request->cfa = notes->freed_again = 0;
    return change;
}

enum heap_change heap_call_note(struct capture *capture, enum table_action action)
{
    if (!capture->notes || !capture->notes->space.blocks)
        return HEAP_LOST;
    if (action == ACTION_RETURN || action == ACTION_LEAVE)
        return finish(capture, action == ACTION_LEAVE);
    if (action != ACTION_FREE)
        begin(capture, action);
    if (action != ACTION_FREE && action != ACTION_REALLOC)
        return HEAP_LOST;
    enum heap_change change = release(capture, capture->registers[FIRST_ARGUMENT_REGISTER]);
    return change == HEAP_FREED && action == ACTION_REALLOC &&
                   capture->registers[SECOND_ARGUMENT_REGISTER]
               ? HEAP_RESIZING
               : change;
}
