#include "run/objects.h"

#include "base/alloc.h"
#include "model/absence.h"
#include "values/decode/scalars.h"
#include "values/walk/collection.h"
#include "values/walk/walk.h"

enum { DEEPEST_MEMBER = 32, OFFSET_TO_TOP = 16 };

static struct run_object moved(struct run_object whole, struct debug_type *type, uint64_t offset)
{
    whole.type = type;
    whole.address += whole.address ? offset : 0;
    whole.bytes = whole.bytes ? whole.bytes + offset : NULL;
    whole.gaps = whole.gaps ? whole.gaps + MIN(offset, MOST_ASSEMBLED) : NULL;
    whole.bits = NULL;
    return whole;
}

struct run_object object_part(struct run_object whole, const struct debug_member *member)
{
    struct run_object part = moved(whole, member->type, member->offset);
    part.bits = member->bit_size ? member : NULL;
    return part;
}

struct run_object object_unwrapped(struct run_object object)
{
    while (style_of(object.type) == VIEW_WRAPPER)
        object = object_part(object, object.type->members);
    return object;
}

static enum object_fault fault_of_unknown(struct object_reader *reader,
                                          const struct run_object *object, uint64_t size)
{
    const struct run_memory *memory = &reader->variables->replay->memory;
    uint64_t address = object->address;
    if (object->is_in_variable && memory->way.is_whole && !object->type->is_const &&
        !special_is_open(&memory->special, address, address + size))
        return OBJECT_IS_UNSET;
    return ranges_extent(&memory->mappings, address) < size ? OBJECT_IS_UNMAPPED
                                                            : OBJECT_IS_UNRECORDED;
}

static enum object_fault read_memory(struct object_reader *reader, const struct run_object *object,
                                     void *out, uint64_t size)
{
    struct run_memory *memory = &reader->variables->replay->memory;
    const struct readable_range range = { object->address, object->address + size };
    if (range.end < range.start || range.end > -(uint64_t)LOG_PAGE_SIZE)
        return OBJECT_IS_UNMAPPED;
    if (reader->reads)
        vector_push(reader->reads, range);
    if (run_memory_is_stale(memory, range.start, size))
        return OBJECT_IS_OPTIMISED_OUT;
    if (run_memory_read(memory, range.start, out, size) &&
        (object->is_shown ||
         (memory->way.is_whole && !special_is_open(&memory->special, range.start, range.end))))
        return OBJECT_IS_SOUND;
    enum certainty certainty = variables_certainty(reader->variables, range.start, size);
    if (certainty == BYTES_LAST_SEEN)
        reader->doubted = range;
    return certainty == BYTES_UNKNOWN ? fault_of_unknown(reader, object, size)
           : certainty == BYTES_UNSET ? OBJECT_IS_UNSET
                                      : OBJECT_IS_SOUND;
}

enum object_fault object_read(struct object_reader *reader, const struct run_object *object,
                              void *out, uint64_t size)
{
    static const enum object_fault faults[] = {
        [PLACE_ABSENT] = OBJECT_IS_OPTIMISED_OUT, [PLACE_UNREADABLE] = OBJECT_IS_UNRECORDED,
        [PLACE_UNSET] = OBJECT_IS_UNSET,          [PLACE_GARBAGE] = OBJECT_IS_UNSET,
        [PLACE_LOST] = OBJECT_IS_UNRECORDED,
    };
    if (object->state != PLACE_PRESENT)
        return faults[object->state];
    for (size_t i = 0; object->gaps && i < MIN(size, MOST_ASSEMBLED); i++)
        if (object->gaps[i])
            return OBJECT_IS_OPTIMISED_OUT;
    if (object->address)
        return read_memory(reader, object, out, size);
    if (!object->bytes)
        return OBJECT_IS_UNRECORDED;
    memcpy(out, object->bytes, size);
    return OBJECT_IS_SOUND;
}

static enum object_fault read_word(struct object_reader *reader, struct run_object object,
                                   uint64_t *word)
{
    return object.address || object.type->size >= sizeof(*word)
               ? object_read(reader, &object, word, sizeof(*word))
               : OBJECT_IS_INVALID;
}

