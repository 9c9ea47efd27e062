#include "dwarf/functions/body_reader.h"

#include "base/alloc.h"
#include "dwarf/functions/block_lines.h"
#include "dwarf/functions/compiler_made.h"
#include "dwarf/functions/coroutine.h"
#include "dwarf/functions/scope.h"
#include "dwarf/lines/unit_lines.h"
#include "dwarf/locations/die_location.h"
#include "dwarf/types/type_reader.h"

// clang does not record its options, but describes all calls only when it optimises; gcc always.
static bool is_declared_optimised(const struct die *function)
{
    if (function->unit->is_from_gcc)
        return function->unit->has_optimise_flag;
    return die_has(function, DW_AT_call_all_calls) || die_has(function, DW_AT_GNU_all_call_sites);
}

struct homes {
    size_t in_frame, elsewhere;
};

static void count_homes(const struct debug_scope *scope, struct homes *homes)
{
    for (size_t i = 0; i < scope->variable_count; i++) {
        const struct debug_variable *variable = &scope->variables[i];
        const struct location *only = variable->locations.locations;
        if (!variable->type->size)
            continue;
        if (variable->locations.count == 1 && only->end == UINT64_MAX &&
            location_is_in_memory(only))
            homes->in_frame++;
        else
            homes->elsewhere++;
    }
    for (size_t i = 0; i < scope->child_count; i++)
        count_homes(&scope->children[i], homes);
}

// rustc records no options, and even a debug build has a few lists and constants. But it keeps
// most variables in the frame, which an optimised one does with few.
static void judge_rust(struct function_body *body, bool has_location_list)
{
    struct homes homes = { 0 };
    count_homes(&body->scope, &homes);
    body->is_unoptimised = homes.in_frame > homes.elsewhere;
    body->is_optimised =
        !body->is_unoptimised && (has_location_list || homes.elsewhere > homes.in_frame);
}

static void place_definition(const struct die *die, struct function_body *body)
{
    body->path = die_declaration_path(die);
    body->line = (uint32_t)die_inherited(die, DW_AT_decl_line).number;
    for (size_t i = 0; i < body->row_count && (!body->path || !body->line); i++) {
        body->path = body->rows[i].path;
        body->line = body->rows[i].line;
    }
    if (!body->path)
        body->path = body->unit_path;
    body->line = MAX(body->line, 1);
}

static enum convention convention_of(const struct die *die)
{
    enum { CALLING_CONVENTION_LLVM_WIN64 = 0xc1 };
    const struct unit *unit = die->unit;
    struct attribute stated = die_inherited(die, DW_AT_calling_convention);
    if (stated.number == CALLING_CONVENTION_LLVM_WIN64 && !unit->is_from_gcc &&
        !unit->has_unusual_results && !unit->is_rust)
        return CONVENTION_MICROSOFT;
    if (stated.kind != ATTRIBUTE_ABSENT && stated.number != DW_CC_normal)
        return CONVENTION_OTHER;
    if (unit->has_unusual_results)
        return unit->is_from_gcc ? CONVENTION_SCALARS : CONVENTION_OTHER;
    return unit->is_from_gcc ? CONVENTION_UNSTATED : CONVENTION_USUAL;
}

void read_function_outline(const struct die *die, struct function_body *body)
{
    body->unit_path = unit_path(die->unit);
    place_definition(die, body);
    drop_made_up_parts(die, body);
}

void read_function_body(const struct die *die, struct function_body *body)
{
    struct attribute frame_base = die_attribute(die, DW_AT_frame_base);
    bool has_location_list = read_function_scope(die, body);
    body->unit_path = unit_path(die->unit);
    body->is_from_gcc = die->unit->is_from_gcc;
    body->is_rust = die->unit->is_rust;
    body->is_optimised = has_location_list || is_declared_optimised(die);
    body->is_unoptimised = !body->is_optimised;
    if (body->is_rust)
        judge_rust(body, has_location_list);
    body->is_external = die_inherited(die, DW_AT_external).number != 0;
    body->is_c = die->unit->is_c;
    body->convention = convention_of(die);
    body->result = die_result_type(die);
    coroutine_correct_result(die, body);
    body->frame_base = attribute_as_number(frame_base, 0);
    place_definition(die, body);
    if (body->is_from_gcc && body->is_optimised)
        find_block_lines(body);
    drop_made_up_parts(die, body);
}
