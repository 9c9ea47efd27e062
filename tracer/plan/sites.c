#include "tracer/plan/sites.h"

#include "tracer/plan/code.h"
#include "tracer/plan/drafts.h"
#include "tracer/plan/memory/frame_use.h"
#include "tracer/plan/module.h"
#include "tracer/plan/optimised/inlined.h"
#include "tracer/plan/optimised/owed_stores.h"
#include "tracer/plan/result.h"
#include "tracer/plan/writes/hooks.h"

static struct error *place_sites(struct plan *plan, struct function_plan *function)
{
    result_plan_function(plan, function);
    draft_list drafts = drafts_of(plan, function);
    owed_stores_find(plan, function, &drafts);
    struct site_writer writer = { .plan = plan };
    function->sites = arena_zeroed(&plan->arena, drafts.count, sizeof(struct site));
    vector_each(draft, &drafts) {
        struct site *site = &function->sites[function->site_count++];
        *site = draft->site;
        module_check_source(plan, function->module, site->path);
        site_write(&writer, site, draft->contents, draft->call);
    }
    site_writer_free(&writer);
    vector_free(&drafts);
    hooks_plan_function(plan, function);
    return plan->tables.is_full ? error_new("ctrace's tables are full; try a smaller --elements")
                                : NULL;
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

// Templates and the like take no steps, but their writes count. Code that the user has left out is
// meant to run at full speed.
static void watch_function(struct plan *plan, struct function_plan *function)
{
    const struct filter *filter = plan->options.filter;
    if (!plan->options.watches_writes || filter->only.count || filter->skip.count)
        return;
    bool had_lost_debug_info = plan->has_lost_debug_info;
    struct error *error = code_decode(plan, function);
    plan->has_lost_debug_info = had_lost_debug_info;
    if (!error && function->can_be_copied) {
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
        watch_function(plan, function);
        return NULL;
    }
    function->is_split_part = strstr(code_symbol_suffix(function), ".part.") != NULL;
    struct error *error = code_decode(plan, function);
    if (!error)
        error = place_sites(plan, function);
    if (!error) {
        function->state = FUNCTION_RECORDED;
        function->index = plan->function_count++;
    }
    return error;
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

const struct site *function_sites_at(const struct function_plan *function, uint64_t address,
                                     size_t *count)
{
    const struct site *first = function->sites, *end = first + function->site_count;
    for (size_t left = function->site_count; left; left /= 2) {
        if (first[left / 2].address < address) {
            first += left / 2 + 1;
            left--;
        }
    }
    for (*count = 0; first + *count < end && first[*count].address == address;)
        ++*count;
    return first;
}

// Before the prologue has ended, and once the frame is taken down, no variable is in its place.
static bool has_frame(const struct function_plan *function, uint64_t address)
{
    const struct instruction *next = code_instruction_at(function, address);
    return !(address >= function->entry && address < code_body_start(function)) &&
           !(next && next->flow == FLOW_RETURN);
}

static const struct site *keep_site(struct plan *plan, struct site wanted, bool is_caller)
{
    bool shows = has_frame(wanted.function, wanted.address);
    struct site *site = arena_copy(&plan->arena, &wanted, sizeof(wanted));
    site->flags = shows ? SITE_ARGUMENTS : 0;
    struct site_writer writer = { .plan = plan, .is_caller = is_caller };
    site_write(&writer, site, shows ? SITE_SHOWS_LOCALS : SITE_SHOWS_NOTHING, NULL);
    site_writer_free(&writer);
    return site->table ? site : NULL;
}

const struct site *plan_outer_site_at(struct plan *plan, const struct function_plan *function,
                                      uint64_t address, bool is_caller, uint32_t depth)
{
    uint64_t key = (address * 2 + is_caller) ^ (uint64_t)depth << 48;
    const struct site *site = map_get(&plan->extra_sites, key);
    if (site && site->function == function)
        return site;
    address -= is_caller; // into the call, which may be the last instruction of its line
    struct site wanted = site_at(function, address);
    if (depth < inlined_depth(wanted.inlined)) {
        const struct site *place = &inlined_outer(wanted.inlined, depth + 1)->call_place;
        site_move_to(&wanted, place);
    }
    site = keep_site(plan, wanted, is_caller);
    if (site)
        map_put(&plan->extra_sites, key, (void *)site);
    return site;
}

const struct site *plan_site_at(struct plan *plan, const struct function_plan *function,
                                uint64_t address, bool is_caller)
{
    return plan_outer_site_at(plan, function, address, is_caller,
                              inlined_depth(inlined_at(function, address - is_caller)));
}
