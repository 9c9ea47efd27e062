#include "session/unmatched.h"

#include "base/path.h"
#include "tracer/plan/globals/watched.h"
#include "tracer/plan/passes.h"
#include "tracer/plan/sites.h"

// So far the patterns have been compared only with the functions that were called.
static void search_module(struct plan *plan, const struct module_plan *module,
                          struct pattern *pattern, bool names_files, struct near_names *near)
{
    if (names_files && module->function_count && !module->binary->is_program) {
        pattern_matches_path(pattern, module->binary->path);
        near_names_offer(near, path_file_name(module->binary->path));
    }
    for (size_t i = 0; i < module->function_count && !pattern->has_matched; i++) {
        struct function_plan *function = &module->functions[i];
        pattern_matches_name(pattern, function->debug->name);
        near_names_offer(near, function->debug->name);
    }
    for (size_t i = 0; names_files && i < module->function_count && !pattern->has_matched; i++) {
        struct function_plan *function = &module->functions[i];
        if (plan_read_body(plan, function)) {
            pattern_matches_path(pattern, function->body->path);
            near_names_offer(near, path_file_name(function->body->path));
        }
    }
}

static void find_code(struct plan *plan, pattern_list *patterns, enum unmatched_kind kind,
                      unmatched_list *out)
{
    vector_each(pattern, patterns) {
        struct near_names near = { .wanted = path_file_name(pattern->glob) };
        vector_each(module, &plan->modules)
            search_module(plan, *module, pattern, kind != UNMATCHED_ENTRY, &near);
        if (!pattern->has_matched)
            vector_push(out, (struct unmatched_pattern){ kind, pattern->glob, near });
    }
}

static void search_variables(const struct module_plan *module, struct pattern *pattern,
                             struct near_names *near)
{
    size_t count;
    const struct debug_static *statics = debug_info_statics(module->binary->debug, &count);
    for (size_t i = 0; i < count && !watched_matches(pattern, module, &statics[i]); i++)
        near_names_offer(near, statics[i].name);
}

static void find_watched(const struct plan *plan, struct pattern *pattern, bool has_traces,
                         unmatched_list *out)
{
    if (pattern->has_matched)
        return;
    struct near_names near = { .wanted = watched_name(pattern) };
    vector_each(module, &plan->modules)
        if ((*module)->binary->debug && !pattern->has_matched)
            search_variables(*module, pattern, &near);
    bool has_namesake = near.count && strcmp(near.names[0], near.wanted) == 0;
    enum unmatched_kind kind = pattern->has_matched ? UNMATCHED_WATCH_LATE
                               : has_namesake       ? UNMATCHED_WATCH_FILE
                                                    : UNMATCHED_WATCH;
    if (kind != UNMATCHED_WATCH_LATE || has_traces)
        vector_push(out, (struct unmatched_pattern){ kind, pattern->glob, near });
}

unmatched_list unmatched_find(struct plan *plan, struct filter *filter, bool has_traces)
{
    unmatched_list list = { 0 };
    find_code(plan, &filter->entries, UNMATCHED_ENTRY, &list);
    find_code(plan, &filter->only, UNMATCHED_ONLY, &list);
    find_code(plan, &filter->skip, UNMATCHED_SKIP, &list);
    vector_each(pattern, &filter->watched)
        find_watched(plan, pattern, has_traces, &list);
    return list;
}
