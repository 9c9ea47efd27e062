#include "tracer/record/memory/writes.h"

#include "base/inline.h"
#include "log/mirror.h"
#include "tracer/cpu/address_space.h"
#include "tracer/cpu/calling_convention.h"
#include "tracer/plan/writes/hooks.h"
#include "tracer/record/memory/bad_access.h"
#include "tracer/record/memory/pointers.h"
#include "tracer/record/memory/stack_regions.h"
#include "tracer/record/memory/unset_copies.h"

// Each special range costs room in every chunk, so there must be few and large ones.
enum { FOREIGN_WINDOW = 1 << 20, SHORTEST_ZERO_RANGE = 256 << 10, READ_AT_ONCE = 256 << 10 };

static inline uint32_t writer_of(struct tracker *tracker, const struct running *running,
                                 struct hook *hook)
{
    if (!hook->path)
        return 0;
    const struct site *line = running_line(running);
    if (line && line->line == hook->line && line->path == hook->path)
        return 0;
    return hook_place(tracker->options.plan, hook)->number + 1;
}

void writes_note_unseen(struct tracker *tracker, const struct running *running,
                        enum unseen_cause cause, struct hook *hook)
{
    uint32_t line = hook && tracker->keeps_writes ? writer_of(tracker, running, hook) : 0;
    tracker->is_blameless |=
        cause == UNSEEN_ELSEWHERE || (tracker->has_unseen && line != tracker->unseen_line);
    tracker->is_frame_unseen |= cause == UNSEEN_FRAME;
    tracker->unseen_line = line;
    tracker->has_unseen = true;
    if (tracker->keeps_writes)
        log_note_unseen(tracker->log, running->thread);
}

static inline const struct area *area_at(struct tracker *tracker, uint64_t address)
{
    struct area *latest = &tracker->latest_area;
    if (address - latest->start < latest->end - latest->start)
        return latest;
    const struct area *area = area_from(tracker, address);
    if (!area || area->start > address)
        return NULL;
    *latest = *area;
    return latest;
}

// The largest range around these untracked bytes, within one window, that is untracked too.
static struct special_range foreign_window(struct tracker *tracker, uint64_t start, uint64_t end)
{
    struct special_range window = { start / FOREIGN_WINDOW * FOREIGN_WINDOW,
                                    (end | (FOREIGN_WINDOW - 1)) + 1, RANGE_LIBRARY };
    const area_list *areas = &tracker->survey.areas;
    const struct heap_map *heap = &tracker->heap;
    const struct area *next = area_from(tracker, start);
    size_t area = next ? (size_t)(next - areas->items) : areas->count,
           block = heap_map_search_large(heap, start);
    window.start = MAX(window.start, area ? areas->items[area - 1].end : 0);
    window.start = MAX(window.start, block ? block_end(&heap->large.items[block - 1]) : 0);
    window.end = MIN(window.end, next ? next->start : UINT64_MAX);
    if (block < heap->large.count && heap->large.items[block].start > start)
        window.end = MIN(window.end, heap->large.items[block].start);
    for (uint64_t at = window.start; tracker->has_outer_blocks && at < window.end;
         at += LOG_PAGE_SIZE)
        if (heap_map_page(&tracker->heap, at))
            return (struct special_range){ start, end, RANGE_LIBRARY };
    return window;
}

bool writes_open_if_foreign(struct tracker *tracker, uint64_t start, uint64_t end)
{
    const struct area *area = area_at(tracker, start);
    const struct heap_block *block = area ? NULL : heap_map_find(&tracker->heap, start);
    if (area || (block && block->is_live))
        return !area || area->kind != AREA_SHARED;
    const struct special_range *open = special_find(&log_mirror(tracker->log)->special, start, end);
    if (!open || open->start > start || open->end < end)
        log_note_range(tracker->log, foreign_window(tracker, start, end));
    return false;
}

// Nothing keeps the bytes between blocks up to date.
static void forget_outside_blocks(struct tracker *tracker, uint32_t thread, uint64_t start,
                                  uint64_t end)
{
    for (uint64_t at = start, next; at < end; at = next) {
        const struct heap_block *block = heap_map_find(&tracker->heap, at);
        bool is_inside = block && block->is_live && block->size;
        next = MIN(end, is_inside ? block_end(block) : at / GRANULE * GRANULE + GRANULE);
        if (!is_inside)
            log_forget(tracker->log, thread, at, next);
    }
}

static void touch(struct tracker *tracker, uint32_t thread, struct heap_block *block)
{
    bool was_logged = block->is_logged_fresh;
    block->is_untouched = block->is_logged_fresh = false;
    struct region_answer region = region_of_block(block);
    if (was_logged && tracker->is_whole)
        log_set_region(tracker->log, thread, &region, true);
}

