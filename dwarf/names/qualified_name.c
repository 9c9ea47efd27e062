#include "dwarf/names/qualified_name.h"

#include "base/alloc.h"
#include "base/guard.h"

enum { DEEPEST_NESTING = 64, LONGEST_INHERITANCE = 8 };

// The DIEs from `start` up to that of the next range have this scope.
struct scope_range {
    uint64_t start;
    const char *scope;
};

struct unit_scopes {
    const struct scope_range *ranges;
    size_t count;
};

typedef VECTOR(struct scope_range) scope_range_list;

// The scope of all that lies inside a function. It differs from the global scope only by its
// address.
static const char function_scope[] = "";

static const char *joined(struct reader *reader, const char *scope, const char *name,
                          const char *end)
{
    AUTO_FREE char *text = alloc_format("%s%s%s", scope, name, end);
    return arena_string(&reader->arena, text);
}

static bool is_scope(const struct die *die)
{
    return die->tag == DW_TAG_namespace || die_is_class(die) || die->tag == DW_TAG_enumeration_type;
}

static const char *scope_in(const scope_range_list *list, uint64_t id)
{
    const struct scope_range *found = list->items;
    for (size_t left = list->count; left > 1; left -= left / 2)
        found += found[left / 2].start <= id ? left / 2 : 0;
    return list->count && found->start <= id ? found->scope : "";
}

static const char *scope_inside(const scope_range_list *list, const struct die *die,
                                const char *outer)
{
    struct die in_type_unit = die_follow(die_attribute(die, DW_AT_signature));
    const char *name = die_name(in_type_unit.handle ? &in_type_unit : die);
    struct attribute declaration = die_attribute(die, DW_AT_specification);
    if (declaration.kind == ATTRIBUTE_REFERENCE && declaration.number < die->id)
        outer = scope_in(list, declaration.number);
    if (!name || strcmp(name, "__cxx11") == 0 || die_attribute(die, DW_AT_export_symbols).number)
        return outer;
    return joined(die->unit->reader, outer, name, "::");
}

static void list_scopes(scope_range_list *list, const struct die *parent, const char *scope,
                        unsigned depth)
{
    die_each_child(child, parent)
    {
        if (!list->count || vector_last(list)->scope != scope)
            vector_push(list, (struct scope_range){ child.id, scope });
        if (is_scope(&child) && depth < DEEPEST_NESTING)
            list_scopes(list, &child, scope_inside(list, &child, scope), depth + 1);
        else if (child.tag == DW_TAG_subprogram && !die_has(&child, DW_AT_declaration))
            vector_push(list, (struct scope_range){ child.id + 1, function_scope });
    }
}

static const char *own_scope(const struct die *die)
{
    struct unit *unit = die->unit;
    if (!unit->scopes) {
        scope_range_list list = { 0 };
        struct die root = die_open(unit->reader, unit->root);
        list_scopes(&list, &root, "", 0);
        struct unit_scopes scopes = { READER_KEEP(unit->reader, &list), list.count };
        unit->scopes = arena_copy(&unit->reader->arena, &scopes, sizeof(scopes));
        vector_free(&list);
    }
    return scope_in(
        &(scope_range_list){ (struct scope_range *)unit->scopes->ranges, unit->scopes->count, 0 },
        die->id);
}

static const char *scope_within(const struct die *die, unsigned steps)
{
    struct die ancestor = die_follow(die_ancestor(die));
    if (ancestor.handle && steps)
        return scope_within(&ancestor, steps - 1);
    return die->unit->is_c ? "" : own_scope(die);
}

const char *die_scope_name(const struct die *die)
{
    return die->handle ? scope_within(die, LONGEST_INHERITANCE) : "";
}

bool die_is_in_function(const struct die *die)
{
    return die_scope_name(die) == function_scope;
}

const char *die_qualified_name(const struct die *die)
{
    const char *name = die_name(die), *scope = name ? die_scope_name(die) : "";
    return *scope ? joined(die->unit->reader, scope, name, "") : name;
}