static const struct region_fact *region_at(struct object_reader *reader, uint64_t address)
{
    struct run_memory *memory = &reader->variables->replay->memory;
    const struct page *page;
    const struct region_fact *region = run_memory_region(memory, address, &page);
    // In the near way, what an earlier step logged of a frame may long be false.
    return region && (memory->way.is_whole || !region_is_on_stack(region->kind)) ? region : NULL;
}

enum object_fault object_at(struct object_reader *reader, struct debug_type *type, uint64_t address,
                            struct run_object *ret)
{
    const struct region_fact *region = region_at(reader, address);
    if (address < LOG_PAGE_SIZE)
        return OBJECT_IS_BEHIND_NULL;
    if (region && region_is_gone(region->kind)) {
        reader->gone = region;
        return OBJECT_IS_GONE;
    }
    if (!ranges_extent(&reader->variables->replay->memory.mappings, address))
        return OBJECT_IS_UNMAPPED;
    *ret = (struct run_object){ type, .address = address };
    return OBJECT_IS_SOUND;
}

uint64_t object_count_at(struct object_reader *reader, const struct debug_type *type,
                         uint64_t address)
{
    const struct region_fact *region = type->size ? region_at(reader, address) : NULL;
    return region && !region_is_gone(region->kind) ? (region->end - address) / type->size : 0;
}

// So far before where the object's vtable pointer points.
static enum object_fault read_from_vtable(struct object_reader *reader, struct run_object object,
                                          uint64_t distance, uint64_t *vtable, uint64_t *word)
{
    enum object_fault fault =
        object.address ? read_word(reader, object, vtable) : OBJECT_IS_INVALID;
    return fault
               ? fault
               : read_word(reader,
                           (struct run_object){ object.type, .address = *vtable - distance }, word);
}

enum object_fault object_take_own(struct object_reader *reader, struct run_object *object,
                                  size_t index)
{
    const struct debug_member *member = &object->type->members[index];
    uint64_t vtable, offset = 0;
    enum object_fault fault =
        member->virtual_slot
            ? read_from_vtable(reader, *object, member->virtual_slot, &vtable, &offset)
            : OBJECT_IS_SOUND;
    if (!fault)
        *object = member->virtual_slot ? moved(*object, member->type, offset)
                                       : object_part(*object, member);
    return fault;
}

enum object_fault object_take_variant(struct object_reader *reader, struct run_object *object,
                                      const char **name)
{
    const struct debug_member *tag = object->type->tag;
    uint8_t bytes[2 * sizeof(uint64_t)] = { 0 };
    struct run_object part = tag ? object_part(*object, tag) : *object;
    enum object_fault fault =
        tag ? object_read(reader, &part, bytes, MIN(tag->type->size, sizeof(bytes)))
            : OBJECT_IS_SOUND;
    const struct debug_member *variant = fault ? NULL : variant_for(object->type, bytes);
    if (!variant)
        return fault ? fault : OBJECT_IS_INVALID;
    *object = object_part(*object, variant);
    *name = variant->name ? variant->name : "";
    return OBJECT_IS_SOUND;
}

void object_take_derived(struct object_reader *reader, struct run_object *object)
{
    uint64_t vtable, offset;
    struct debug_type *type =
        object->type->is_polymorphic && !object->is_in_variable &&
                !read_from_vtable(reader, *object, OFFSET_TO_TOP, &vtable, &offset)
            ? schema_derived(reader->variables->replay->schema, object->type, vtable)
            : NULL;
    if (type)
        *object = moved(*object, type, offset);
}

