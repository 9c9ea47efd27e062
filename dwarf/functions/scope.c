#include "dwarf/functions/scope.h"

#include "dwarf/data/child_index.h"
#include "dwarf/functions/coroutine.h"
#include "dwarf/functions/inlined_call.h"
#include "dwarf/lines/unit_lines.h"
#include "dwarf/locations/address_list.h"
#include "dwarf/locations/die_location.h"
#include "dwarf/names/function_name.h"
#include "dwarf/types/type_reader.h"

struct found_variable {
    struct debug_variable variable;
    uint64_t origin; // the id of its abstract origin, or else its own
};

struct scope_reader {
    struct function_body *body;
    const struct die *function; // the real or inlined one that the scope is part of
    struct debug_scope *scope;
    unsigned depth;
    bool has_location_list, is_in_coroutine;
    VECTOR(struct found_variable) variables;
    VECTOR(struct debug_variable) outer_names;
    VECTOR(struct debug_scope) children;
    VECTOR(struct removed_argument) removed_arguments;
};

static bool read_scope(const struct die *die, struct scope_reader self);

static bool is_variable(const struct die *die)
{
    return die->tag == DW_TAG_variable || die->tag == DW_TAG_formal_parameter;
}

// gcc also marks the captures of a lambda as artificial, and clang does so with structured
// bindings. Those are kept, and are recognised by having ordinary names.
static bool is_made_up(const struct die *die, const char *name)
{
    return die_inherited(die, DW_AT_artificial).number &&
           (!die->unit->is_cpp || strncmp(name, "__", 2) == 0 || strncmp(name, "_Z", 2) == 0 ||
            strpbrk(name, ".<"));
}

static bool is_left_out(const struct die *die, const char *name)
{
    if (die->tag == DW_TAG_formal_parameter)
        return strcmp(name, "__in_chrg") == 0 || strcmp(name, "__vtt_parm") == 0 ||
               strcmp(name, "__closure") == 0;
    return is_made_up(die, name);
}

static bool is_declaration(const struct die *die)
{
    return !die_has(die, DW_AT_location) && die_inherited(die, DW_AT_declaration).number;
}

static void add_outer_name(struct scope_reader *self, const struct die *die, const char *name)
{
    struct debug_variable variable = {
        .name = name,
        .path = die_declaration_path(die),
        .line = (uint32_t)die_inherited(die, DW_AT_decl_line).number,
    };
    vector_push(&self->outer_names, variable);
}

// gcc can leave an array its place in the frame when it has folded away all the code of its scope,
// and with that the stores.
static bool is_never_filled(const struct debug_scope *scope, const struct debug_variable *variable)
{
    if (scope->range_count || variable->type->kind != DEBUG_ARRAY || variable->is_parameter ||
        locations_are_static(variable->locations))
        return false;
    for (size_t i = 0; i < variable->locations.count; i++)
        if (location_is_in_memory(&variable->locations.locations[i]))
            return true;
    return false;
}

static void add_variable(struct scope_reader *self, const struct die *die)
{
    const char *name = die_name(die);
    if (!name || is_left_out(die, name) || (self->is_in_coroutine && coroutine_made_up(die, name)))
        return;
    if (die->tag == DW_TAG_variable && is_declaration(die)) {
        add_outer_name(self, die, name);
        return;
    }
    struct debug_type *type = die_type(die);
    // Even without optimisation, clang gives lists to a VLA and to a struct that will be returned.
    bool is_aggregate = type->kind == DEBUG_STRUCT || type->kind == DEBUG_UNION;
    if (!is_aggregate && (type->kind != DEBUG_ARRAY || type->size))
        self->has_location_list |= attribute_is_list(die_attribute(die, DW_AT_location));
    struct debug_variable variable = {
        .name = name,
        .type = type,
        .path = die_declaration_path(die),
        .line = (uint32_t)die_inherited(die, DW_AT_decl_line).number,
        .is_parameter = die->tag == DW_TAG_formal_parameter,
        .locations = variable_locations(die, type),
    };
    if (is_never_filled(self->scope, &variable))
        variable.locations = (struct location_list){ 0 };
    uint64_t origin = die_attribute(die, DW_AT_abstract_origin).number;
    vector_push(&self->variables, (struct found_variable){ variable, origin ? origin : die->id });
}

static bool has_variable_named(struct scope_reader *self, const char *name)
{
    vector_each(found, &self->variables)
        if (strcmp(found->variable.name, name) == 0)
            return true;
    return false;
}

// A copy of an inline function leaves its static variables to the DIE that all copies share.
static void add_statics_of_origin(struct scope_reader *self, const struct die *die)
{
    struct die origin = die_follow(die_attribute(die, DW_AT_abstract_origin));
    die_each_child(child, &origin)
    {
        const char *name = child.tag == DW_TAG_variable ? die_name(&child) : NULL;
        if (name && !has_variable_named(self, name) && die_has(&child, DW_AT_location) &&
            locations_are_static(variable_locations(&child, die_type(&child))))
            add_variable(self, &child);
    }
}

