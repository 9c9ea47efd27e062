#include "writer/export/graphery_value.h"

#include "base/alloc.h"
#include "base/utf8.h"
#include "model/extent.h"
#include "model/value_path.h"
#include "writer/export/export.h"
#include "writer/json_text.h"

#define ID_MASK ((UINT64_C(1) << 53) - 1) // JavaScript's integers end there

// A value on the way from a variable to one of its parts.
struct nested_value {
    const struct value *value;
    uint64_t address; // 0 if it is not known
    uint64_t id;
    uint64_t first_index; // of a list that is the rest of a block
    const char *color;
    const struct nested_value *enclosing;
    struct graphery_accesses *accesses; // NULL inside one of them
};

static uint64_t derived_id(uint64_t from, uint64_t salt)
{
    uint64_t bits = from * UINT64_C(0x9E3779B97F4A7C15) + salt + 1;
    bits = (bits ^ bits >> 32) * UINT64_C(0xD6E8FEB86659FD93);
    return (bits ^ bits >> 32) & ID_MASK;
}

// An object is the same however it is reached. Its type sets it apart from its first member.
static void identify_by_address(struct nested_value *nested)
{
    if (nested->address && nested->value->type)
        nested->id = derived_id(nested->address, nested->value->type->index);
}

// A heap block is one list wherever a pointer enters it, and so is an array and a pointer to it.
static void identify_list(struct nested_value *list, uint64_t block)
{
    const struct type *element = list->value->count ? list->value->items->type : NULL;
    if (!list->address || !element)
        return;
    if (block && block < list->address && element->size)
        list->first_index = (list->address - block) / element->size;
    // No index is that high, so this is not the id of a member of the first element.
    list->id = derived_id(derived_id(block ? block : list->address, element->index), ID_MASK);
}

static void begin_value(struct buffer *out, const char *type, const char *color, uint64_t id)
{
    buffer_format(out, "{\"type\":\"%s\",\"color\":\"%s\"", type, color);
    json_add_number(out, ",\"python_id\":", id);
    json_add_number(out, ",\"pythonId\":", id);
    buffer_add_string(out, ",\"repr\":");
}

static void add_value(struct buffer *out, struct nested_value nested);

static void add_member(struct buffer *out, const struct nested_value *parent, uint32_t index)
{
    struct located item =
        located_item((struct located){ parent->value, parent->address, NULL }, index);
    add_value(out, (struct nested_value){ .value = item.value,
                                          .address = item.address,
                                          .id = derived_id(parent->id, parent->first_index + index),
                                          .color = parent->color,
                                          .enclosing = parent,
                                          .accesses = parent->accesses });
}

static void add_list(struct buffer *out, const struct nested_value *list)
{
    const struct value *value = list->value;
    begin_value(out, "List", list->color, list->id);
    buffer_add_byte(out, '[');
    for (uint32_t i = 0; i < value->count; i++) {
        buffer_add_string(out, i ? "," : "");
        add_member(out, list, i);
    }
    if (value->omitted) {
        buffer_add_string(out, value->count ? "," : "");
        begin_value(out, "Object", list->color,
                    derived_id(list->id, list->first_index + value->count));
        json_add_number(out, "\"... ", value->omitted);
        buffer_add_string(out, " more\"}");
    }
    buffer_add_string(out, "]}");
}

static void add_mapping(struct buffer *out, const struct nested_value *mapping)
{
    const struct value *value = mapping->value;
    begin_value(out, "Mapping", mapping->color, mapping->id);
    buffer_add_byte(out, '[');
    for (uint32_t i = 0; i < value->count; i++) {
        const struct field *field = &value->type->fields[i];
        buffer_add_string(out, i ? ",{\"key\":" : "{\"key\":");
        begin_value(out, "String", mapping->color,
                    derived_id(mapping->id, (uint64_t)value->count + i));
        json_add_string(out, field->name);
        buffer_add_string(out, "},\"value\":");
        add_member(out, mapping, i);
        buffer_add_byte(out, '}');
    }
    buffer_add_string(out, "]}");
}

