#include "tracer/probe/frames.h"

#include "tracer/probe/blocks.h"
#include "tracer/probe/capture_memory.h"
#include "tracer/probe/entry_notes.h"
#include "tracer/probe/program.h"

enum { KEPT_OUTER = NOTED_FRAMES / 2, KEPT_INNER = NOTED_FRAMES / 8 };

static uint64_t count_of(const struct thread_notes *notes)
{
    return smaller(notes->frame_count, NOTED_FRAMES);
}

// Keeps the outermost frames and the innermost. Those between are noted again at their next sites.
static uint64_t make_room(struct thread_notes *notes)
{
    notes->frame_count = KEPT_OUTER;
    notes->frames[KEPT_OUTER - 1].detail = 0; // calls are open that are not noted
    IN_ORDER();
    copy_bytes((uint8_t *)&notes->frames[KEPT_OUTER],
               (const uint8_t *)&notes->frames[NOTED_FRAMES - KEPT_INNER],
               KEPT_INNER * sizeof(*notes->frames));
    return KEPT_OUTER + KEPT_INNER;
}

static void push(struct thread_notes *notes, struct noted_frame frame)
{
    uint64_t count = notes->frame_count < NOTED_FRAMES ? notes->frame_count : make_room(notes);
    IN_ORDER();
    notes->frames[count] = frame;
    IN_ORDER();
    notes->frame_count = count + 1;
}

static void push_arrays(struct capture *capture, const struct table_site *site)
{
    const table_ref *arrays = table_at(&capture->walker, site->arrays);
    for (uint32_t i = 0; i < site->array_count; i++) {
        const struct table_variable *array = table_at(&capture->walker, arrays[i]);
        const struct table_layout *element = table_at(&capture->walker, array->layout);
        struct program_result place;
        uint64_t size = element->size, floor = capture->notes->floor;
        uint64_t top = capture->notes->frames[capture->notes->frame_count - 1].end;
        bool fits = program_run(capture, array->program, &place);
        for (uint32_t k = 0; fits && k < place.dimension_count; k++)
            fits = !__builtin_mul_overflow(size, place.dimensions[k], &size);
        if (fits && place.address >= floor && place.address < top && size < top - place.address)
            push(capture->notes, (struct noted_frame){ place.address, place.address + size,
                                                       .detail = element->type });
    }
}

static void forget_returns(struct thread_notes *notes)
{
    notes->oldest_stamp = notes->latest_stamp;
}

// Each outermost call of an --entry starts with empty notes, so that the trace does not depend on
// whether the code between two such calls was watched.
static void note_entry(struct capture *capture, const struct table_site *site, uint64_t cfa)
{
    struct thread_notes *notes = capture->notes;
    if (site->flags & TABLE_RETURNS) {
        notes->entry_cfa = cfa < notes->entry_cfa ? notes->entry_cfa : 0;
    } else if (cfa > notes->entry_cfa) {
        notes->frame_count = 0;
        forget_returns(notes);
        if (capture->is_alone)
            blocks_forget_all(capture);
        notes->entry_cfa = cfa;
    }
}

void frames_visit(struct capture *capture, const struct table_site *site)
{
    struct thread_notes *notes = capture->notes;
    const uint64_t *registers = capture->registers;
    uint64_t cfa = registers[TABLE_CFA];
    if (site->entry)
        entry_notes_visit(capture, site);
    if (site->flags & TABLE_IN_ENTRY)
        note_entry(capture, site, cfa);
    uint64_t count = count_of(notes);
    const struct noted_frame *own = NULL;
    for (; count && notes->frames[count - 1].end <= cfa; count--) {
        const struct noted_frame *frame = &notes->frames[count - 1];
        if (frame->end == cfa)
            own = frame;
        else if (frame->site) // left by a jump, perhaps for another stack, where it lives on
            forget_returns(notes);
    }
    if (site->flags & TABLE_RETURNS) {
        if (own && !(site->flags & TABLE_IS_PRIVATE))
            frames_note_return(notes, site, own);
        notes->frame_count = count;
        notes->floor = cfa;
        return;
    }
    uint64_t start = registers[STACK_POINTER] - (site->flags & TABLE_IS_LEAF ? RED_ZONE_SIZE : 0);
    uint64_t return_address = 0;
    if (own && !site->object_count && !site->array_count)
        return_address = own->return_address;
    else if (cfa - start - sizeof(cfa) < RETURNED_REACH)
        return_address = load_word(capture, cfa - sizeof(cfa));
    else
        read_checked(&capture->walker, cfa - sizeof(cfa), &return_address, sizeof(return_address));
    notes->frame_count = count;
    notes->floor = start;
    push(notes, (struct noted_frame){ start, cfa, registers[FRAME_POINTER], return_address,
                                      site->self, site->flags & TABLE_HAS_LINE ? site->self : 0 });
    if (site->array_count)
        push_arrays(capture, site);
}

static bool is_still_open(const struct capture *capture, const struct noted_frame *frame)
{
    uint64_t present;
    return read_checked(&capture->walker, frame->end - sizeof(present), &present,
                        sizeof(present)) &&
           present == frame->return_address;
}

