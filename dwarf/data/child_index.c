#include "dwarf/data/child_index.h"

#include "base/alloc.h"
#include "base/vector.h"

enum { FEW_CHILDREN = 8 };

// Of addresses or of lines, with both ends. A list of them is sorted by `start`.
struct child_interval {
    uint64_t start, end;
    uint64_t reach; // the highest `end` so far in the list
    size_t child;
};

typedef VECTOR(struct child_interval) interval_list;

struct child_intervals {
    const struct child_interval *items;
    size_t count;
};

struct child_index {
    struct child_intervals addresses, lines;
    const char *path; // of the lines
    struct child_span without_line;
};

static struct child_span widened(struct child_span span, size_t first, size_t end)
{
    if (first >= end || span.first >= span.end)
        return first >= end ? span : (struct child_span){ first, end };
    return (struct child_span){ MIN(span.first, first), MAX(span.end, end) };
}

static int compare_starts(const void *left, const void *right)
{
    return COMPARE(((const struct child_interval *)left)->start,
                   ((const struct child_interval *)right)->start);
}

// Frees the list.
static struct child_intervals keep(struct arena *arena, interval_list *list)
{
    vector_sort(list, compare_starts);
    uint64_t reach = 0;
    vector_each(interval, list)
        interval->reach = reach = MAX(reach, interval->end);
    struct child_intervals kept = {
        arena_copy(arena, list->items, list->count * sizeof(*list->items)), list->count
    };
    vector_free(list);
    return kept;
}

static const struct debug_variable *first_variable(const struct debug_scope *block)
{
    if (block->call || block->variable_count)
        return block->call ? NULL : block->variables;
    return block->child_count ? first_variable(block->children) : NULL;
}

uint32_t debug_scope_first_line(const struct debug_scope *block, const char *path)
{
    const struct debug_variable *first = first_variable(block);
    return first && first->path == path ? first->line : 0;
}

void child_index_make(struct arena *arena, struct debug_scope *scope)
{
    if (scope->child_count <= FEW_CHILDREN)
        return;
    struct child_index *index = ARENA_NEW(arena, struct child_index);
    interval_list addresses = { 0 }, lines = { 0 };
    for (size_t i = 0; i < scope->child_count; i++) {
        const struct debug_scope *child = &scope->children[i];
        for (size_t k = 0; k < child->range_count; k++)
            vector_push(&addresses, (struct child_interval){ child->ranges[k].start,
                                                             child->ranges[k].end, .child = i });
        for (size_t k = 0; k < child->point_count; k++)
            vector_push(&addresses,
                        (struct child_interval){ child->points[k], child->points[k], .child = i });
        if (!index->path && first_variable(child))
            index->path = first_variable(child)->path;
        uint32_t line = debug_scope_first_line(child, index->path);
        if (line)
            vector_push(&lines, (struct child_interval){ line, line, .child = i });
        else if (!child->call)
            index->without_line = widened(index->without_line, i, i + 1);
    }
    index->addresses = keep(arena, &addresses);
    index->lines = keep(arena, &lines);
    scope->child_index = index;
}

// How many of them start at or below the value.
static size_t count_up_to(struct child_intervals list, uint64_t value)
{
    size_t low = 0;
    for (size_t high = list.count; low < high;) {
        size_t middle = (low + high) / 2;
        if (list.items[middle].start <= value)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static struct child_span add_overlapping(struct child_span span, struct child_intervals list,
                                         uint64_t from, uint64_t to)
{
    for (size_t i = count_up_to(list, to); i-- > 0 && list.items[i].reach >= from;)
        if (list.items[i].end >= from)
            span = widened(span, list.items[i].child, list.items[i].child + 1);
    return span;
}

struct child_span debug_scope_children_near(const struct debug_scope *scope, uint64_t address)
{
    if (!scope->child_index)
        return (struct child_span){ 0, scope->child_count };
    return add_overlapping((struct child_span){ 0 }, scope->child_index->addresses, address,
                           address);
}

uint32_t debug_scope_latest_line(const struct debug_scope *scope, const char *path, uint32_t line)
{
    const struct child_index *index = scope->child_index;
    if (index && index->path == path) {
        size_t below = line ? count_up_to(index->lines, line - 1) : 0;
        return below ? (uint32_t)index->lines.items[below - 1].start : 0;
    }
    uint32_t latest = 0;
    for (size_t i = 0; i < scope->child_count; i++) {
        uint32_t first = debug_scope_first_line(&scope->children[i], path);
        latest = first > latest && first < line ? first : latest;
    }
    return latest;
}

struct child_span debug_scope_add_lines(const struct debug_scope *scope, struct child_span span,
                                        const char *path, uint32_t from, uint32_t to)
{
    const struct child_index *index = scope->child_index;
    if (!index || (index->path && index->path != path))
        return (struct child_span){ 0, scope->child_count };
    span = widened(span, index->without_line.first, index->without_line.end);
    return add_overlapping(span, index->lines, from, to);
}

const struct debug_scope *debug_scope_inlined_at(const struct debug_scope *scope, uint64_t address)
{
    struct child_span near = debug_scope_children_near(scope, address);
    for (size_t i = near.first; i < near.end; i++) {
        const struct debug_scope *child = &scope->children[i];
        if (!debug_scope_holds(child, address))
            continue;
        const struct debug_scope *inner = debug_scope_inlined_at(child, address);
        if (inner || child->call)
            return inner ? inner : child;
    }
    return NULL;
}
