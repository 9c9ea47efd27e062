#include "tracer/probe/capture.h"

#include "tracer/probe/capture_memory.h"
#include "tracer/probe/program.h"
#include "tracer/probe/stdio_file.h"

enum { TEXT_CHUNK = 16 };

// One variable being captured. Pointers are followed breadth first: nearest values first.
struct walk {
    struct capture *capture;
    const struct table_header *limits;
    uint8_t *start; // links count from here
    uint32_t budget;
    size_t queued;
};

// Where the objects of a piece come from.
struct source {
    uint64_t address, count;
    const uint8_t *assembled; // the bytes themselves, if they are not in memory
    const struct capture_object *parent;
};

static bool pack(const struct capture *capture, const struct table_layout *layout,
                 const struct source *source, uint32_t count, uint8_t *packed)
{
    const struct table_span *spans = table_at(capture, layout->spans);
    if (!source->assembled && layout->packed_size == layout->size)
        return read_trusted(capture, source->address, packed, count * layout->size);
    for (uint32_t i = 0; i < count; i++, packed += layout->packed_size) {
        for (const struct table_span *span = spans; span < spans + layout->span_count; span++) {
            uint64_t offset = i * layout->size + span->offset;
            if (source->assembled)
                copy_bytes(packed + span->packed_at, source->assembled + offset, span->size);
            else if (!read_trusted(capture, source->address + offset, packed + span->packed_at,
                                   span->size))
                return false;
        }
    }
    return true;
}

static bool enqueue(struct walk *walk, struct capture_object object)
{
    if (walk->queued == walk->capture->queue_capacity)
        walk->capture->overflowed = true;
    else
        walk->capture->queue[walk->queued++] = object;
    return !walk->capture->overflowed;
}

// Adds as many of the source's objects as the budget allows, and returns the link to them.
static uint32_t add_piece(struct walk *walk, const struct table_layout *layout,
                          const struct source *source)
{
    struct capture *capture = walk->capture;
    uint32_t count = source->count != 0;
    if (source->count > 1 && walk->budget > layout->cost)
        count = (uint32_t)smaller(source->count, walk->budget / layout->cost);
    struct record_piece *piece = claim(capture, sizeof(*piece));
    uint8_t *packed = claim(capture, (uint64_t)count * layout->packed_size);
    claim(capture, (uint64_t)count * layout->pointer_count * sizeof(uint32_t));
    if (capture->overflowed)
        return LINK_UNREADABLE;
    if (!pack(capture, layout, source, count, packed)) {
        capture->next = (uint8_t *)piece;
        return LINK_UNREADABLE;
    }
    *piece = (struct record_piece){ count, (uint32_t)smaller(layout->cost, walk->budget) };
    walk->budget -= count * piece->budget;
    uint32_t depth = source->parent ? source->parent->depth + 1 : 0;
    if (layout->pointer_count &&
        !enqueue(walk, (struct capture_object){ layout, packed, source->address, count, depth,
                                                source->parent }))
        return LINK_UNREADABLE;
    return LINK_FIRST_PIECE + (uint32_t)((uint8_t *)piece - walk->start);
}

// Copies up to `limit` bytes, and returns how many came before a NUL or an unreadable page.
static uint64_t copy_text(const struct capture *capture, uint64_t address, uint8_t *out,
                          uint64_t limit, bool *ended)
{
    uint64_t size = 0;
    while (size < limit) {
        // An aligned chunk never reaches into a page that the string does not.
        uint64_t end = smaller(limit, size + TEXT_CHUNK - (address + size) % TEXT_CHUNK);
        if (!read_trusted(capture, address + size, out + size, end - size))
            break;
        for (; size < end; size++) {
            if (!out[size]) {
                *ended = true;
                return size;
            }
        }
    }
    return size;
}