static enum object_fault find_member(struct object_reader *reader, struct run_object *object,
                                     const char *name, unsigned depth)
{
    struct run_object whole = object_unwrapped(*object);
    const char *variant;
    enum object_fault fault = OBJECT_HAS_NO_SUCH_PART;
    if (!type_has_members(whole.type) || depth == DEEPEST_MEMBER)
        return fault;
    if (whole.type->kind == DEBUG_VARIANT) {
        if (!(fault = object_take_variant(reader, &whole, &variant)) && strcmp(variant, name) != 0)
            fault = find_member(reader, &whole, name, depth + 1);
        *object = fault ? *object : whole;
        return fault;
    }
    for (size_t i = 0; i < whole.type->member_count; i++)
        if (whole.type->members[i].name && strcmp(whole.type->members[i].name, name) == 0) {
            *object = (fault = object_take_own(reader, &whole, i)) ? *object : whole;
            return fault;
        }
    for (size_t i = 0; fault == OBJECT_HAS_NO_SUCH_PART && i < whole.type->member_count; i++) {
        struct run_object part = whole;
        if ((!whole.type->members[i].name || whole.type->members[i].is_base) &&
            !(fault = object_take_own(reader, &part, i)) &&
            !(fault = find_member(reader, &part, name, depth + 1)))
            *object = part;
    }
    return fault;
}

enum object_fault object_take_member(struct object_reader *reader, struct run_object *object,
                                     const char *name)
{
    enum object_fault fault = find_member(reader, object, name, 0);
    struct run_object derived = *object;
    if (fault != OBJECT_HAS_NO_SUCH_PART)
        return fault;
    object_take_derived(reader, &derived);
    if (derived.type != object->type && !(fault = find_member(reader, &derived, name, 0)))
        *object = derived;
    return fault;
}

struct open_container {
    struct object_reader *reader;
    struct debug_type *type;
    enum object_fault fault;
    struct walker walker;
    struct collection elements;
};

static bool read_link(void *context, uint64_t address, void *out, size_t size)
{
    struct open_container *self = context;
    const struct run_object link = { self->type, .address = address };
    self->fault = self->fault ? self->fault : object_read(self->reader, &link, out, size);
    return !self->fault;
}

static uint64_t extent_of_link(void *context, uint64_t address)
{
    const struct open_container *self = context;
    return ranges_extent(&self->reader->variables->replay->memory.mappings, address);
}

// A short string keeps its text in the place of its capacity, which may so be unset in part.
static enum object_fault open_container(struct object_reader *reader, struct run_object object,
                                        struct open_container *self)
{
    static const struct table_header limits = { .text = MOST_LOG_TEXT };
    const struct table_container *container = &view_of(object.type)->container;
    uint8_t *bytes = arena_zeroed(reader->arena, object.type->size, 1);
    *self = (struct open_container){ reader, object.type,
                                     .walker = { (const uint8_t *)&limits, .read = read_link,
                                                 .context = self, .extent = extent_of_link } };
    for (size_t i = 0; !self->fault && i < COUNT_OF(container->at); i++) {
        struct run_object word = moved(object, object.type, container->at[i]);
        self->fault = object_read(reader, &word, bytes + container->at[i], sizeof(uint64_t));
        self->fault = i > 1 && self->fault == OBJECT_IS_UNSET ? OBJECT_IS_SOUND : self->fault;
    }
    bool is_open =
        !self->fault && collection_open(&self->walker, container, bytes, &self->elements);
    return self->fault ? self->fault : is_open ? OBJECT_IS_SOUND : OBJECT_IS_INVALID;
}

static enum object_fault take_from_container(struct object_reader *reader,
                                             struct run_object *object, uint64_t index)
{
    struct open_container self;
    struct debug_type *element = object->type->element;
    enum object_fault fault = open_container(reader, *object, &self);
    if (fault || index >= self.elements.length)
        return fault ? fault : OBJECT_IS_OUT_OF_RANGE;
    uint64_t address = self.elements.data + index * self.elements.container->stride;
    uint8_t *assembled = arena_zeroed(reader->arena, MOST_ELEMENT_BYTES, 1);
    bool is_assembled = false;
    for (uint64_t i = 0; !self.elements.is_in_a_row && i <= index; i++) {
        address = collection_next(&self.walker, &self.elements, assembled, &is_assembled);
        if (self.fault || (!address && !is_assembled) || i == MOST_LOG_ELEMENTS)
            return self.fault ? self.fault : OBJECT_IS_INVALID;
    }
    if (!is_assembled)
        return object_at(reader, element, address, object);
    *object = (struct run_object){ element, .bytes = assembled };
    return element->size > MOST_ELEMENT_BYTES ? OBJECT_IS_INVALID : OBJECT_IS_SOUND;
}