enum destination { TO_KEPT, TO_GAPS };

// Judges a write that may go anywhere, and makes the log ready for it.
static NEVER_INLINE enum destination place_write(struct tracker *tracker,
                                                 const struct access *access, bool may_be_bad,
                                                 const struct memory_error **error)
{
    uint64_t address = access->address, end = address + access->size;
    struct heap_block *block = heap_map_find(&tracker->heap, address);
    if (block && block->is_live && block->is_untouched)
        touch(tracker, access->running->thread, block);
    if (block && block->is_live && end <= block_end(block))
        return TO_KEPT;
    const struct area *area = block ? NULL : area_at(tracker, address);
    bool is_bad = false, is_heap = block || (area ? area->kind == AREA_HEAP : false);
    if (may_be_bad && (is_heap || !area)) {
        const struct memory_error *found = access_judge_heap(tracker, access, &is_bad);
        *error = found ? found : *error;
    }
    if (tracker->is_whole && !is_heap && !is_bad && !area)
        writes_open_if_foreign(tracker, address, end);
    return is_heap || is_bad ? TO_GAPS : TO_KEPT;
}

static inline bool is_on_stack(struct tracker *tracker, uint64_t address)
{
    if (!range_holds(tracker->stack_area, address))
        return false;
    tracker->stack.known_from = MIN(tracker->stack.known_from, address);
    return true;
}

static NEVER_INLINE const struct memory_error *judge_array(struct tracker *tracker,
                                                           const struct running *running,
                                                           struct hook *hook, uint64_t address)
{
    const struct array_bound *bound = hook->array;
    const frame_list *frames = running->frames;
    const struct call_frame *top = frames->count ? vector_last(frames) : NULL;
    if (bound->is_local && (!top || top->function != hook->function))
        return NULL;
    return access_judge_variable(tracker,
                                 &(struct access){ running, hook, address, .size = hook->size },
                                 bound, bound->start + (bound->is_local ? top->cfa : 0));
}

static NEVER_INLINE void notice_pointer(struct tracker *tracker, uint32_t thread,
                                        const struct hook *hook, uint64_t address, uint64_t value)
{
    pointer_notice(tracker, thread, value);
    if (hook->pointer)
        pointer_infer_type(tracker, thread, value, hook->pointer, true);
    else if (hook->function->site_count)
        pointer_infer_type_from(tracker, thread, value, address);
}

static inline void notice_word(struct tracker *tracker, uint32_t thread, struct hook *hook,
                               uint64_t address, uint64_t value)
{
    if (value >= LOG_PAGE_SIZE && !range_holds(tracker->stack_area, value))
        notice_pointer(tracker, thread, hook, address, value);
}

// As place_write(), for a store outside the stack.
static inline enum destination place_store(struct tracker *tracker, const struct running *running,
                                           struct hook *hook, uint64_t address,
                                           const struct memory_error **error)
{
    const struct heap_block *block = heap_map_find(&tracker->heap, address);
    if (block && block->is_live && !block->is_untouched && address + hook->size <= block_end(block))
        return TO_KEPT;
    if (hook->is_in_frame && !tracker->is_whole)
        return TO_KEPT;
    return place_write(tracker, &(struct access){ running, hook, address, .size = hook->size },
                       !hook->is_in_frame, error);
}

static NEVER_INLINE void end_unusual_store(struct tracker *tracker, uint32_t thread,
                                           struct memory_read write, enum destination destination)
{
    uint64_t end = write.address + write.size;
    unset_copy_end(tracker, thread);
    if (destination == TO_GAPS)
        forget_outside_blocks(tracker, thread, write.address, end);
    if (!write.bytes)
        log_note_range(tracker->log, (struct special_range){ write.address, end, RANGE_LIBRARY });
}

ALWAYS_INLINE bool writes_take_plain_store(struct tracker *tracker, const struct running *running,
                                           const struct hook_record *record)
{
    struct hook *hook = record->hook;
    uint64_t address = record->address;
    bool is_whole = tracker->is_whole;
    if (!hook->is_plain || !record->size ||
        (is_whole ? record->source || !range_holds(tracker->stack_area, address)
                  : !hook->is_in_frame || !tracker->keeps_writes))
        return false;
    if (is_whole && hook->frame_distance)
        stack_forget_below(tracker, running->thread, address + hook->frame_distance);
    tracker->store_count++;
    tracker->stack.known_from = MIN(tracker->stack.known_from, address);
    set_writer(tracker, writer_of(tracker, running, hook));
    log_quick_write(tracker->log, running->thread, address, hook->size, record->bytes);
    if (is_whole && hook->size == sizeof(uint64_t))
        notice_word(tracker, running->thread, hook, address, *(const loose_word *)record->bytes);
    return true;
}

