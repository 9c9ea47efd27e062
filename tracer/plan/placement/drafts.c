#include "tracer/plan/placement/drafts.h"

#include "base/alloc.h"
#include "tracer/plan/code/callee.h"
#include "tracer/plan/code/code.h"
#include "tracer/plan/code/inlined.h"
#include "tracer/plan/frame/tail_calls.h"
#include "tracer/plan/variables/unset.h"

// A pass over a function's instructions in order of address.
struct draft_scan {
    struct plan *plan;
    struct function_plan *function;
    uint64_t body_start; // the end of the prologue
    const waypoint_list *points;
    size_t next_point;
    struct site last_statement;       // has no line if a thread can get here without passing it
    const struct line_row *last_call; // the line of the latest call
    bool is_at_loop_head;             // and no statement has been marked as that yet
    draft_list drafts;
};

static bool is_looped_to(const struct function_plan *function, uint64_t address)
{
    for (size_t i = 0; i < function->instruction_count; i++) {
        const struct instruction *at = &function->instructions[i];
        if (instruction_branches(at) && at->target == address &&
            (at->address >= address || at->address < function->entry))
            return true;
    }
    return function->has_indirect_jump && address != function->entry;
}

static struct site_draft *add_draft(struct draft_scan *scan, const struct instruction *at,
                                    uint32_t flags, enum site_contents contents)
{
    struct site site = site_at(scan->function, at->address);
    site.flags = flags;
    vector_push(&scan->drafts, (struct site_draft){ site, contents, NULL });
    *code_marks_of(scan->function, at) |= MARK_SITE;
    return vector_last(&scan->drafts);
}

// A repeated row of one line needs no site if it can only be reached through the one before it.
static bool repeats_statement(const struct draft_scan *scan, const struct waypoint *point)
{
    const struct site *last = &scan->last_statement;
    return last->line == point->line && last->path == point->path && last->inlined == point->in;
}

// The site that opens the real frame can also be its first statement.
static bool can_join(const struct site_draft *last, const struct site *added)
{
    return last->site.address == added->address && !added->inlined &&
           !(added->flags & SITE_LEADS_IN) && last->site.flags & SITE_ARGUMENTS &&
           !(last->site.flags & SITE_STATEMENT) && !last->site.inlined &&
           !added->function->body->is_optimised;
}

static struct site *add_point(struct draft_scan *scan, const struct waypoint *point, uint32_t flags)
{
    const struct instruction *at = &scan->function->instructions[point->instruction];
    if (scan->plan->options.calls_only && flags & SITE_STATEMENT)
        flags = (flags & ~(SITE_STATEMENT | SITE_LOOP_HEAD)) | SITE_ARGUMENTS;
    enum site_contents contents = flags & SITE_STATEMENT   ? SITE_SHOWS_LOCALS
                                  : flags & SITE_ARGUMENTS ? SITE_SHOWS_ARGUMENTS
                                                           : SITE_SHOWS_NOTHING;
    struct site site = { .address = at->address,
                         .view = point->view,
                         .function = scan->function,
                         .inlined = point->in,
                         .path = point->path,
                         .line = point->line,
                         .flags = flags };
    if (scan->drafts.count && can_join(vector_last(&scan->drafts), &site))
        site.flags |= scan->drafts.items[--scan->drafts.count].site.flags;
    vector_push(&scan->drafts, (struct site_draft){ site, contents, NULL });
    *code_marks_of(scan->function, at) |= MARK_SITE;
    scan->last_statement = flags & SITE_STATEMENT ? site : (struct site){ 0 };
    return &vector_last(&scan->drafts)->site;
}