// Of the enclosing values at the pointer's address, the one of its type, or else the outermost.
static const struct nested_value *cycle_target(const struct nested_value *pointer)
{
    const struct value *value = pointer->value;
    const struct nested_value *found = NULL;
    if (value->kind != VALUE_ADDRESS || !value->address)
        return NULL;
    for (const struct nested_value *each = pointer->enclosing; each; each = each->enclosing) {
        if (each->address != value->address)
            continue;
        if (value->type && each->value->type == value->type->target)
            return each;
        if (value->cut == CUT_CYCLE)
            found = each;
    }
    return found;
}

static const char *scalar_type(const struct value *value)
{
    switch (value->kind) {
    case VALUE_INT:
    case VALUE_BIG_INT:
    case VALUE_FLOAT:
        return "Number";
    case VALUE_STRING:
        return "String";
    case VALUE_NONE:
        return "None";
    default:
        return "Object";
    }
}

static void add_scalar(struct buffer *out, const struct nested_value *scalar)
{
    const struct value *value = scalar->value;
    const struct nested_value *target = cycle_target(scalar);
    begin_value(out, target ? "Ref" : scalar_type(value), scalar->color,
                target ? target->id : scalar->id);
    if (target) {
        buffer_add_string(out, "null");
    } else if (value->kind == VALUE_STRING) {
        buffer_add_byte(out, '"');
        json_add_escaped(out, value->text,
                         value->cut ? utf8_whole_prefix(value->text, value->count) : value->count);
        buffer_add_string(out, value->cut ? "...\"" : "\"");
    } else {
        export_add_value(out, value, 0);
    }
    buffer_add_byte(out, '}');
}

static bool is_written(const struct graphery_accesses *accesses, uint64_t address, uint64_t size)
{
    for (size_t i = 0; address && i < accesses->write_count; i++)
        if (accesses->writes[i].address < address + size &&
            address < accesses->writes[i].address + accesses->writes[i].size)
            return true;
    return false;
}

// An access stands alone, so no `Ref` in it may lead to what encloses it here.
static void note_access(struct nested_value nested)
{
    struct graphery_accesses *accesses = nested.accesses;
    const struct value *value = nested.value;
    if (!accesses || value_has_parts(value) || value->kind == VALUE_ERROR || !value->type)
        return;
    uint64_t address = nested.address;
    if (!is_written(accesses, address, value->type->size)) {
        address = value->kind == VALUE_STRING ? value->address : 0;
        if (!is_written(accesses, address, value->count + 1ULL))
            return;
    }
    if (map_get(&accesses->listed, address))
        return;
    map_put(&accesses->listed, address, accesses);
    buffer_add_string(&accesses->json, accesses->json.size ? "," : "");
    nested.enclosing = NULL;
    nested.accesses = NULL;
    add_value(&accesses->json, nested);
}

// Graphery shows Python, which has no pointers: one that was followed stands for its target.
static void add_value(struct buffer *out, struct nested_value nested)
{
    uint64_t block = 0;
    for (; nested.value->kind == VALUE_REFERENCE; nested.value = nested.value->items) {
        note_access(nested);
        nested.address = nested.value->address;
        block = value_has_extent(nested.value) ? nested.value->block : 0;
    }
    if (nested.value->kind == VALUE_SEQUENCE) {
        identify_list(&nested, block);
        add_list(out, &nested);
    } else if (nested.value->kind == VALUE_STRUCT) {
        identify_by_address(&nested);
        add_mapping(out, &nested);
    } else {
        note_access(nested);
        add_scalar(out, &nested);
    }
}

void graphery_value_json(struct buffer *out, const struct variable *variable, size_t key,
                         struct graphery_accesses *accesses)
{
    static const char *const COLORS[] = { "#D1495B", "#2A7AB0", "#3E9651", "#E08E0B",
                                          "#7B52AB", "#11999E", "#B5651D", "#C2479B",
                                          "#6B7F13", "#3F51B5", "#8C2F39", "#52707D" };
    struct nested_value top = { .id = derived_id(0, key), .color = COLORS[key % COUNT_OF(COLORS)] };
    if (!variable) {
        begin_value(out, "Init", top.color, top.id);
        buffer_add_string(out, "null}");
        return;
    }
    top.accesses = accesses && accesses->write_count ? accesses : NULL;
    top.value = variable->value;
    top.address = variable->address;
    add_value(out, top);
}
