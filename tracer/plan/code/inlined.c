#include "tracer/plan/code/inlined.h"

#include "base/alloc.h"
#include "dwarf/data/child_index.h"
#include "tracer/plan/code/code.h"

// gcc does not say where a lambda is defined.
static void place_definition(const struct function_plan *function, struct inlined_plan *call)
{
    const struct debug_scope *scope = call->scope;
    const struct function_body *body = function->body;
    call->path = scope->call->path;
    call->line = scope->call->line;
    if (call->path && call->line)
        return;
    uint64_t start = scope->range_count ? scope->ranges->start : scope->points[0];
    const struct line_row *row = code_row_at(function, start + function->module->bias);
    for (size_t i = 0; scope->call->entry && i < body->row_count; i++)
        if (body->rows[i].address == scope->call->entry &&
            body->rows[i].view == scope->call->entry_view && body->rows[i].line)
            row = &body->rows[i];
    call->path = row ? row->path : body->path;
    call->line = row ? row->line : body->line;
}

static struct site call_place_of(const struct function_plan *function,
                                 const struct inlined_plan *call)
{
    if (call->parent != call->caller) // through calls that are not recorded
        return call->parent->call_place;
    const struct inlined_call *debug = call->scope->call;
    struct site place = { .function = function,
                          .inlined = call->caller,
                          .path = debug->call_path,
                          .line = debug->call_line };
    if (!place.path)
        place.path = call->caller ? call->caller->path : function->body->path;
    return place;
}

static void add_call(struct plan *plan, const struct function_plan *function,
                     struct inlined_plan *call)
{
    const struct binary *binary = function->module->binary;
    const char *name = call->scope->inlined_name;
    place_definition(function, call);
    struct code_identity identity = { .function = name,
                                      .source = call->path,
                                      .module = binary->path,
                                      .in_program = binary->is_program };
    bool is_recorded = !call->scope->call->is_compiler_made &&
                       filter_takes_function(plan->options.filter, &identity);
    call->caller = inlined_shown(call->parent);
    call->shown = is_recorded ? call : call->caller;
    call->depth = inlined_depth(call->caller) + is_recorded;
    call->is_entry = is_recorded && filter_is_entry(plan->options.filter, name);
    call->head = (struct site){
        .function = function, .inlined = call, .path = call->path, .line = call->line
    };
    call->call_place = call_place_of(function, call);
}

static bool add_calls(struct plan *plan, struct function_plan *function,
                      const struct debug_scope *scope, const struct inlined_plan *parent)
{
    bool records_any = false;
    if (scope->call) {
        struct inlined_plan *call = &function->inlined[scope->call->index];
        *call = (struct inlined_plan){ .scope = scope, .parent = parent };
        add_call(plan, function, call);
        records_any = call->shown == call;
        parent = call;
    }
    for (size_t i = 0; i < scope->child_count; i++)
        records_any |= add_calls(plan, function, &scope->children[i], parent);
    return records_any;
}

bool inlined_plan_function(struct plan *plan, struct function_plan *function)
{
    if (!function->body->inlined_count)
        return false;
    function->inlined =
        arena_zeroed(&plan->arena, function->body->inlined_count, sizeof(*function->inlined));
    return add_calls(plan, function, &function->body->scope, NULL);
}

const struct inlined_plan *inlined_at(const struct function_plan *function, uint64_t address)
{
    const struct debug_scope *scope =
        function->inlined
            ? debug_scope_inlined_at(&function->body->scope, address - function->module->bias)
            : NULL;
    return scope ? &function->inlined[scope->call->index] : NULL;
}

const struct inlined_plan *inlined_common(const struct inlined_plan *a,
                                          const struct inlined_plan *b)
{
    while (a && b && a != b) {
        if (a->depth > b->depth)
            a = a->caller;
        else
            b = b->caller;
    }
    return b ? a : NULL;
}

void site_move_to(struct site *site, const struct site *call_place)
{
    const struct inlined_plan *caller = call_place->inlined;
    site->inlined = caller;
    site->path = call_place->path;
    site->line = call_place->line;
    if (!site->line)
        site->line = caller ? caller->line : site->function->body->line;
}

struct site site_at(const struct function_plan *function, uint64_t address)
{
    const struct line_row *row = code_row_at(function, address);
    const struct inlined_plan *call = inlined_at(function, address);
    struct site site = { .address = address,
                         .view = AFTER_ALL_VIEWS,
                         .function = function,
                         .inlined = call,
                         .path = row ? row->path : function->body->path,
                         .line = row ? row->line : function->body->line };
    if (call != inlined_shown(call))
        site_move_to(&site, &call->call_place);
    return site;
}
