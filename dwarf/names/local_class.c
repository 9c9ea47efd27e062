#include "dwarf/names/local_class.h"

#include "base/alloc.h"

enum { DEEPEST_NESTING = 128 };

struct local_members {
    const struct local_member *items; // by id
    size_t count;
};

typedef VECTOR(struct local_member) member_list;

static const char *name_of_class(const struct die *class)
{
    struct die in_type_unit = die_follow(die_attribute(class, DW_AT_signature));
    return die_name(in_type_unit.handle ? &in_type_unit : class);
}

static bool is_lambda(const struct die *class)
{
    const char *name = name_of_class(class);
    if (name)
        return strncmp(name, "<lambda", strlen("<lambda")) == 0;
    die_each_child(child, class)
    {
        name = child.tag == DW_TAG_subprogram ? die_name(&child) : NULL;
        if (name && strncmp(name, "operator()", strlen("operator()")) == 0)
            return true;
    }
    return false;
}

static void add_members(member_list *list, const struct die *class, uint64_t function,
                        uint64_t group)
{
    struct local_member member = { .function = function, .group = group, .class_id = class->id };
    if (!is_lambda(class)) {
        member.class_name = function ? name_of_class(class) : NULL;
        if (!member.class_name)
            return;
    }
    member.position = die_attribute(class, DW_AT_decl_line).number << 32 |
                      die_attribute(class, DW_AT_decl_column).number;
    die_each_child(child, class)
    {
        member.id = child.id;
        if (child.tag == DW_TAG_subprogram)
            vector_push(list, member);
    }
}

static void search(member_list *list, const struct die *parent, uint64_t function, unsigned depth)
{
    if (depth > DEEPEST_NESTING)
        return;
    die_each_child(child, parent)
    {
        if (die_is_class(&child))
            add_members(list, &child, function, function ? function : parent->id);
        if (child.tag == DW_TAG_subprogram)
            search(list, &child, child.id, depth + 1);
        else if (die_is_class(&child) || child.tag == DW_TAG_namespace ||
                 child.tag == DW_TAG_lexical_block)
            search(list, &child, function, depth + 1);
    }
}

static int compare_places(const void *left, const void *right)
{
    const struct local_member *a = left, *b = right;
    if (a->group != b->group)
        return COMPARE(a->group, b->group);
    return a->position != b->position ? COMPARE(a->position, b->position)
                                      : COMPARE(a->class_id, b->class_id);
}

static int compare_ids(const void *left, const void *right)
{
    const struct local_member *a = left, *b = right;
    return COMPARE(a->id, b->id);
}

// Symbols have numbers too, but each compiler counts in its own way.
static void number_lambdas(member_list *list)
{
    struct local_member last = { 0 };
    vector_sort(list, compare_places);
    vector_each(member, list) {
        if (member->class_name)
            continue;
        unsigned before = member->group == last.group ? last.lambda_number : 0;
        member->lambda_number = before + (member->class_id != last.class_id);
        last = *member;
    }
}

static const struct local_members *list_members(struct unit *unit)
{
    member_list list = { 0 };
    struct die root = die_open(unit->reader, unit->root);
    search(&list, &root, 0, 0);
    number_lambdas(&list);
    vector_sort(&list, compare_ids);
    struct local_members members = { READER_KEEP(unit->reader, &list), list.count };
    vector_free(&list);
    return arena_copy(&unit->reader->arena, &members, sizeof(members));
}

const struct local_member *local_member_of(const struct die *declaration)
{
    struct unit *unit = declaration->unit;
    if (!unit->local_members)
        unit->local_members = list_members(unit);
    if (!unit->local_members->count)
        return NULL;
    return bsearch(&(struct local_member){ .id = declaration->id }, unit->local_members->items,
                   unit->local_members->count, sizeof(struct local_member), compare_ids);
}
