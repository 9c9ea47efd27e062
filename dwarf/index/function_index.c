#include "dwarf/index/function_index.h"

#include "base/alloc.h"
#include "dwarf/frames/function_bounds.h"
#include "dwarf/index/discarded_code.h"
#include "dwarf/index/nested_function.h"
#include "dwarf/locations/address_list.h"
#include "dwarf/names/demangle.h"
#include "dwarf/names/function_name.h"

enum { DEEPEST_NESTING = 512 };

struct owned_range {
    struct address_range range;
    size_t function; // an index
};

struct folded_function {
    uint64_t die, address;
};

struct function_index {
    struct reader *reader;
    VECTOR(struct debug_function) functions;
    VECTOR(struct owned_range) ranges; // of all functions, sorted
    VECTOR(struct folded_function) folded;
};

static uint64_t entry_of(const struct die *die, const struct code_ranges *code)
{
    struct attribute entry = die_attribute(die, DW_AT_low_pc);
    if (entry.kind != ATTRIBUTE_ADDRESS)
        entry = die_attribute(die, DW_AT_entry_pc);
    uint64_t address = entry.number + (entry.kind == ATTRIBUTE_ADDRESS ? 0 : code->first_listed);
    for (size_t i = 0; i < code->count; i++)
        if (address >= code->ranges[i].start && address < code->ranges[i].end)
            return address;
    return code->first_listed;
}

// False if it has no code.
static bool add_function(struct function_index *self, const struct die *die)
{
    struct code_ranges code = die_code_ranges(die);
    if (!code.count) {
        struct folded_function folded = { die->id, folded_function_address(die) };
        if (folded.address)
            vector_push(&self->folded, folded);
        return false;
    }
    uint64_t entry = entry_of(die, &code);
    if (!function_is_live(die, entry))
        return false;
    vector_push(&self->functions, (struct debug_function){ die_function_name(die, entry), entry,
                                                           code.ranges, code.count, die->id });
    return true;
}

static bool may_hold_functions(const struct die *die)
{
    switch (die->tag) {
    case DW_TAG_subprogram:
    case DW_TAG_lexical_block: // Of the C compilers, only gcc has nested functions.
        // rustc puts the items inside a function into a namespace of its name.
        return die->unit->is_c ? die->unit->is_from_gcc : !die->unit->is_rust;
    case DW_TAG_namespace:
    case DW_TAG_module:
    case DW_TAG_structure_type:
    case DW_TAG_class_type:
    case DW_TAG_union_type:
    case DW_TAG_enumeration_type:
        return !die->unit->is_c;
    default:
        return false;
    }
}

// The function around the DIEs being searched.
struct enclosing {
    const struct die *function; // NULL outside any, or once its bounds are confined
};

static void find_functions(struct function_index *self, const struct die *parent,
                           struct enclosing *enclosing, unsigned depth)
{
    die_each_child(child, parent)
    {
        bool is_function = child.tag == DW_TAG_subprogram;
        if (is_function && add_function(self, &child) && enclosing->function && child.unit->is_c) {
            confine_array_bounds(enclosing->function);
            enclosing->function = NULL;
        }
        struct enclosing inner = { &child };
        if (depth < DEEPEST_NESTING && may_hold_functions(&child))
            find_functions(self, &child, is_function ? &inner : enclosing, depth + 1);
    }
}

// Whether the root's children, which have just been read, fill the unit up to its padding.
static bool was_read_to_its_end(const struct unit *unit, const struct die *root)
{
    if (!root->handle || !root->handle->has_children)
        return root->handle;
    if (unit->last_parent != root->id)
        return false;
    struct byte_reader rest = bytes_from(unit->bytes, unit->last_parent_end - unit->start);
    while (rest.left)
        if (read_byte(&rest))
            return false;
    return true;
}

static void search_unit(struct function_index *self, struct unit *unit)
{
    struct reader *reader = self->reader;
    struct die root = die_in_unit(unit, unit->root);
    find_functions(self, &root, &(struct enclosing){ NULL }, 0);
    if (!was_read_to_its_end(unit, &root))
        reader_note_problem(reader,
                            "the debug information of %s is damaged, so some of its "
                            "code may not be recorded; build it again",
                            reader->file->name);
}

static int compare_functions(const void *left, const void *right)
{
    const struct debug_function *a = left, *b = right;
    return a->entry != b->entry ? COMPARE(a->entry, b->entry) : COMPARE(a->die, b->die);
}

static int compare_ranges(const void *left, const void *right)
{
    const struct owned_range *a = left, *b = right;
    return a->range.start != b->range.start ? COMPARE(a->range.start, b->range.start)
                                            : COMPARE(a->function, b->function);
}

static void index_ranges(struct function_index *self)
{
    self->ranges.count = 0;
    for (size_t i = 0; i < self->functions.count; i++) {
        const struct debug_function *function = &self->functions.items[i];
        for (size_t j = 0; j < function->range_count; j++)
            vector_push(&self->ranges, (struct owned_range){ function->ranges[j], i });
    }
    vector_sort(&self->ranges, compare_ranges);
}