// Before an inlined call that may not be open, each caller gets a step on the line of its call.
static void lead_in(struct draft_scan *scan, const struct waypoint *point,
                    const struct inlined_plan *callee, uint32_t open_depth)
{
    if (inlined_depth(callee) <= open_depth)
        return;
    lead_in(scan, point, callee->caller, open_depth);
    struct waypoint call = *point;
    call.in = callee->caller;
    call.path = callee->call_place.path;
    call.line = callee->call_place.line;
    bool is_open = inlined_depth(call.in) == open_depth;
    bool has_step = call.line && !scan->plan->options.calls_only &&
                    !callee->scope->call->is_split_part && !repeats_statement(scan, &call);
    if (!inlined_is_recorded(scan->function, call.in) || (is_open && !has_step))
        return;
    bool is_certain = point->kind == WAYPOINT_BEGINS && callee == point->in;
    uint32_t flags = has_step ? SITE_STATEMENT | SITE_LOOP_HEAD : SITE_ARGUMENTS;
    add_point(scan, &call, flags | (is_certain ? 0 : SITE_LEADS_IN))->callee = callee;
}

static void scan_point(struct draft_scan *scan, const struct waypoint *point)
{
    uint32_t open_depth = inlined_depth(inlined_common(point->open, point->in));
    bool may_open = open_depth < inlined_depth(point->in);
    if (point->kind == WAYPOINT_BEGINS) {
        lead_in(scan, point, point->in, MIN(open_depth, point->in->depth - 1));
        add_point(scan, point, SITE_BEGINS_INLINED | SITE_ARGUMENTS);
        return;
    }
    lead_in(scan, point, point->in, open_depth);
    if (point->kind == WAYPOINT_STATEMENT && !scan->plan->options.calls_only) {
        if (!repeats_statement(scan, point))
            add_point(scan, point, SITE_STATEMENT | (scan->is_at_loop_head ? SITE_LOOP_HEAD : 0));
        scan->is_at_loop_head = false;
    } else if (may_open) {
        add_point(scan, point, SITE_ARGUMENTS);
    } else if (!point->is_exact || point->open != point->in) {
        add_point(scan, point, SITE_ENDS_INLINED);
    }
}

static void scan_points(struct draft_scan *scan, const struct instruction *at)
{
    const struct function_plan *function = scan->function;
    uint8_t marks = *code_marks_of(function, at);
    if (marks & MARK_BRANCH_TARGET || function->has_indirect_jump ||
        (marks & MARK_WAY_IN && at > function->instructions && !instruction_is_call(at - 1)))
        scan->last_statement = (struct site){ 0 };
    scan->is_at_loop_head &= function->body->is_optimised;
    scan->is_at_loop_head |= (marks & MARK_LOOP_HEAD) != 0;
    for (; scan->next_point < scan->points->count; scan->next_point++) {
        const struct waypoint *point = &scan->points->items[scan->next_point];
        if (&function->instructions[point->instruction] != at)
            break;
        if (point->kind != WAYPOINT_DROPPED)
            scan_point(scan, point);
    }
}

// The frame begins at the end of the prologue, which saves a snapshot for each call, unless a loop
// leads back there.
static uint32_t entry_flags(struct draft_scan *scan, const struct instruction *at)
{
    const struct function_plan *function = scan->function;
    if (at->address != function->entry && at->address != scan->body_start)
        return 0;
    bool is_looped = is_looped_to(function, scan->body_start);
    if (scan->body_start == function->entry)
        return SITE_ENTERS | SITE_ARGUMENTS | (is_looped ? SITE_MAY_LOOP : 0);
    if (at->address == function->entry)
        return is_looped ? SITE_ENTERS : 0;
    return SITE_ARGUMENTS | (is_looped ? 0 : SITE_ENTERS);
}

static void scan_entry(struct draft_scan *scan, const struct instruction *at)
{
    uint32_t flags = entry_flags(scan, at);
    if (!flags)
        return;
    bool shows = flags & SITE_ARGUMENTS && !scan->function->is_hidden;
    struct site *site =
        &add_draft(scan, at, flags, shows ? SITE_SHOWS_ARGUMENTS : SITE_SHOWS_NOTHING)->site;
    site->inlined = NULL;
    if (!scan->function->body->is_optimised)
        return;
    site->view = 0; // a later one may have changed an argument, or be of an inlined call
    site->path = scan->function->body->path;
    site->line = scan->function->body->line;
}

