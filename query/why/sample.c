#include "query/why/sample.h"

#include "base/alloc.h"
#include "base/c_spelling.h"
#include "model/absence.h"
#include "query/writes.h"

const char *shown_value(struct evaluator *evaluator, const struct operand *operand,
                        const struct value_style *style, struct arena *arena)
{
    AUTO_BUFFER struct buffer text = { 0 };
    const struct value *value = operand_value(evaluator, operand);
    if (value)
        value_text_styled(&text, value_last_seen(value) ? value_last_seen(value) : value, style);
    return arena_string(arena, buffer_string(&text));
}

// What is unset reads as zeros.
static bool read_start(struct evaluator *evaluator, const struct run_object *object, uint8_t *out,
                       uint64_t size)
{
    enum object_fault fault = object_read(&evaluator->reader, object, out, size);
    return !fault ||
           (object->address && object->state == PLACE_PRESENT && fault == OBJECT_IS_UNSET);
}

static void add_range(void *list, struct extent_in_memory extent)
{
    vector_push((range_list *)list,
                (struct readable_range){ extent.address, extent.address + extent.size });
}

// A string or a container is shown with its contents, so a write to those is a write to it.
static void watch_contents(struct sample *sample, const struct value *value, struct arena *arena)
{
    if (!value)
        return;
    range_list parts = { 0 };
    vector_push(&parts, sample->watch.range);
    struct located at = { value, sample->object.address, NULL };
    sample->has_unplaced_parts = !located_is_placed(at);
    located_visit_extents(at, &(struct extent_visitor){ add_range, &parts, false });
    ranges_tidy(&parts);
    sample->watch.parts.items = arena_copy(arena, parts.items, parts.count * sizeof(*parts.items));
    sample->watch.parts.count = parts.count;
    vector_free(&parts);
}

void sample_take(struct sample *ret, struct evaluator *evaluator, const struct operand *operand,
                 const char *text, struct run *reader, const struct value_style *style,
                 struct arena *arena)
{
    const struct run_object *object = &operand->object;
    struct operand number = *operand;
    *ret = (struct sample){ text,
                            shown_value(evaluator, operand, style, arena),
                            { object->type, object->address, .bits = object->bits },
                            .is_whole = run_state(evaluator->run)->memory.way.is_whole,
                            .scope = evaluator->scope };
    ret->is_unset = strcmp(ret->value, UNSET_TEXT) == 0;
    if (type_is_number(object_unwrapped(*object).type) &&
        operand_to_number(evaluator, &number, &(struct expr){ 0 }))
        ret->number = number.number;
    else if (read_start(evaluator, object, ret->bytes, MIN(object->type->size, SAMPLED_BYTES)))
        ret->size = MIN(object->type->size, SAMPLED_BYTES);
    if (ret->number.type)
        number_write(ret->number, ret->bytes);
    if (!object->address)
        return;
    ret->watch = change_watch_begin(evaluator->run, object, reader);
    if (!ret->number.type)
        watch_contents(ret, operand_value(evaluator, operand), arena);
}

bool sample_equals(const struct sample *sample, struct evaluator *evaluator, struct operand operand)
{
    uint8_t bytes[SAMPLED_BYTES];
    if (!sample->number.type)
        return operand.kind == OPERAND_OBJECT && sample->size &&
               operand.object.type->size >= sample->size &&
               read_start(evaluator, &operand.object, bytes, sample->size) &&
               memcmp(bytes, sample->bytes, sample->size) == 0;
    if (!operand_to_number(evaluator, &operand, &(struct expr){ 0 }))
        return false;
    number_write(number_cast(operand.number, sample->number.type), bytes);
    return memcmp(bytes, sample->bytes, sample->number.type->size) == 0;
}

void sample_narrow(struct sample *sample, struct readable_range range, struct debug_type *type)
{
    uint64_t offset = range.start - sample->object.address, size = range.end - range.start;
    bool is_sampled =
        offset < sample->size || (sample->number.type && offset + size <= NUMBER_BYTES);
    sample->size = !is_sampled ? 0 : sample->number.type ? size : MIN(size, sample->size - offset);
    memmove(sample->bytes, sample->bytes + (is_sampled ? offset : 0), sample->size);
    sample->object = (struct run_object){ type, .address = range.start };
    sample->number = type_is_number(type) && sample->size == type->size
                         ? number_read(type, NULL, sample->bytes)
                         : (struct number){ 0 };
}

static bool is_like(const struct run_object *a, const struct run_object *b)
{
    return a->type->size == b->type->size && a->type->kind == b->type->kind &&
           (a->bits && b->bits ? a->bits->bit_offset == b->bits->bit_offset : a->bits == b->bits);
}

bool sample_find_part(const struct sample *sample, struct run_object *object, uint64_t offset,
                      struct buffer *text)
{
    const struct debug_type *type = object->type;
    if (!offset && is_like(object, &sample->object))
        return true;
    bool is_array = type->kind == DEBUG_ARRAY && type->element->size && offset < type->size;
    int64_t index = is_array ? (int64_t)(offset / type->element->size) : 0;
    for (size_t i = 0; i < (is_array ? 1 : type->member_count); i++) {
        const struct debug_member *member =
            is_array ? &(struct debug_member){ .type = type->element,
                                               (uint64_t)index * type->element->size }
                     : &type->members[i];
        if (member->virtual_slot || offset - member->offset >= member->type->size)
            continue;
        struct run_object part = object_part(*object, member);
        AUTO_BUFFER struct buffer longer = { 0 };
        buffer_add(&longer, text->bytes, text->size);
        if (is_array)
            c_spell_index(&longer, &index);
        else if (member->name && !member->is_base && style_of(type) != VIEW_WRAPPER)
            c_spell_member(&longer, member->name);
        if (sample_find_part(sample, &part, offset - member->offset, &longer)) {
            *object = part;
            text->size = 0;
            buffer_add(text, longer.bytes, longer.size);
            return true;
        }
    }
    return false;
}
