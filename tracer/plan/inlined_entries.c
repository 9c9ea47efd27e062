#include "tracer/plan/inlined_entries.h"

#include "tracer/plan/passes.h"

static bool holds_entry(struct filter *filter, const struct debug_scope *scope)
{
    bool holds = scope->call && filter_is_entry(filter, scope->inlined_name);
    for (size_t i = 0; i < scope->child_count; i++)
        holds |= holds_entry(filter, &scope->children[i]);
    return holds;
}

static bool may_have_inlined_entries(const struct plan *plan, const struct module_plan *module)
{
    vector_each(pattern, &plan->options.filter->entries)
        if (!pattern->has_matched)
            return true;
    for (size_t i = 0; i < module->function_count; i++)
        if (module->functions[i].is_entry &&
            debug_info_may_be_inlined(module->binary->debug, module->functions[i].debug))
            return true;
    return false;
}

static bool names_entry(void *filter, const char *function)
{
    return filter_is_entry(filter, function);
}

void plan_find_inlined_entries(struct plan *plan, struct module_plan *module)
{
    if (!may_have_inlined_entries(plan, module))
        return;
    struct inlined_search search = { .is_wanted = names_entry, .context = plan->options.filter };
    for (size_t i = 0; i < module->function_count; i++) {
        struct function_plan *function = &module->functions[i];
        if (!function->is_entry && function->state == FUNCTION_UNREAD &&
            debug_info_may_inline(module->binary->debug, function->debug, &search) &&
            plan_read_body(plan, function) &&
            holds_entry(plan->options.filter, &function->body->scope))
            function->is_entry = function->only_holds_entry = true;
    }
    inlined_search_free(&search);
}