const struct memory_error *writes_take_store(struct tracker *tracker, const struct running *running,
                                             const struct hook_record *record)
{
    struct hook *hook = record->hook;
    const struct memory_read write = { record->address, hook->size,
                                       record->size >= hook->size ? record->bytes : NULL };
    const struct memory_error *error =
        hook->array ? judge_array(tracker, running, hook, write.address) : NULL;
    enum destination destination = TO_KEPT;
    uint32_t thread = running->thread;
    tracker->store_count++;
    if (hook->frame_distance && tracker->is_whole)
        stack_forget_below(tracker, thread, write.address + hook->frame_distance);
    if (!is_on_stack(tracker, write.address)) {
        const struct memory_error *found = NULL;
        if (write.address + write.size < write.address)
            return error;
        destination = place_store(tracker, running, hook, write.address, &found);
        error = found ? found : error;
    }
    if (!tracker->keeps_writes)
        return error;
    if (record->source && tracker->is_whole)
        unset_copy_begin(tracker, hook, record->source, write.address, write.size);
    set_writer(tracker, writer_of(tracker, running, hook));
    if (write.bytes && size_is_short(write.size))
        log_quick_write(tracker->log, thread, write.address, write.size, write.bytes);
    else
        log_note_write(tracker->log, thread, &write);
    if (!tracker->is_whole)
        return error;
    if (record->source || destination == TO_GAPS || !write.bytes)
        end_unusual_store(tracker, thread, write, destination);
    for (size_t at = 0; write.bytes && at + sizeof(uint64_t) <= write.size; at += sizeof(uint64_t))
        notice_word(tracker, thread, hook, write.address + at,
                    *(const loose_word *)(write.bytes + at));
    return error;
}

void writes_note_zeros(struct tracker *tracker, uint32_t thread, uint64_t start, uint64_t size)
{
    static const uint8_t zeros[LOG_PAGE_SIZE];
    if (size < SHORTEST_ZERO_RANGE && tracker->options.wants_whole) {
        for (uint64_t at = start, part; at < start + size; at += part)
            log_note_write(
                tracker->log, thread,
                &(struct memory_read){ at, part = part_in_page(at, start + size - at), zeros });
        return;
    }
    log_forget(tracker->log, thread, start, start + size);
    log_note_write(tracker->log, thread, &(struct memory_read){ start, size, NULL });
    if (tracker->options.wants_whole)
        log_note_range(tracker->log, (struct special_range){ start, start + size, RANGE_ZEROS });
}

// The thread is stopped.
static void take_unread(struct tracker *tracker, uint32_t thread, uint64_t start, uint64_t size)
{
    const struct inspector *inspector = &tracker->options.inspector;
    if (!tracker->is_whole) {
        log_forget(tracker->log, thread, start, start + size);
        log_note_write(tracker->log, thread, &(struct memory_read){ start, size, NULL });
        return;
    }
    for (uint64_t at = start, part; at < start + size; at += part) {
        part = MIN(start + size - at, READ_AT_ONCE);
        uint8_t *bytes = (uint8_t *)buffer_reserve(&tracker->bytes, READ_AT_ONCE);
        if (!inspector->read(inspector->context, at, bytes, part)) {
            log_note_range(tracker->log, (struct special_range){ at, start + size, RANGE_LIBRARY });
            return;
        }
        log_note_write(tracker->log, thread, &(struct memory_read){ at, part, bytes });
    }
}

// Logs the bytes that are not as the log has them.
static void take_changed(struct tracker *tracker, const struct running *running,
                         const struct memory_read *span)
{
    for (size_t at = 0, end; at < span->size; at = end + 1) {
        const struct page_bytes *page = log_page(tracker->log, span->address + at);
        size_t limit = at + part_in_page(span->address + at, span->size - at),
               shift = (span->address + at) % LOG_PAGE_SIZE - at;
        while (at < limit && page && mask_has(page->known, at + shift) &&
               page->bytes[at + shift] == span->bytes[at])
            at++;
        for (end = at; end < limit && (!page || !mask_has(page->known, end + shift) ||
                                       page->bytes[end + shift] != span->bytes[end]);)
            end++;
        uint8_t *copy = (uint8_t *)buffer_reserve(&tracker->bytes, end - at + sizeof(uint64_t));
        log_note_write(tracker->log, running->thread,
                       &(struct memory_read){ span->address + at, end - at,
                                              memcpy(copy, span->bytes + at, end - at) });
        end -= end == limit;
    }
}

