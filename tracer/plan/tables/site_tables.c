#include "tracer/plan/tables/site_tables.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "dwarf/referred.h"
#include "dwarf/types/debug_type.h"
#include "tracer/plan/code/code.h"
#include "tracer/plan/results/result.h"
#include "tracer/plan/tables/entry_values.h"
#include "tracer/plan/tables/lean_sites.h"
#include "tracer/plan/variables/constants.h"
#include "tracer/plan/variables/unset.h"
#include "values/shape/layout.h"

// Adds the lengths of a VLA, or of one that the variable points to.
static void add_dimensions(struct plan *plan, struct locator *locator, struct shape *shape,
                           struct table_variable *table)
{
    table->points_to_dimensions = shape->type->kind == DEBUG_POINTER;
    const struct shape *array =
        table->points_to_dimensions ? shape_target(&plan->shapes, shape) : shape;
    size_t before = locator->operations.count;
    bool had_failed = locator->failed;
    for (; shape_is_dynamic(array); array = array->element) {
        locator_add_dimension(locator, array->type);
        locator->failed |= ++table->dimension_count > MOST_DIMENSIONS;
    }
    if (locator->failed && table->points_to_dimensions) { // the pointer alone is still a value
        locator->operations.count = before;
        locator->failed = had_failed;
        table->dimension_count = 0;
    }
}

// The capture reads an address from such a base without a check. In optimised code, any other
// register may hold garbage, so it does not count.
static bool is_sure_base(const struct site_writer *writer, const struct locator *locator,
                         uint8_t base)
{
    return !locator->function->body->is_optimised || base >= GENERAL_REGISTERS ||
           base == STACK_POINTER || base == writer->cfa_base;
}

static void write_variable(struct site_writer *writer, struct locator *locator, struct shape *shape,
                           struct table_variable *table)
{
    struct plan *plan = writer->plan;
    const struct layout *layout =
        shape_layout(&plan->shapes, shape_static_part(shape), plan->options.limits.depth);
    bool is_flat =
        !layout->table.pointer_count && layout->table.span_count == 1 && !layout->spans->offset;
    bool is_one_word = layout->table.packed_size == sizeof(uint64_t);
    table->layout = layout->ref;
    table->flat_size = layout->table.packed_size;
    if (is_flat && table->flat_size - 1 < sizeof(uint64_t) &&
        locator_is_value(locator, &table->base, &table->offset)) {
        table->kind = VARIABLE_VALUE;
    } else if (locator_is_offset(locator, &table->base, &table->offset) &&
               is_sure_base(writer, locator, table->base)) {
        table->kind = is_flat ? VARIABLE_FLAT : VARIABLE_OFFSET;
    } else {
        table->kind = VARIABLE_PROGRAM;
        table->is_value = shape->type->kind == DEBUG_POINTER && is_one_word &&
                          !table->dimension_count &&
                          locator_is_value(locator, &table->base, &table->offset);
        table->program = locator_store(locator, &plan->tables);
    }
    lean_variable_write(&plan->shapes, shape, table);
}

// `wanted` has the name and the shape, and `locator` says where the variable is.
static void add_variable(struct site_writer *writer, struct variable_plan wanted,
                         struct locator *locator)
{
    struct plan *plan = writer->plan;
    struct variable_spec *spec = &wanted.spec;
    struct table_variable table = { 0 };
    spec->indirections = locator->failed ? 0 : spec->indirections;
    struct shape *captured = variable_captured_shape(&plan->shapes, spec);
    add_dimensions(plan, locator, captured, &table);
    spec->dimension_count = locator->failed ? 0 : table.dimension_count;
    locator->failed |= locator->has_gaps && table.dimension_count;
    table.budget = variable_budget(&plan->shapes, spec);