enum object_fault object_length(struct object_reader *reader, struct run_object object,
                                uint64_t *ret)
{
    object = object_unwrapped(object);
    const struct debug_type *type = object.type;
    struct open_container container;
    enum object_fault fault = OBJECT_IS_SOUND;
    uint64_t target;
    if (type->kind == DEBUG_ARRAY)
        *ret = type->size ? type->count : object_count_at(reader, type->element, object.address);
    else if (type->kind == DEBUG_CONTAINER && !(fault = open_container(reader, object, &container)))
        *ret = container.elements.length;
    else if (type->kind == DEBUG_POINTER && !(fault = read_word(reader, object, &target)))
        *ret = type->points_to_one ? 1 : MAX(1, object_count_at(reader, type->element, target));
    else if (!fault)
        return OBJECT_HAS_NO_SUCH_PART;
    return fault;
}

enum object_fault object_take_element(struct object_reader *reader, struct run_object *object,
                                      int64_t index)
{
    struct run_object whole = object_unwrapped(*object);
    const struct debug_type *type = whole.type;
    uint64_t start = whole.address;
    enum object_fault fault = OBJECT_IS_SOUND;
    if (type->kind == DEBUG_CONTAINER) {
        *object = (fault = take_from_container(reader, &whole, (uint64_t)index)) ? *object : whole;
        return fault;
    }
    if (type->kind != DEBUG_ARRAY && type->kind != DEBUG_POINTER)
        return OBJECT_HAS_NO_SUCH_PART;
    uint64_t offset = (uint64_t)index * type->element->size;
    if (type->kind == DEBUG_ARRAY && (uint64_t)index < type->count) {
        *object = moved(whole, type->element, offset);
        return fault;
    }
    if (type->kind == DEBUG_POINTER && (fault = read_word(reader, whole, &start)))
        return fault;
    if (!start)
        return type->kind == DEBUG_POINTER ? OBJECT_IS_BEHIND_NULL : OBJECT_IS_OUT_OF_RANGE;
    return object_at(reader, type->element, start + offset, object);
}

static const struct value *value_of_bits(struct object_reader *reader,
                                         const struct run_object *object)
{
    uint8_t bytes[2 * sizeof(uint64_t) + 1];
    const struct run_object zero = { object->type, .bytes = (uint8_t[sizeof(bytes)]){ 0 } };
    struct value *value = ARENA_NEW(reader->arena, struct value);
    uint64_t size = MIN(member_bit_bytes(object->bits), sizeof(bytes));
    enum object_fault fault = object_read(reader, object, bytes, size);
    value->type = object->type->size < sizeof(bytes) ? object_value(reader, &zero)->type : NULL;
    if (fault == OBJECT_IS_UNSET)
        value_set_absent(value, ABSENCE_UNSET, UNSET_TEXT);
    else if (fault == OBJECT_IS_OPTIMISED_OUT)
        value_set_text(value, VALUE_ERROR, OPTIMIZED_OUT);
    else if (fault)
        value_set_absent(value, ABSENCE_UNRECORDED, UNRECORDED_TEXT);
    else
        scalar_read_bits(reader->arena, object->bits, bytes, value);
    return value;
}

const struct value *object_value(struct object_reader *reader, const struct run_object *object)
{
    if (object->bits)
        return value_of_bits(reader, object);
    const struct stored_variable variable = { { LOOSE_VARIABLE, "", .may_be_optimised_out = true,
                                                .gaps = object->gaps },
                                              object->type,
                                              .is_readable = true };
    const struct variable_place place = { object->address, object->state,
                                          object->bytes ? (uint32_t)object->type->size : 0,
                                          object->bytes };
    return variables_read_marked(reader->variables, &variable, &place).value;
}