// A function that starts to write in a variable is meant to stay in it.
static const struct memory_error *judge_span_in_variable(struct tracker *tracker,
                                                         const struct access *access)
{
    const frame_list *frames = access->running->frames;
    struct array_bound bound;
    vector_each(module, &tracker->survey.modules)
        if (access->address >= module->start && access->address < module->end)
            return array_bound_in_module(module->plan, access->address, &bound)
                       ? access_judge_variable(tracker, access, &bound, bound.start)
                       : NULL;
    for (size_t i = frames->count; i-- > 0;) {
        const struct call_frame *frame = &frames->items[i];
        if (!frame->function || frame->inlined || frame->cfa <= access->address)
            continue;
        return frame->last_step &&
                       array_bound_in_frame(frame->last_step,
                                            (int64_t)(access->address - frame->cfa), &bound)
                   ? access_judge_variable(tracker, access, &bound, frame->cfa + bound.start)
                   : NULL;
    }
    return NULL;
}

static void take_written(struct tracker *tracker, const struct access *access, enum span_kind kind,
                         const uint8_t *bytes, const struct memory_error **error)
{
    const struct memory_read span = { access->address, access->size, bytes };
    uint32_t thread = access->running->thread;
    enum destination destination = is_on_stack(tracker, span.address)
                                       ? TO_KEPT
                                       : place_write(tracker, access, kind != SPAN_CHANGED, error);
    if (kind != SPAN_CHANGED && access->known && !heap_map_find(&tracker->heap, span.address) &&
        !*error)
        *error = judge_span_in_variable(tracker, access);
    if (!tracker->keeps_writes)
        return;
    if (access->source && tracker->is_whole)
        unset_copy_begin(tracker, NULL, access->source, span.address, span.size);
    if (kind == SPAN_WRITTEN)
        log_note_write(tracker->log, thread, &span);
    else if (kind == SPAN_CHANGED)
        take_changed(tracker, access->running, &span);
    else if (kind == SPAN_ZEROED)
        writes_note_zeros(tracker, thread, span.address, span.size);
    else
        take_unread(tracker, thread, span.address, span.size);
    unset_copy_end(tracker, thread);
    // The frames of code without steps have no hooks, so pointers from there are new to the log.
    if (tracker->is_whole && span_has_bytes(kind) &&
        (!access->hook->function->site_count || access->hook->action == HOOK_ENTER))
        for (size_t at = 0; at + sizeof(uint64_t) <= span.size; at += sizeof(uint64_t))
            pointer_notice(tracker, thread, *(const loose_word *)(bytes + at));
    if (tracker->is_whole && destination == TO_GAPS)
        forget_outside_blocks(tracker, thread, span.address, span.address + span.size);
}

static void take_span(struct tracker *tracker, struct access *access, enum span_kind kind,
                      const uint8_t *bytes, const struct memory_error **error)
{
    if (kind == SPAN_CALLED) {
        access->known = access->address + 1;
    } else if (kind == SPAN_SOURCE) {
        access->source = access->address;
    } else if (kind == SPAN_USED) {
        *error = *error ? *error : access_judge_use(tracker, access);
    } else if (kind == SPAN_UNSEEN) {
        tracker->unseen_calls++;
        tracker->unseen_destination = (uint32_t)access->address;
        bool is_at_door = access->hook->timing == HOOK_AT_DOOR;
        writes_note_unseen(tracker, access->running, is_at_door ? UNSEEN_CALL : UNSEEN_FRAME,
                           access->hook);
    } else if (kind == SPAN_LIBRARY) {
        if (tracker->is_whole)
            log_note_range(tracker->log,
                           (struct special_range){ access->address, access->address + access->size,
                                                   RANGE_LIBRARY });
    } else if (kind < SPAN_CALLED && access->size) {
        take_written(tracker, access, kind, bytes, error);
    }
}

const struct memory_error *writes_take_spans(struct tracker *tracker, const struct running *running,
                                             const struct hook_record *record)
{
    const struct memory_error *error = NULL;
    struct hook *hook = record->hook;
    struct access access = { running, .hook = hook };
    if (tracker->is_whole && (hook->action == HOOK_BEGIN_FRAME || hook->action == HOOK_RETURN))
        stack_forget_below(tracker, running->thread,
                           record->address +
                               (hook->action == HOOK_BEGIN_FRAME ? ENTRY_CFA_OFFSET : 0));
    if (record->size && tracker->keeps_writes)
        set_writer(tracker, writer_of(tracker, running, hook));
    struct record_span span;
    for (size_t at = 0, size; at + sizeof(span) <= record->size; at += size) {
        memcpy(&span, record->bytes + at, sizeof(span));
        size = sizeof(span) + (span_has_bytes(span.kind) ? RECORD_PADDED(span.size) : 0);
        access.address = span.address;
        access.size = span.size;
        if (size > record->size - at ||
            (span.size && span.address + span.size > address_layout.end) ||
            (span.size && span.address > address_layout.end))
            break;
        take_span(tracker, &access, span.kind, record->bytes + at + sizeof(span), &error);
    }
    return error;
}