static uint32_t add_text(struct walk *walk, uint64_t address)
{
    struct capture *capture = walk->capture;
    uint64_t most = walk->limits->text;
    uint64_t limit = smaller(extent_at(capture, address), most + 1);
    struct record_text *text = claim(capture, sizeof(*text) + limit + 8);
    if (!text)
        return LINK_UNREADABLE;
    bool ended = false;
    uint8_t *bytes = (uint8_t *)(text + 1);
    uint64_t size = copy_text(capture, address, bytes, limit, &ended);
    if (!size && !ended) {
        capture->next = (uint8_t *)text;
        return LINK_UNREADABLE;
    }
    text->end = ended ? TEXT_WHOLE : size > most ? TEXT_TOO_LONG : TEXT_RUNS_OUT;
    text->size = (uint32_t)smaller(size, most);
    *(loose_word *)(bytes + text->size) = 0;
    capture->next = bytes + RECORD_PADDED(text->size);
    return LINK_FIRST_PIECE + (uint32_t)((uint8_t *)text - walk->start);
}

static bool is_readable(const struct capture *capture, const struct table_layout *layout,
                        const struct source *source)
{
    uint64_t size;
    return !__builtin_mul_overflow(source->count, layout->size, &size) &&
           extent_at(capture, source->address) >= size;
}

static uint32_t follow(struct walk *walk, table_ref target, const struct source *source)
{
    if (!source->address || !target || !walk->limits->depth)
        return LINK_NOT_FOLLOWED;
    if (target == TABLE_TEXT)
        return add_text(walk, source->address);
    if (source->parent->depth >= walk->limits->depth)
        return LINK_NOT_FOLLOWED;
    const struct table_layout *layout = table_at(walk->capture, target);
    for (const struct capture_object *above = source->parent; above; above = above->parent)
        if (above->address == source->address && above->layout == layout)
            return LINK_CYCLE;
    if (!walk->budget)
        return LINK_NO_BUDGET;
    if (!is_readable(walk->capture, layout, source))
        return LINK_UNREADABLE;
    return add_piece(walk, layout, source);
}

// Takes the pointers from the copy: another thread may have changed the original since.
static void follow_pointers(struct walk *walk, const struct capture_object *object,
                            uint64_t target_count)
{
    const struct table_layout *layout = object->layout;
    const struct table_pointer *pointers = table_at(walk->capture, layout->pointers);
    const uint8_t *packed = object->packed;
    loose_half *link = (loose_half *)(object->packed +
                                      RECORD_PADDED((uint64_t)object->count * layout->packed_size));
    for (uint32_t i = 0; i < object->count; i++, packed += layout->packed_size) {
        for (uint32_t k = 0; k < layout->pointer_count; k++) {
            struct source source = { .address =
                                         *(const loose_word *)(packed + pointers[k].packed_at),
                                     .count = target_count,
                                     .parent = object };
            *link++ = follow(walk, pointers[k].target, &source);
        }
    }
}

// Stores the dimensions and multiplies them. A product that overflows is never readable.
static uint64_t add_dimensions(struct capture *capture, const struct program_result *place)
{
    uint64_t product = 1;
    uint64_t *out = claim(capture, place->dimension_count * sizeof(*out));
    for (uint32_t i = 0; out && i < place->dimension_count; i++) {
        out[i] = place->dimensions[i];
        if (__builtin_mul_overflow(product, out[i], &product))
            product = UINT64_MAX;
    }
    return product;
}