table_ref frames_current_line(const struct capture *capture)
{
    for (uint64_t count = count_of(capture->notes); count; count--) {
        const struct noted_frame *frame = &capture->notes->frames[count - 1];
        if (frame->site && frame->end > capture->registers[STACK_POINTER])
            return frame->detail;
    }
    return 0;
}

uint64_t frames_innermost_start(const struct capture *capture)
{
    struct thread_notes *notes = capture->notes;
    for (uint64_t count = count_of(notes); count; count--) {
        struct noted_frame *frame = &notes->frames[count - 1];
        if (!frame->site || frame->end <= capture->registers[STACK_POINTER])
            continue;
        // It has given up its place for a tail call.
        if (notes->call_floor + sizeof(uint64_t) == frame->end)
            frame->start = notes->call_floor;
        return frame->start;
    }
    return 0;
}

static uint64_t base_of(const struct noted_frame *frame, const struct table_site *site,
                        uint8_t base)
{
    if (base == STACK_POINTER)
        return frame->start + (site->flags & TABLE_IS_LEAF ? RED_ZONE_SIZE : 0);
    return base == TABLE_CFA ? frame->end : frame->frame_pointer;
}

static bool find_object(const struct capture *capture, const struct noted_frame *frame,
                        uint64_t address, struct region *region)
{
    const struct table_site *site = table_checked(capture, frame->site);
    const struct table_object *objects = site ? table_at(&capture->walker, site->objects) : NULL;
    bool found = false;
    for (uint32_t i = 0; site && i < site->object_count; i++) {
        const struct table_object *object = &objects[i];
        uint64_t start = base_of(frame, site, object->base) + (uint64_t)(int64_t)object->offset;
        if (address - start >= object->size + (uint64_t)object->end_is_clear)
            continue;
        *region = (struct region){ REGION_STACK, start, start + object->size,
                                   .type = table_at(&capture->walker, object->type) };
        found = true;
        if (address < region->end)
            break;
    }
    return found;
}

// How many of the noted frames end above the address.
static uint64_t count_above(const struct thread_notes *notes, uint64_t address)
{
    uint64_t low = 0, high = count_of(notes);
    while (low < high) {
        uint64_t middle = (low + high) / 2;
        if (notes->frames[middle].end > address)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

bool frames_find_open(const struct capture *capture, uint64_t address, struct region *region)
{
    const struct thread_notes *notes = capture->notes;
    uint64_t count = count_of(notes);
    if (!count || address < notes->frames[count - 1].start - RETURNED_REACH)
        return false;
    uint64_t above = count_above(notes, address), owner = above;
    while (owner && !notes->frames[owner - 1].site)
        owner--;
    // Arguments that are passed on the stack lie above their function's frame.
    const struct noted_frame *next = above < count ? &notes->frames[above] : NULL;
    if (next && find_object(capture, next, address, region) && is_still_open(capture, next))
        return true;
    const struct noted_frame *frame = owner ? &notes->frames[owner - 1] : NULL;
    if (!frame || address < frame->start || !is_still_open(capture, frame))
        return false;
    const struct noted_frame *array = &notes->frames[above - 1];
    if (address < array->start && next && !next->site && next->end == address)
        array = next;
    if (!array->site && address >= array->start)
        *region = (struct region){ REGION_STACK, array->start, array->end,
                                   .type = table_checked(capture, array->detail) };
    else if (!find_object(capture, frame, address, region))
        region->kind = REGION_UNKNOWN;
    return true;
}

// Whether no open frame can own the address. Private frames are skipped, since nothing points into
// them, unless a callee has its arguments there.
static bool is_vacant(const struct capture *capture, uint64_t address)
{
    const struct thread_notes *notes = capture->notes;
    uint64_t floor = smaller(notes->floor, capture->registers[STACK_POINTER] + sizeof(floor));
    if (address + RETURNED_REACH < floor)
        return false;
    for (uint64_t count = count_of(notes); count && address >= floor; count--) {
        const struct noted_frame *frame = &notes->frames[count - 1];
        const struct table_site *site = table_checked(capture, frame->site);
        if (!site || !(site->flags & TABLE_IS_PRIVATE) || frame->start > floor + sizeof(floor))
            break;
        floor = frame->end;
    }
    return address < floor;
}

// Of several frames that lay there, the latest that had a variable at the address.
bool frames_find_returned(const struct capture *capture, uint64_t address, struct region *region)
{
    const struct thread_notes *notes = capture->notes;
    if (notes->latest_stamp == notes->oldest_stamp || !is_vacant(capture, address))
        return false;
    uint64_t best = 0;
    for (const struct noted_return *at = notes->returns; at < notes->returns + NOTED_RETURNS;
         at++) {
        struct region object;
        if (at->stamp <= notes->oldest_stamp || address < at->frame.start ||
            address >= at->frame.end)
            continue;
        uint64_t rank = at->stamp | (uint64_t)find_object(capture, &at->frame, address, &object)
                                        << 63;
        if (rank > best) {
            best = rank;
            *region = (struct region){ REGION_RETURNED, at->frame.start, at->frame.end,
                                       .site = site_mark(capture, at->frame.detail) };
        }
    }
    return best;
}