// Several units describe the one copy that the linker keeps of an inline or folded function.
static void drop_overlapping_functions(struct function_index *self)
{
    uint64_t covered = 0;
    vector_each(owned, &self->ranges) {
        struct debug_function *function = &self->functions.items[owned->function];
        if (owned->range.start < covered) {
            function->range_count = 0;
            vector_push(&self->folded, (struct folded_function){ function->die, function->entry });
        }
        if (function->range_count)
            covered = owned->range.end;
    }
    size_t kept = 0;
    vector_each(function, &self->functions)
        if (function->range_count)
            self->functions.items[kept++] = *function;
    if (kept < self->functions.count) {
        self->functions.count = kept;
        index_ranges(self);
    }
}

static bool is_confirmed(struct elf_file *file, struct call_frames *frames,
                         const struct debug_function *function)
{
    bool entry_starts_range = false;
    for (size_t i = 0; i < function->range_count; i++) {
        if (!bounds_are_confirmed(file, frames, function->ranges[i]))
            return false;
        entry_starts_range |= function->ranges[i].start == function->entry;
    }
    return entry_starts_range;
}

// The linker points the copies of a function that it discards at the one that it keeps, whose size
// may differ. So an unconfirmed function counts as lost only if no confirmed one has the same
// entry.
static void drop_unconfirmed_functions(struct function_index *self)
{
    struct reader *reader = self->reader;
    struct call_frames *frames = call_frames_open(reader->file);
    struct debug_function *functions = self->functions.items, missed = { 0 };
    size_t kept = 0;
    vector_each(function, &self->functions) {
        if (is_confirmed(reader->file, frames, function))
            functions[kept++] = *function;
        else if (!missed.entry)
            missed = *function;
        if (kept && functions[kept - 1].entry == missed.entry)
            missed.entry = 0;
    }
    self->functions.count = kept;
    call_frames_close(frames);
    if (missed.entry)
        reader_note_problem(reader,
                            "the debug information of %s does not fit its code, so %s, "
                            "for one, is not recorded; build it again",
                            reader->file->name, missed.name);
}

static void note_folding(struct function_index *self)
{
    vector_each(folded, &self->folded) {
        const struct debug_function *kept = function_index_at(self, folded->address);
        if (kept && kept->entry == folded->address && self->reader->linker != LINKER_OTHER)
            note_folded_functions(self->reader, kept->die, folded->die);
    }
    vector_free(&self->folded);
}

static bool has_rust(const struct reader *reader)
{
    vector_each(unit, &reader->units)
        if (unit->is_rust)
            return true;
    return false;
}

// rustc leaves no DWARF for a function that stands for several alike, and its library has some that
// every program calls, such as those that grow and drop a Vec. Their writes must be seen too.
static void add_bare_rust_functions(struct function_index *self)
{
    struct reader *reader = self->reader;
    const struct elf_symbol *symbol;
    size_t next = 0;
    for (size_t i = 0; (symbol = elf_file_nth_function(reader->file, i)); i++) {
        struct address_range range = { symbol->address, symbol->address + symbol->size };
        while (next < self->ranges.count && self->ranges.items[next].range.end <= range.start)
            next++;
        AUTO_BUFFER struct buffer name = { 0 };
        if ((next < self->ranges.count && self->ranges.items[next].range.start < range.end) ||
            !symbol_is_rust(symbol->name) || !bounds_are_unwound(reader->file, range) ||
            !demangle_symbol(symbol->name, &name))
            continue;
        vector_push(&self->functions,
                    (struct debug_function){
                        arena_string(&reader->arena, buffer_string(&name)), range.start,
                        arena_copy(&reader->arena, &range, sizeof(range)), 1, 0 });
    }
    vector_sort(&self->functions, compare_functions);
    index_ranges(self);
}

struct function_index *function_index_read(struct reader *reader)
{
    struct function_index *self = NEW(struct function_index);
    self->reader = reader;
    vector_each(unit, &reader->units)
        if (unit_may_define(unit))
            search_unit(self, unit);
    vector_sort(&self->functions, compare_functions);
    drop_unconfirmed_functions(self);
    index_ranges(self);
    drop_overlapping_functions(self);
    note_folding(self);
    if (has_rust(reader))
        add_bare_rust_functions(self);
    return self;
}

void function_index_free(struct function_index *self)
{
    if (!self)
        return;
    vector_free(&self->functions);
    vector_free(&self->ranges);
    free(self);
}

const struct debug_function *function_index_all(const struct function_index *self, size_t *count)
{
    *count = self->functions.count;
    return self->functions.items;
}

static int compare_address_with_range(const void *key, const void *item)
{
    uint64_t address = *(const uint64_t *)key;
    const struct owned_range *owned = item;
    return address < owned->range.start ? -1 : address >= owned->range.end;
}

const struct debug_function *function_index_at(const struct function_index *self, uint64_t address)
{
    if (!self->ranges.count)
        return NULL;
    const struct owned_range *found = bsearch(&address, self->ranges.items, self->ranges.count,
                                              sizeof(*found), compare_address_with_range);
    return found ? &self->functions.items[found->function] : NULL;
}
