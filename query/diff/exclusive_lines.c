#include "query/diff/exclusive_lines.h"

#include "base/alloc.h"
#include "base/path.h"
#include "query/diff/alignment.h"

// The functions of one name, in each run.
struct namesakes {
    VECTOR(const struct surveyed_function *) sides[2];
};

// Static functions and overloads share names, and a file may have been renamed or edited.
static unsigned likeness(const struct function *a, const struct function *b)
{
    bool share_file = strcmp(path_file_name(a->file->path), path_file_name(b->file->path)) == 0;
    return 2 * share_file + (a->line == b->line);
}

static bool has_better(const struct namesakes *all, unsigned side, const struct function *function,
                       unsigned than)
{
    vector_each(other, &all->sides[side])
        if (likeness(function, (*other)->function) > than)
            return true;
    return false;
}

static void clear_shared_lines(const struct surveyed_function *a, const struct surveyed_function *b,
                               const struct source_text sources[2])
{
    struct alignment *alignment =
        alignment_create((const struct function *const[]){ a->function, b->function }, sources);
    map_each(first, &a->lines) {
        struct reached_line *x = first->value;
        map_each(second, &b->lines) {
            struct reached_line *y = second->value;
            if (x->count && y->count &&
                alignment_is_same_line(alignment,
                                       (const struct step_place[]){ x->first, y->first }))
                x->is_exclusive = y->is_exclusive = false;
        }
    }
    alignment_destroy(alignment);
}

static void match_namesakes(const struct namesakes *all, const struct source_text sources[2])
{
    vector_each(a, &all->sides[0]) {
        vector_each(b, &all->sides[1]) {
            unsigned score = likeness((*a)->function, (*b)->function);
            if (!has_better(all, 1, (*a)->function, score) &&
                !has_better(all, 0, (*b)->function, score))
                clear_shared_lines(*a, *b, sources);
        }
    }
}

static int compare_first_visits(const void *left, const void *right)
{
    return COMPARE((*(const struct reached_line *const *)left)->first.step,
                   (*(const struct reached_line *const *)right)->first.step);
}

static void list_exclusive(const struct run_survey *survey, line_list *list)
{
    vector_each(function, &survey->functions)
        map_each(entry, &function->lines)
            if (((const struct reached_line *)entry->value)->is_exclusive)
                vector_push(list, entry->value);
    vector_sort(list, compare_first_visits);
}

void exclusive_lines_find(struct run_survey surveys[2], const struct source_text sources[2],
                          line_list lists[2])
{
    struct text_map by_name = { 0 };
    VECTOR(struct namesakes *) groups = { 0 };
    for (unsigned side = 0; side < 2; side++) {
        vector_each(each, &surveys[side].functions) {
            if (!each->function)
                continue;
            void **slot =
                text_map_slot(&by_name, each->function->name, strlen(each->function->name));
            if (!*slot)
                vector_push(&groups, *slot = NEW(struct namesakes));
            vector_push(&((struct namesakes *)*slot)->sides[side], each);
            map_each(entry, &each->lines) {
                struct reached_line *line = entry->value;
                line->is_exclusive = line->count;
            }
        }
    }
    vector_each(group, &groups) {
        match_namesakes(*group, sources);
        vector_free(&(*group)->sides[0]);
        vector_free(&(*group)->sides[1]);
        free(*group);
    }
    vector_free(&groups);
    text_map_free(&by_name);
    list_exclusive(&surveys[0], &lists[0]);
    list_exclusive(&surveys[1], &lists[1]);
}
