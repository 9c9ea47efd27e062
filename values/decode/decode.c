#include "values/decode/decode.h"

#include "model/absence.h"
#include "values/decode/reader.h"

// Most values that change are plain numbers, and these need no more than their bytes.
static bool read_number(const struct value_source *source, const struct variable_spec *variable,
                        struct value *out)
{
    const struct debug_type *type = variable->shape->type;
    if (!variable->shape->is_number || type->kind == DEBUG_COMPLEX || variable->gaps ||
        source->lookups->certainty ||
        source->size != sizeof(struct record_piece) + RECORD_PADDED(type->size))
        return false;
    *out = (struct value){ .type = type_of(source->types, variable->shape) };
    scalar_read(source->arena, type, source->bytes + sizeof(struct record_piece), out);
    return true;
}

// Reads what lies at the variable's place, which is `shape`.
static void read_captured(const struct value_source *source, const struct variable_spec *variable,
                          struct shape *shape, bool follows_nothing, struct value *out)
{
    struct shapes *shapes = source->types->shapes;
    struct value_reader reader = { .source = *source,
                                   .shapes = shapes,
                                   .pieces_left = 2 * shapes->limits.elements + 2,
                                   .gaps = variable->gaps,
                                   .follows_nothing = follows_nothing };
    uint64_t start = variable->dimension_count * sizeof(uint64_t);
    if (start && start <= source->size)
        reader.dimensions = (const uint64_t *)source->bytes;
    if (read_piece(&reader, start, shape, out))
        return;
    reader_begin(&reader, shape, out);
    value_set_text(out, VALUE_ERROR, NOT_CAPTURED);
}

static void read_present(const struct value_source *source, const struct variable_spec *variable,
                         struct value *out)
{
    struct shape *shape = variable->shape;
    for (unsigned i = 0; i < variable->indirections; i++) {
        struct value *target = arena_alloc(source->arena, sizeof(*target));
        const struct type *type = type_of(source->types, shape);
        shape = shape_target(source->types->shapes, shape);
        *out = (struct value){ .kind = VALUE_REFERENCE,
                               .is_mutable = !shape->type->is_const,
                               .count = 1,
                               .type = type,
                               .items = target };
        out = target;
    }
    read_captured(source, variable, shape, false, out);
}

void value_decode(const struct value_source *source, const struct variable_spec *variable,
                  enum place_state state, struct value *out)
{
    if (state == PLACE_PRESENT) {
        if (!read_number(source, variable, out))
            read_present(source, variable, out);
        return;
    }
    *out = (struct value){ .type = type_of(source->types, variable->shape) };
    if (state == PLACE_UNSET || state == PLACE_GARBAGE)
        value_set_absent(out, ABSENCE_UNSET, UNSET_TEXT);
    // What a location is computed from may be gone, as an entry value that was not seen.
    else if (state != PLACE_LOST && variable->may_be_optimised_out)
        value_set_text(out, VALUE_ERROR, OPTIMIZED_OUT);
    else
        value_set_text(out, VALUE_ERROR, state == PLACE_UNREADABLE ? "<unreadable>" : NOT_CAPTURED);
    if (state == PLACE_GARBAGE) {
        struct value *garbage = arena_alloc(source->arena, sizeof(*garbage));
        read_captured(source, variable, variable->shape, true, garbage);
        out->garbage = garbage;
    }
}
