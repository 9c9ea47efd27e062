#include "dwarf/functions/inlined_call.h"

#include "dwarf/functions/compiler_made.h"
#include "dwarf/lines/unit_lines.h"
#include "dwarf/locations/address_list.h"
#include "dwarf/types/type_reader.h"

// gcc lets a function call its split-off part from the place of its own name.
static bool is_split_part(const struct die *die, const struct die *caller)
{
    uint64_t origin = die_attribute(die, DW_AT_abstract_origin).number;
    return die->unit->is_from_gcc && origin &&
           origin == die_attribute(caller, DW_AT_abstract_origin).number &&
           die_attribute(die, DW_AT_call_line).number ==
               die_inherited(die, DW_AT_decl_line).number &&
           die_attribute(die, DW_AT_call_column).number ==
               die_inherited(die, DW_AT_decl_column).number;
}

// As from the body of a macro in Rust. The numbers of different units cannot be compared.
static bool is_called_from_other_file(const struct die *die, const struct die *caller)
{
    struct attribute own = die_inherited(caller, DW_AT_decl_file);
    return own.kind == ATTRIBUTE_CONSTANT && own.unit == die->unit &&
           own.number != die_attribute(die, DW_AT_call_file).number;
}

const struct inlined_call *read_inlined_call(const struct die *die, const struct die *caller,
                                             uint32_t index)
{
    struct attribute entry = die_attribute(die, DW_AT_entry_pc);
    struct inlined_call call = {
        .index = index,
        .path = die_declaration_path(die),
        .line = (uint32_t)die_inherited(die, DW_AT_decl_line).number,
        .call_path = die_declaration_path(caller),
        .call_line = (uint32_t)die_attribute(die, DW_AT_call_line).number,
        .entry = entry.kind == ATTRIBUTE_ADDRESS ? entry.number : 0,
        .entry_view = (uint32_t)die_attribute(die, DW_AT_GNU_entry_view).number,
        .result = die_result_type(die),
        .is_compiler_made = die_is_compiler_made(die),
        .is_split_part = is_split_part(die, caller),
    };
    if (is_called_from_other_file(die, caller))
        call.call_line = 0;
    return arena_copy(&die->unit->reader->arena, &call, sizeof(call));
}

void read_scope_points(const struct die *die, struct debug_scope *scope)
{
    if (!die->unit->is_from_gcc)
        return;
    VECTOR(uint64_t) points = { 0 };
    struct attribute ranges = die_attribute(die, DW_AT_ranges);
    if (attribute_is_list(ranges)) {
        struct address_list list = address_list_open(ranges, LIST_OF_RANGES);
        for (struct list_entry entry; address_list_next(&list, &entry);)
            if (entry.range.start == entry.range.end)
                vector_push(&points, entry.range.start);
    }
    struct attribute start = die_attribute(die, DW_AT_entry_pc);
    if (start.kind != ATTRIBUTE_ADDRESS && !scope->range_count)
        start = die_attribute(die, DW_AT_low_pc);
    if (start.kind == ATTRIBUTE_ADDRESS)
        vector_push(&points, start.number);
    scope->points = READER_KEEP(die->unit->reader, &points);
    scope->point_count = points.count;
    vector_free(&points);
}