static enum record_state walk_variable(struct capture *capture,
                                       const struct table_variable *variable, uint64_t *address)
{
    struct walk walk = { capture, table_at(capture, 0), capture->next, variable->budget, 0 };
    const struct table_layout *layout = table_at(capture, variable->layout);
    struct source source = { .address = *address, .count = 1 };
    struct program_result place;
    uint64_t target_count = 1;
    if (variable->kind == VARIABLE_PROGRAM) {
        if (!program_run(capture, variable->program, &place))
            return RECORD_UNREADABLE;
        *address = source.address = place.address;
        source.assembled = place.size ? place.bytes : NULL;
        *(variable->points_to_dimensions ? &target_count : &source.count) =
            add_dimensions(capture, &place);
        if (source.assembled ? source.count != 1 || place.size < layout->size
                             : !is_readable(capture, layout, &source))
            return RECORD_UNREADABLE;
    }
    if (add_piece(&walk, layout, &source) < LINK_FIRST_PIECE)
        return RECORD_UNREADABLE;
    for (size_t i = 0; i < walk.queued; i++)
        follow_pointers(&walk, &capture->queue[i], i ? 1 : target_count);
    return RECORD_PRESENT;
}

static enum record_state copy_flat(struct capture *capture, const struct table_variable *variable,
                                   uint64_t address)
{
    struct record_piece *piece = claim(capture, sizeof(*piece) + variable->flat_size);
    if (!piece || !read_trusted(capture, address, piece + 1, variable->flat_size))
        return RECORD_UNREADABLE;
    *piece = (struct record_piece){ 1, variable->budget };
    return RECORD_PRESENT;
}

static void capture_variable(struct capture *capture, const struct table_variable *variable)
{
    struct record_variable *out = claim(capture, sizeof(*out));
    if (!out)
        return;
    uint64_t address = capture->registers[variable->base] + (uint64_t)variable->offset;
    enum record_state state = RECORD_ABSENT;
    if (variable->kind == VARIABLE_FLAT)
        state = copy_flat(capture, variable, address);
    else if (variable->kind != VARIABLE_ABSENT)
        state = walk_variable(capture, variable, &address);
    if (state != RECORD_PRESENT)
        capture->next = (uint8_t *)(out + 1);
    *out = (struct record_variable){ state == RECORD_PRESENT ? address : 0,
                                     (uint32_t)(capture->next - (uint8_t *)(out + 1)), state };
}

bool capture_output(struct capture *capture)
{
    struct stdio_pending pending;
    if (!capture->stdout_file || !read_trusted(capture, capture->stdout_file + STDIO_PENDING_OFFSET,
                                               &pending, sizeof(pending)))
        return false;
    uint64_t seen = capture->stdout_seen;
    if (pending.end == seen || pending.end < pending.start)
        return false;
    uint64_t start = seen > pending.start && seen < pending.end ? seen : pending.start;
    uint64_t size = pending.end - start;
    if (extent_at(capture, start) < size)
        return false;
    struct record_output *output = claim(capture, sizeof(*output) + size);
    if (!output)
        return false;
    if (!read_trusted(capture, start, output + 1, size))
        size = 0;
    *output = (struct record_output){ pending.end, size };
    capture->next = (uint8_t *)(output + 1) + RECORD_PADDED(size);
    capture->stdout_seen = pending.end;
    return true;
}

static uint64_t frame_address(const struct capture *capture, const struct table_site *site)
{
    if (!site->cfa_program)
        return capture->registers[site->cfa_base] + (uint64_t)site->cfa_offset;
    struct program_result result;
    return program_run(capture, site->cfa_program, &result) ? result.address : 0;
}

void capture_site(struct capture *capture, table_ref site_ref)
{
    const struct table_site *site = table_at(capture, site_ref);
    struct record_header *header = claim(capture, sizeof(*header));
    if (!header)
        return;
    capture->registers[TABLE_ZERO] = 0;
    capture->registers[TABLE_CFA] = frame_address(capture, site);
    bool has_output = capture_output(capture);
    const table_ref *variables = table_at(capture, site->variables);
    for (uint32_t i = 0; i < site->variable_count && !capture->overflowed; i++)
        capture_variable(capture, table_at(capture, variables[i]));
    *header = (struct record_header){ .size = (uint32_t)(capture->next - (uint8_t *)header),
                                      .site = site->number,
                                      .has_output = has_output,
                                      .cfa = capture->registers[TABLE_CFA] };
}
