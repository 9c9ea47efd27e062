#include "tracer/plan/globals/globals.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "base/path.h"
#include "tracer/plan/globals/error_number.h"
#include "tracer/plan/globals/references.h"
#include "tracer/plan/globals/watched.h"

static const struct debug_variable *qualified(struct plan *plan, struct debug_variable variable)
{
    AUTO_FREE char *name =
        alloc_format("%s:%s", variable.path ? path_file_name(variable.path) : "?", variable.name);
    variable.name = arena_string(&plan->arena, name);
    return arena_copy(&plan->arena, &variable, sizeof(variable));
}

static bool is_watched(const binding_list *watched, const struct binding *binding)
{
    vector_each(listed, watched)
        if (binding_is_same(listed, binding))
            return true;
    return false;
}

static struct used_globals *plan_globals(const struct function_plan *function)
{
    struct plan *plan = function->module->binary->plan;
    const binding_list *watched = watched_from(function->module);
    binding_list shown = { 0 };
    if (plan->options.with_globals)
        references_find(function, &shown);
    vector_each(binding, watched)
        binding_list_add(&shown, *binding);

    struct used_globals *globals = ARENA_NEW(&plan->arena, struct used_globals);
    globals->items = arena_zeroed(&plan->arena, shown.count, sizeof(*globals->items));
    vector_each(binding, &shown) {
        struct shown_global *global = &globals->items[globals->count++];
        global->variable = binding_variable(binding, function->module);
        if (is_watched(watched, binding))
            global->qualified = qualified(plan, global->variable);
    }
    vector_free(&shown);
    globals->error_number = plan->options.with_globals ? errno_of(function) : NULL;
    return globals;
}

const struct used_globals *globals_of(const struct function_plan *function)
{
    struct function_plan *functions = function->module->functions;
    if (!function->globals)
        functions[function - functions].globals = plan_globals(function);
    return function->globals;
}