static void add_child(struct scope_reader *self, const struct die *die)
{
    struct code_ranges code = die_code_ranges(die);
    struct debug_scope child = { .ranges = code.ranges, .range_count = code.count };
    bool is_call = die->tag == DW_TAG_inlined_subroutine;
    read_scope_points(die, &child);
    if (!is_call && !die_has(die, DW_AT_low_pc) && !die_has(die, DW_AT_ranges)) {
        child.ranges = self->scope->ranges;
        child.range_count = self->scope->range_count;
        child.points = self->scope->points;
        child.point_count = self->scope->point_count;
    }
    if ((!child.range_count && !child.point_count) || self->depth >= DEEPEST_SCOPE)
        return;
    if (is_call) {
        child.inlined_name = die_function_name(die, 0);
        child.call = read_inlined_call(die, self->function, self->body->inlined_count++);
    }
    self->has_location_list |= read_scope(
        die, (struct scope_reader){ .body = self->body,
                                    .function = is_call ? die : self->function,
                                    .scope = &child,
                                    .depth = self->depth + 1,
                                    .is_in_coroutine =
                                        is_call ? die_is_coroutine(die) : self->is_in_coroutine });
    vector_push(&self->children, child);
}

static void add_removed_arguments(struct scope_reader *self, const struct die *call)
{
    bool is_old = call->tag == DW_TAG_GNU_call_site;
    die_each_child(child, call)
    {
        struct attribute parameter =
            die_attribute(&child, is_old ? DW_AT_abstract_origin : DW_AT_call_parameter);
        if (parameter.kind == ATTRIBUTE_ABSENT)
            continue;
        struct removed_argument argument = {
            die_attribute(call, is_old ? DW_AT_low_pc : DW_AT_call_return_pc).number,
            parameter.number,
            attribute_as_number(
                die_attribute(&child, is_old ? DW_AT_GNU_call_site_value : DW_AT_call_value), 0),
        };
        if (argument.value.count == 1)
            vector_push(&self->removed_arguments, argument);
    }
}

// The DIEs do not give this order: gcc lists the parameters of an inlined call backwards, and both
// compilers set static variables apart.
static int compare_variables(const void *left, const void *right)
{
    const struct found_variable *a = left, *b = right;
    if (a->variable.is_parameter != b->variable.is_parameter)
        return a->variable.is_parameter ? -1 : 1;
    if (!a->variable.is_parameter && a->variable.line != b->variable.line)
        return COMPARE(a->variable.line, b->variable.line);
    return COMPARE(a->origin, b->origin);
}

// A K&R parameter may be listed as it was passed, and again as converted to its declared type.
// The body uses the latter. A static of the same name is one that clang has lifted out of a block.
static bool replaces_parameter(struct debug_variable *kept, size_t count,
                               const struct debug_variable *again)
{
    for (size_t i = 0; i < count && kept[i].is_parameter; i++) {
        if (strcmp(kept[i].name, again->name) != 0 || locations_are_static(again->locations))
            continue;
        if (again->locations.count) {
            kept[i].type = again->type;
            kept[i].locations = again->locations;
        }
        return true;
    }
    return false;
}

static void keep_variables(struct scope_reader *self, const struct unit *unit)
{
    struct debug_variable *kept =
        arena_zeroed(&unit->reader->arena, self->variables.count, sizeof(*kept));
    size_t count = 0;
    vector_sort(&self->variables, compare_variables);
    vector_each(found, &self->variables)
        if (!unit->is_c || !replaces_parameter(kept, count, &found->variable))
            kept[count++] = found->variable;
    self->scope->variables = kept;
    self->scope->variable_count = count;
}

static bool read_scope(const struct die *die, struct scope_reader self)
{
    struct debug_scope *scope = self.scope;
    die_each_child(child, die)
    {
        if (is_variable(&child))
            add_variable(&self, &child);
        else if (die_is_inner_scope(&child))
            add_child(&self, &child);
        else if (die->unit->is_from_gcc &&
                 (child.tag == DW_TAG_call_site || child.tag == DW_TAG_GNU_call_site))
            add_removed_arguments(&self, &child);
    }
    add_statics_of_origin(&self, die);
    keep_variables(&self, die->unit);
    scope->outer_names = READER_KEEP(die->unit->reader, &self.outer_names);
    scope->outer_name_count = self.outer_names.count;
    vector_free(&self.outer_names);
    scope->children = READER_KEEP(die->unit->reader, &self.children);
    scope->child_count = self.children.count;
    child_index_make(&die->unit->reader->arena, scope);
    scope->removed_arguments = READER_KEEP(die->unit->reader, &self.removed_arguments);
    scope->removed_argument_count = self.removed_arguments.count;
    vector_free(&self.removed_arguments);
    vector_free(&self.variables);
    vector_free(&self.children);
    return self.has_location_list;
}

bool read_function_scope(const struct die *function, struct function_body *body)
{
    return read_scope(function,
                      (struct scope_reader){ .body = body,
                                             .function = function,
                                             .scope = &body->scope,
                                             .is_in_coroutine = die_is_coroutine(function) });
}