// Returns the call of input or output that the last site on this instruction must know of, or NULL.
static const struct io_call *scan_call(struct draft_scan *scan, const struct instruction *at)
{
    const struct function_plan *function = scan->function;
    const struct line_row *row = code_row_at(function, at->address);
    const struct io_call *call = io_call_at(function, at);
    bool carries = call && !scan->plan->options.calls_only && !function->is_hidden &&
                   rows_share_line(row, scan->last_call) &&
                   (row->path == function->body->path ||
                    filter_takes_source(scan->plan->options.filter, row->path));
    if (carries)
        add_draft(scan, at, SITE_CARRIES, SITE_SHOWS_LOCALS);
    else if (call && call->prints && instruction_is_call(at))
        add_draft(scan, at, 0, SITE_SHOWS_NOTHING);
    scan->last_call = row;
    return call && (carries || call->prints) ? call : NULL;
}

static void scan_exception(struct draft_scan *scan, const struct instruction *at)
{
    const char *name = callee_name(scan->function, at);
    if (!name)
        return;
    if (strcmp(name, "__cxa_begin_catch") == 0)
        add_draft(scan, at, SITE_CATCHES, SITE_SHOWS_NOTHING);
    else if (strstr(name, "__cxa_throw") || strstr(name, "__cxa_rethrow") ||
             strstr(name, "__throw_") || strstr(name, "longjmp"))
        add_draft(scan, at, SITE_THROWS, SITE_SHOWS_NOTHING);
}

static void scan_instruction(struct draft_scan *scan, const struct instruction *at)
{
    scan_entry(scan, at);
    scan_points(scan, at);
    bool leaves = tail_call_is_certain(scan->function, at);
    const struct io_call *call = instruction_is_call(at) || leaves ? scan_call(scan, at) : NULL;
    if (instruction_is_call(at) && scan->function->inlined)
        scan_exception(scan, at);
    if (leaves || tail_call_is_possible(scan->function, at))
        add_draft(scan, at, SITE_TAIL_CALLS | (leaves ? SITE_RETURNS : 0), SITE_SHOWS_NOTHING)
            ->site.jump = at;
    if (call) // only the last site, as the next one ends the thread's turn to print
        vector_last(&scan->drafts)->call = call;
    if (at->flow == FLOW_RETURN)
        add_draft(scan, at, SITE_RETURNS,
                  scan->function->is_hidden ? SITE_SHOWS_NOTHING : SITE_SHOWS_RESULT)
            ->site.inlined = NULL;
}

void drafts_place(struct plan *plan, struct function_plan *function, const waypoint_list *points,
                  draft_list *drafts)
{
    struct draft_scan scan = { plan, function, code_body_start(function), .points = points };
    for (size_t i = 0; i < function->instruction_count; i++)
        scan_instruction(&scan, &function->instructions[i]);
    *drafts = scan.drafts;
}

void drafts_add_silent_sites(struct function_plan *function, draft_list *drafts)
{
    if (!function->unset)
        return;
    struct draft_scan scan = { .function = function };
    size_t next = 0;
    for (size_t i = 0; i < function->instruction_count; i++) {
        const struct instruction *at = &function->instructions[i];
        size_t first = next;
        for (; next < drafts->count && drafts->items[next].site.address == at->address; next++)
            vector_push(&scan.drafts, drafts->items[next]);
        if (!(function->marks[i] & MARK_SITE))
            continue;
        struct site_draft *last = first == next
                                      ? add_draft(&scan, at, SITE_SILENT, SITE_SHOWS_NOTHING)
                                      : vector_last(&scan.drafts);
        last->site.sets = unset_touched_behind(&last->site, 0);
    }
    vector_free(drafts);
    *drafts = scan.drafts;
}
