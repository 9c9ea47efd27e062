// Short ways to the records that nearly all of a long run consists of. They yield the same bytes as
// the capture, and return where those end in the ring. With NULL they leave the work to it.
#pragma once
#include "tracer/probe/frames.h"
#include "tracer/probe/hooks.h"
#include "tracer/probe/inside/ring.h"
#include "tracer/probe/stdio_file.h"

// No processor has smaller pages.
enum { SMALL_PAGE = 4096 };

static inline uint8_t *quick_store(struct thread_block *block, const struct probe_frame *frame,
                                   const struct table_hook *hook)
{
    enum { SIZE = sizeof(struct record_header) + sizeof(uint64_t) };
    const struct thread_notes *notes = notes_beside(block);
    struct record_header *header = (struct record_header *)(ring_of(block) + block->head);
    uint64_t address = store_place(frame->registers, &hook->store);
    if (hook->is_stepless && store_is_stepless(notes, frame->registers, address, hook->store.size))
        return (uint8_t *)header;
    // A whole word is read back, so that the size needs no branch.
    if (block->head + SIZE > block->limit + HOOK_SLACK ||
        address % SMALL_PAGE > SMALL_PAGE - sizeof(uint64_t) ||
        (hook->source_kind && hook->source.is_thread_local) ||
        !(hook->is_in_frame || is_in_tracked_range(notes, address)))
        return NULL;
    *header = (struct record_header){
        SIZE,
        hook->number,
        .is_hook = true,
        .is_lean = true,
        .address = address,
        .ticket = hook->source_kind
                      ? source_of(notes, hook, store_place(frame->registers, &hook->source))
                      : 0
    };
    *(loose_word *)(header + 1) = *(const loose_word *)address;
    return (uint8_t *)header + SIZE;
}

// Outside the tracked ranges, what is not foreign is so by whole pages.
__attribute__((noinline)) static bool learn_if_plain(struct thread_block *block,
                                                     struct probe_frame *frame, uint64_t pointer)
{
    struct capture capture;
    uint64_t page = pointer / SMALL_PAGE;
    begin_capture(&capture, block, frame, 0);
    if (is_foreign(&capture, pointer))
        return false;
    if (!is_in_tracked_range(capture.notes, pointer) ||
        (is_in_tracked_range(capture.notes, page * SMALL_PAGE) &&
         is_in_tracked_range(capture.notes, page * SMALL_PAGE + SMALL_PAGE - 1)))
        block->plain_pages[page % NOTED_PAGES] = page;
    return true;
}

// The opposite of is_foreign(). The first tracked range is mostly the heap.
static inline bool is_plain(struct thread_block *block, struct probe_frame *frame, uint64_t pointer)
{
    const struct readable_range *heap = notes_beside(block)->space.tracked;
    uint64_t page = pointer / SMALL_PAGE;
    bool is_known = pointer - heap->start < heap->end - heap->start;
    is_known |= block->plain_pages[page % NOTED_PAGES] == page;
    return is_known || learn_if_plain(block, frame, pointer);
}

static inline uint8_t *quick_fixed_places(struct thread_block *block, struct probe_frame *frame,
                                          const struct table_site *site, uint8_t *next)
{
    const struct table_pointer_slot *slot = (const void *)(block->tables + site->pointers);
    for (const struct table_pointer_slot *end = slot + site->pointer_count; slot < end; slot++)
        if (!is_plain(block, frame,
                      *(const loose_word *)(frame->registers[slot->base] + (uint64_t)slot->offset)))
            return NULL;
    return next;
}

static inline uint8_t *quick_variables(struct thread_block *block, struct probe_frame *frame,
                                       const struct table_site *site, uint8_t *next)
{
    const uint8_t *tables = (const uint8_t *)block->tables;
    const table_ref *ref = (const table_ref *)(tables + site->variables);
    for (const table_ref *end = ref + site->variable_count; ref < end; ref++) {
        const struct table_variable *variable = (const void *)(tables + *ref);
        struct record_variable *out = (struct record_variable *)next;
        uint64_t place = frame->registers[variable->base] + (uint64_t)variable->offset;
        uint32_t size = variable->flat_size;
        next += sizeof(*out) + RECORD_PADDED(size);
        if (variable->kind == VARIABLE_FLAT) {
            *out = (struct record_variable){ place, size, RECORD_FLAT };
            copy_bytes((uint8_t *)(out + 1), (const uint8_t *)place, size);
        } else if (variable->kind == VARIABLE_ABSENT) {
            *out = (struct record_variable){ .state = RECORD_ABSENT };
        } else if (!variable->is_value || is_plain(block, frame, place)) {
            capture_put_value(out, variable, place);
        } else {
            return NULL;
        }
    }
    return next;
}

static inline bool has_no_new_output(const struct thread_block *block)
{
    return !block->stdout_file ||
           ((const struct stdio_pending *)(block->stdout_file + STDIO_PENDING_OFFSET))->end ==
               block->stdout_seen;
}

static inline uint8_t *quick_site(struct thread_block *block, struct probe_frame *frame,
                                  const struct table_site *site)
{
    struct thread_notes *notes = notes_beside(block);
    struct record_header *header = (struct record_header *)(ring_of(block) + block->head);
    bool is_lean = notes->is_lean;
    if (!(is_lean ? site->is_quick_if_lean : site->is_quick_if_near) || notes->must_stop ||
        notes->visits_to_stop == 1 || block->head + site->quick_size > block->limit ||
        (site->flags & TABLE_PRINTS && block->shared_stdout) || !has_no_new_output(block))
        return NULL;
    uint64_t cfa = frame->registers[site->cfa_base] + (uint64_t)site->cfa_offset;
    frame->registers[TABLE_CFA] = cfa;
    uint8_t *end = is_lean && site->is_fixed
                       ? quick_fixed_places(block, frame, site, (uint8_t *)(header + 1))
                       : quick_variables(block, frame, site, (uint8_t *)(header + 1));
    if (!end || !frames_visit_simply(notes, site, frame->registers, cfa))
        return NULL;
    if (notes->visits_to_stop)
        notes->visits_to_stop--;
    *header = (struct record_header){ (uint32_t)(end - (uint8_t *)header), site->number,
                                      .is_lean = is_lean, .address = cfa,
                                      .ticket = frame->registers[STACK_POINTER] };
    return end;
}
