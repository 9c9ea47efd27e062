#include "tracer/plan/passes.h"

#include "tracer/plan/code/code.h"
#include "tracer/plan/code/inlined.h"
#include "tracer/plan/code/loops.h"
#include "tracer/plan/core/module_lookup.h"
#include "tracer/plan/core/warning.h"
#include "tracer/plan/frame/frame_use.h"
#include "tracer/plan/frame/prologue.h"
#include "tracer/plan/placement/drafts.h"
#include "tracer/plan/placement/open_calls.h"
#include "tracer/plan/results/result.h"
#include "tracer/plan/tables/late_stores.h"
#include "tracer/plan/tables/site_tables.h"
#include "tracer/plan/variables/unset.h"
#include "tracer/plan/writes/hooks.h"

static void write_sites(struct plan *plan, struct function_plan *function, const draft_list *drafts)
{
    struct site_writer writer = { .plan = plan };
    function->sites = arena_zeroed(&plan->arena, drafts->count, sizeof(struct site));
    vector_each(draft, drafts) {
        struct site *site = &function->sites[function->site_count++];
        *site = draft->site;
        module_check_source(plan, function->module, site->path);
        site_write(&writer, site, draft->contents, draft->call);
    }
    site_writer_free(&writer);
}

// The passes over a recorded function. Each may use what those before it have found.
static struct error *run_passes(struct plan *plan, struct function_plan *function)
{
    struct error *error = code_decode(plan, function);
    if (error)
        return error;
    waypoint_list points = { 0 };
    draft_list drafts = { 0 };

    // What the code does.
    prologue_find_end(function);
    result_plan_function(plan, function);
    code_mark_loops(function);
    frame_use_find(plan, function);

    // Where the sites are.
    waypoints_find(plan, function, &points);
    waypoints_follow_calls(function, &points);
    drafts_place(plan, function, &points, &drafts);
    unset_plan_function(plan, function);
    drafts_add_silent_sites(function, &drafts);

    // What the sites capture, and what the hooks report.
    pending_stores_find(plan, function, &drafts);
    write_sites(plan, function, &drafts);
    hooks_plan_function(plan, function);

    vector_free(&points);
    vector_free(&drafts);
    return plan->tables.is_full ? error_new("ctrace's tables are full; try a smaller --elements")
                                : NULL;
}

// The passes over a function that takes no steps, such as a template's, but whose writes count.
// Code that the user has left out gets none, as it is meant to run at full speed.
static void run_watching_passes(struct plan *plan, struct function_plan *function)
{
    const struct filter *filter = plan->options.filter;
    const struct address_range *code = function->debug->ranges;
    // With no room for a jump to its copy, each call would stop the thread.
    bool is_cramped = function->debug->range_count == 1 && code->end - code->start < NEAR_JUMP_SIZE;
    if (!plan->options.watches_writes || filter->only.count || filter->skip.count || is_cramped)
        return;
    bool had_lost_debug_info = plan->has_lost_debug_info;
    struct error *error = code_decode(plan, function);
    plan->has_lost_debug_info = had_lost_debug_info;
    if (!error && function->can_be_copied) {
        prologue_find_end(function);
        frame_use_find(plan, function);
        hooks_plan_function(plan, function);
        function->state = plan->tables.is_full ? FUNCTION_IGNORED : FUNCTION_WATCHED;
    }
    error_free(error);
}

static struct error *read_function(struct plan *plan, struct function_plan *function)
{
    const struct binary *binary = function->module->binary;
    struct code_identity identity = { function->debug->name, function->body->path, binary->path,
                                      binary->is_program };
    function->is_hidden = !function->body->row_count || function->body->is_compiler_made ||
                          !filter_takes_function(plan->options.filter, &identity);
    if (!function->body->row_count ||
        (!inlined_plan_function(plan, function) && function->is_hidden)) {
        run_watching_passes(plan, function);
        return NULL;
    }
    function->is_split_part = strstr(code_symbol_suffix(function), ".part.") != NULL;
    struct error *error = run_passes(plan, function);
    if (!error) {
        function->state = FUNCTION_RECORDED;
        function->index = plan->function_count++;
    }
    return error;
}

static void ignore(struct plan *plan, struct function_plan *function, struct error *reason)
{
    plan_warn(plan, "%s is not recorded: %s", function->debug->name, reason->message);
    error_free(reason);
    function->state = FUNCTION_IGNORED;
}

bool plan_read_body(struct plan *plan, struct function_plan *function)
{
    if (!function->body && function->state == FUNCTION_UNREAD) {
        struct error *error =
            debug_info_body(function->module->binary->debug, function->debug, &function->body);
        plan->has_lost_debug_info |= error != NULL;
        if (error)
            ignore(plan, function, error);
    }
    return function->body;
}

bool plan_function(struct plan *plan, struct function_plan *function)
{
    if (function->state == FUNCTION_UNREAD && plan_read_body(plan, function)) {
        function->state = FUNCTION_IGNORED;
        struct error *error = read_function(plan, function);
        if (error)
            ignore(plan, function, error);
    }
    return function->state == FUNCTION_RECORDED;
}
