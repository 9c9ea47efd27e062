#include "dwarf/index/statics.h"

#include "base/alloc.h"
#include "dwarf/index/discarded_code.h"
#include "dwarf/lines/unit_lines.h"
#include "dwarf/locations/die_location.h"
#include "dwarf/names/qualified_name.h"
#include "dwarf/types/debug_type.h"
#include "dwarf/types/type_reader.h"

enum { DEEPEST_NESTING = 512 };

struct statics {
    struct reader *reader;
    VECTOR(struct debug_static) all;
    struct map variables; // by id
};

struct surroundings {
    bool is_function;
    unsigned depth;
};

// The linker gives the thread-local variables that it discards the offset of the first that it
// keeps.
static bool is_discarded(const struct statics *self, const struct debug_static *found)
{
    if (!found->is_thread_local)
        return !variable_is_live(self->reader, found->address);
    if (found->address)
        return false;
    const struct elf_symbol *kept = elf_file_first_thread_local(self->reader->file);
    return kept && !strstr(kept->name, found->name);
}

static void add_variable(struct statics *self, const struct die *die, struct surroundings around)
{
    struct debug_static found = { .is_in_function = around.is_function, .die = die->id };
    if (!die_static_address(die, &found.address, &found.is_thread_local))
        return;
    found.name = die_name(die);
    if (!found.name || die_inherited(die, DW_AT_artificial).number || is_discarded(self, &found))
        return;
    if (!found.is_in_function)
        found.name = die_qualified_name(die);
    found.is_external = die_inherited(die, DW_AT_external).number != 0;
    vector_push(&self->all, found);
}

static void search(struct statics *self, const struct die *parent, struct surroundings around);

static void visit(struct statics *self, const struct die *die, struct surroundings around)
{
    switch (die->tag) {
    case DW_TAG_variable:
        add_variable(self, die, around);
        break;
    case DW_TAG_subprogram:
    case DW_TAG_lexical_block:
        if (!die->unit->is_rust) // whose statics are all in namespaces
            search(self, die, (struct surroundings){ true, around.depth });
        break;
    case DW_TAG_namespace:
    case DW_TAG_structure_type:
    case DW_TAG_class_type:
    case DW_TAG_union_type:
        if (!die->unit->is_c)
            search(self, die, around);
        break;
    default:
        break;
    }
}

static void search(struct statics *self, const struct die *parent, struct surroundings around)
{
    if (++around.depth > DEEPEST_NESTING)
        return;
    die_each_child(child, parent)
    {
        visit(self, &child, around);
    }
}

static int compare_places(const struct debug_static *a, const struct debug_static *b)
{
    return a->is_thread_local != b->is_thread_local
               ? COMPARE(a->is_thread_local, b->is_thread_local)
               : COMPARE(a->address, b->address);
}

static int compare_statics(const void *left, const void *right)
{
    const struct debug_static *a = left, *b = right;
    int order = compare_places(a, b);
    if (!order)
        order = strcmp(a->name, b->name);
    return order ? order : COMPARE(a->die, b->die);
}

// Several units describe the one copy of a common or inline variable.
static void drop_repeats(struct statics *self)
{
    size_t kept = 0;
    vector_each(found, &self->all) {
        const struct debug_static *last = kept ? &self->all.items[kept - 1] : NULL;
        if (!last || compare_places(last, found) || strcmp(last->name, found->name) != 0)
            self->all.items[kept++] = *found;
    }
    self->all.count = kept;
}

struct statics *statics_read(struct reader *reader)
{
    struct statics *self = NEW(struct statics);
    self->reader = reader;
    vector_each(unit, &reader->units) {
        struct die root = die_open(reader, unit->root);
        if (unit_may_define(unit))
            search(self, &root, (struct surroundings){ 0 });
    }
    vector_sort(&self->all, compare_statics);
    drop_repeats(self);
    return self;
}

void statics_free(struct statics *statics)
{
    if (!statics)
        return;
    vector_free(&statics->all);
    map_free(&statics->variables);
    free(statics);
}

const struct debug_static *statics_all(const struct statics *statics, size_t *count)
{
    *count = statics->all.count;
    return statics->all.items;
}

// A global FILE * is not followed. Its members would clutter each step of every function that
// writes to it.
static struct debug_type *without_stream(struct debug_type *type)
{
    bool is_stream = type->kind == DEBUG_POINTER &&
                     strcmp(debug_type_target(type)->plain->name, "struct _IO_FILE") == 0;
    return is_stream ? type_with_opaque_target(type) : type;
}

const struct debug_variable *statics_variable(struct statics *statics,
                                              const struct debug_static *found)
{
    struct debug_variable *variable = map_get(&statics->variables, found->die);
    if (variable)
        return variable;
    struct die die = die_open(statics->reader, found->die);
    struct debug_type *type = without_stream(die_type(&die));
    variable = ARENA_NEW(&statics->reader->arena, struct debug_variable);
    *variable = (struct debug_variable){
        .name = found->name,
        .type = type,
        .path = die_declaration_path(&die),
        .line = (uint32_t)die_inherited(&die, DW_AT_decl_line).number,
        .locations = variable_locations(&die, type),
    };
    map_put(&statics->variables, found->die, variable);
    return variable;
}

const struct debug_static *statics_at(struct statics *statics, uint64_t address,
                                      bool is_thread_local)
{
    const struct debug_static wanted = { .address = address, .is_thread_local = is_thread_local };
    const struct debug_static *all = statics->all.items;
    size_t low = 0, high = statics->all.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (compare_places(&all[middle], &wanted) <= 0)
            low = middle + 1;
        else
            high = middle;
    }
    // An empty variable shares its address with the next.
    for (size_t i = low; i-- > 0 && !compare_places(&all[i], &all[low - 1]);)
        if (all[i].is_thread_local == is_thread_local &&
            address - all[i].address < statics_variable(statics, &all[i])->type->size)
            return &all[i];
    return NULL;
}