    AUTO_BUFFER struct buffer key = { 0 };
    uintptr_t identity[] = {
        (uintptr_t)spec->name, spec->shape->index, spec->is_argument,
        wanted.unset_bit,      spec->indirections, spec->may_be_optimised_out
    };
    buffer_add(&key, identity, sizeof(identity));
    if (!locator->failed)
        buffer_add(&key, locator->operations.items,
                   locator->operations.count * sizeof(struct table_operation));
    if (!locator->failed && locator->has_gaps)
        buffer_add(&key, locator->gaps, sizeof(locator->gaps));
    void **slot = text_map_slot(&writer->planned, key.bytes, key.size);
    if (!*slot) {
        if (!locator->failed)
            write_variable(writer, locator, captured, &table);
        if (!locator->failed && !spec->indirections && !spec->dimension_count &&
            table.flat_size == captured->type->size && !captured->plain->layout->code_count)
            spec->plain_size = table.flat_size;
        if (!locator->failed && locator->has_gaps)
            spec->gaps = arena_copy(&plan->arena, locator->gaps, sizeof(locator->gaps));
        if (!locator->failed && !spec->indirections && table.base == TABLE_ZERO &&
            (table.kind == VARIABLE_FLAT || table.kind == VARIABLE_OFFSET))
            spec->static_address = (uint64_t)table.offset;
        spec->index = plan->variable_count++;
        wanted.table = table_add(&plan->tables, &table, sizeof(table));
        *slot = arena_copy(&plan->arena, &wanted, sizeof(wanted));
    }
    vector_push(&writer->variables, *slot);
    locator->operations.count = 0;
    locator->failed = locator->has_gaps = false;
}

// Where the compiler has done away with a pointer but not with its target, this locates the target.
// Returns through how many such pointers.
static uint8_t locate(struct plan *plan, struct locator *locator,
                      const struct debug_variable *variable)
{
    const struct location_list *list = &variable->locations;
    struct debug_type *type = variable->type;
    uint64_t offset = 0;
    uint8_t count = 0;
    for (; !offset && count < MOST_INDIRECTIONS && type->kind == DEBUG_POINTER; count++) {
        const struct location *location = locator_find(locator, list);
        if (!location || location->part_count != 1 || location->parts->kind != PART_POINTER)
            break;
        list = referred_locations(location->parts->target);
        offset = location->parts->offset;
        type = shape_target(&plan->shapes, shapes_add(&plan->shapes, type))->type;
    }
    locator->failed |= count && !type->size;
    locator_add_slice(locator, list, offset, type->size);
    return count;
}

// gcc locates a parameter that it has removed only from the view behind the function's head on.
// No statement has run by then.
static uint32_t view_for(const struct site *site, const struct debug_variable *variable)
{
    const struct function_plan *function = site->function;
    bool is_late = site->address == function->entry && !site->view && !site->inlined &&
                   variable->is_parameter &&
                   !location_at_view(&variable->locations, function->debug->entry, 0);
    return is_late ? 1 : site->view;
}

static bool holds_big_endian(const struct debug_type *type)
{
    for (size_t i = 0; i < type->member_count; i++)
        if (holds_big_endian(type->members[i].type))
            return true;
    return type->is_big_endian || (type->element && holds_big_endian(type->element));
}

// Of a struct that gcc has taken apart, it describes some pieces with their bytes turned round.
static bool has_doubtful_order(const struct locator *locator, const struct debug_type *type)
{
    return !locator->failed && locator->operations.count &&
           vector_last(&locator->operations)->code != CODE_LIES_AT && holds_big_endian(type);
}

static void add_visible(struct site_writer *writer, const struct site *site,
                        struct locator *locator, bool only_arguments)
{
    visible_at_site(site, &writer->visible);
    vector_each(visible, &writer->visible) {
        const struct debug_variable *variable = visible->variable;
        if (only_arguments && !visible->is_argument)
            continue;
        locator->view = view_for(site, variable);
        uint8_t indirections = locate(writer->plan, locator, variable);
        locator->failed |=
            has_doubtful_order(locator, variable->type) ||
            constant_is_doubtful(writer->plan->constants, locator->function, variable);
        if (!indirections)
            stale_bytes_add_variable(&writer->stale, locator, variable->type);
        bool may_be_lost = locator->function->body->is_optimised && !locator->is_too_large;
        struct variable_spec spec = { .name = variable->name,
                                      .shape = shapes_add(&writer->plan->shapes, variable->type),
                                      .indirections = indirections,
                                      .is_argument = visible->is_argument,
                                      .may_be_optimised_out = may_be_lost };
        add_variable(
            writer,
            (struct variable_plan){ spec, .unset_bit = unset_bit_of(locator->function, variable) },
            locator);
    }
}

