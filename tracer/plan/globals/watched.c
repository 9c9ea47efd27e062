#include "tracer/plan/globals/watched.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "base/path.h"
#include "tracer/plan/core/warning.h"

#include <string.h>

struct module_view {
    size_t module_count; // of the plan, when `watched` was made
    binding_list watched;
};

struct global_index {
    struct map views; // by module
};

const char *watched_name(const struct pattern *pattern)
{
    const char *colon = strchr(pattern->glob, ':');
    return colon && colon[1] != ':' ? colon + 1 : pattern->glob;
}

static const char *unqualified(const char *name)
{
    const char *colon = strrchr(name, ':');
    return colon ? colon + 1 : name;
}

bool watched_matches(struct pattern *pattern, const struct module_plan *module,
                     const struct debug_static *variable)
{
    const char *name = watched_name(pattern);
    if (strcmp(name, variable->name) != 0 && strcmp(name, unqualified(variable->name)) != 0)
        return false;
    if (name != pattern->glob) {
        AUTO_FREE char *file = alloc_format("%.*s", (int)(name - 1 - pattern->glob), pattern->glob);
        const char *path = debug_info_static_variable(module->binary->debug, variable)->path;
        if (!path || !pattern_matches_path(&(struct pattern){ .glob = file }, path))
            return false;
    }
    return pattern->has_matched = true;
}

static bool bind_through(const struct module_plan *user, struct binding *binding)
{
    size_t count;
    const struct elf_slot *slots = elf_file_slots(user->binary->elf, &count);
    for (size_t i = 0; i < count; i++) {
        if (!slots[i].name || !strstr(slots[i].name, unqualified(binding->definition->name)))
            continue;
        struct binding found = binding_of_slot(user, &slots[i]);
        if (found.definition == binding->definition) {
            *binding = found;
            return true;
        }
    }
    return false;
}

// A library's own memory for a variable is stale if the program has a copy.
static struct binding live_binding(const struct module_plan *viewer, struct binding binding)
{
    if (binding.owner->binary->is_program || !binding.definition->is_external ||
        bind_through(viewer, &binding) || bind_through(binding.owner, &binding))
        return binding;
    vector_each(user, &viewer->binary->plan->modules)
        if ((*user)->binary->is_program && (*user)->binary->debug &&
            binding_may_meet(viewer, *user) && bind_through(*user, &binding))
            break;
    return binding;
}

static void add_matches(const struct module_plan *viewer, const struct module_plan *owner,
                        struct pattern *pattern, binding_list *list)
{
    size_t count, matches = 0;
    const struct debug_static *statics = debug_info_statics(owner->binary->debug, &count);
    for (size_t i = 0; i < count; i++) {
        if (!watched_matches(pattern, owner, &statics[i]))
            continue;
        struct binding binding = { .owner = owner, .definition = &statics[i] };
        binding_list_add(list, live_binding(viewer, binding));
        matches++;
    }
    if (matches > 1)
        plan_warn(viewer->binary->plan,
                  "--watch %s names %zu variables of %s, and all are recorded; FILE:%s chooses "
                  "by source file",
                  pattern->glob, matches, path_file_name(owner->binary->path),
                  watched_name(pattern));
}

// Of several exported variables with one name the first is kept, so the viewer's own comes first,
// and then that of the file which was loaded last.
static void fill_view(const struct module_plan *viewer, struct module_view *view)
{
    const struct plan *plan = viewer->binary->plan;
    view->module_count = plan->modules.count;
    view->watched.count = 0;
    vector_each(pattern, &plan->options.filter->watched) {
        add_matches(viewer, viewer, pattern, &view->watched);
        for (size_t i = plan->modules.count; i-- > 0;) {
            const struct module_plan *owner = plan->modules.items[i];
            if (owner != viewer && owner->binary->debug && binding_may_meet(viewer, owner))
                add_matches(viewer, owner, pattern, &view->watched);
        }
    }
}

const binding_list *watched_from(const struct module_plan *viewer)
{
    struct plan *plan = viewer->binary->plan;
    if (!plan->globals)
        plan->globals = ARENA_NEW(&plan->arena, struct global_index);
    struct module_view *view = map_get(&plan->globals->views, (uintptr_t)viewer);
    if (!view) {
        view = ARENA_NEW(&plan->arena, struct module_view);
        map_put(&plan->globals->views, (uintptr_t)viewer, view);
    }
    if (view->module_count != plan->modules.count)
        fill_view(viewer, view);
    return &view->watched;
}

void global_index_free(struct global_index *index)
{
    if (!index)
        return;
    map_each(entry, &index->views)
        vector_free(&((struct module_view *)entry->value)->watched);
    map_free(&index->views);
}