static void add_result(struct site_writer *writer, struct locator *locator)
{
    struct debug_type *type = locator->function->body->result;
    if (type->kind == DEBUG_VOID)
        return;
    locator_add_result(locator);
    struct variable_spec spec = { .name = "<result>",
                                  .shape = shapes_add(&writer->plan->shapes, type) };
    add_variable(writer, (struct variable_plan){ .spec = spec }, locator);
}

static void write_cfa(struct plan *plan, struct locator *locator, struct table_site *table)
{
    const struct instruction *next = code_instruction_at(locator->function, locator->address);
    if (locator->address == locator->function->entry || (next && next->flow == FLOW_RETURN)) {
        table->cfa_base = STACK_POINTER;
        table->cfa_offset = ENTRY_CFA_OFFSET;
        return;
    }
    locator_add_cfa(locator);
    if (locator->failed) { // built without unwind tables, so with a frame pointer
        table->cfa_base = FRAME_POINTER;
        table->cfa_offset = FRAME_POINTER_CFA_OFFSET;
    } else if (!locator_is_offset(locator, &table->cfa_base, &table->cfa_offset)) {
        table->cfa_program = locator_store(locator, &plan->tables);
    }
    locator->operations.count = 0;
    locator->failed = false;
}

// Neighbouring sites mostly have the same variables, and then share one list.
static void store_variables(struct site_writer *writer, struct site *site, struct table_site *table)
{
    struct plan *plan = writer->plan;
    const struct site *previous = writer->previous;
    size_t count = writer->variables.count, size = count * sizeof(struct variable_plan *);
    site->variable_count = table->variable_count = (uint32_t)count;
    for (size_t i = 0; i < count; i++)
        site->unset_shown |= writer->variables.items[i]->unset_bit;
    if (!count)
        return;
    if (previous && previous->variable_count == count &&
        memcmp(previous->variables, writer->variables.items, size) == 0) {
        site->variables = previous->variables;
        table->variables =
            ((struct table_site *)table_get(&plan->tables, previous->table))->variables;
        return;
    }
    AUTO_FREE table_ref *refs = alloc_zeroed(count, sizeof(*refs));
    for (size_t i = 0; i < count; i++)
        refs[i] = writer->variables.items[i]->table;
    site->variables = arena_copy(&plan->arena, writer->variables.items, size);
    table->variables = table_add(&plan->tables, refs, count * sizeof(*refs));
    writer->previous = site;
}

void site_write(struct site_writer *writer, struct site *site, enum site_contents contents,
                const struct io_call *call)
{
    struct plan *plan = writer->plan;
    struct locator locator = { .function = site->function,
                               .address = site->address,
                               .view = site->view,
                               .is_caller = writer->is_caller };
    site->number = (uint32_t)plan->sites.count;
    struct table_site table = { .number = site->number, .may_step = site_may_step(site) };
    write_cfa(plan, &locator, &table);
    writer->cfa_base = table.cfa_base;
    entry_values_add_site(&locator, site, &table);
    writer->variables.count = 0;
    if (contents == SITE_SHOWS_RESULT)
        add_result(writer, &locator);
    else if (contents != SITE_SHOWS_NOTHING)
        add_visible(writer, site, &locator, contents == SITE_SHOWS_ARGUMENTS);
    store_variables(writer, site, &table);
    stale_bytes_write(&writer->stale, site, writer->is_caller, &table);
    table.flags = (locator.needs_vectors ? TABLE_NEEDS_VECTORS : 0) |
                  (call && call->prints ? TABLE_PRINTS : 0);
    table.needs_whole_state = locator.needs_whole_state;
    table.stream = call ? call->stream : 0;
    frame_objects_write(&writer->objects, site, &table);
    lean_site_write(plan, site, &table);
    site->objects = table.objects;
    site->table = table_add_checked(&plan->tables, &table, sizeof(table));
    vector_push(&plan->sites, site);
    locator_free(&locator);
}

void site_writer_free(struct site_writer *writer)
{
    vector_free(&writer->visible);
    frame_objects_free(&writer->objects);
    stale_bytes_free(&writer->stale);
    vector_free(&writer->variables);
    text_map_free(&writer->planned);
}
