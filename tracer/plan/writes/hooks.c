#include "tracer/plan/writes/hooks.h"

#include "tracer/cpu/effect.h"
#include "tracer/cpu/store.h"
#include "tracer/plan/code/code.h"
#include "tracer/plan/code/inlined.h"
#include "tracer/plan/frame/frame_scan.h"
#include "tracer/plan/frame/frame_use.h"
#include "tracer/plan/writes/array_bounds.h"
#include "tracer/plan/writes/copies.h"
#include <sys/param.h>

struct hook_scan {
    struct plan *plan;
    struct function_plan *function;
    uint64_t body_start;
    struct frame_place cfa;                // in the body, if the function has a `frame_use`
    const struct instruction *saves_end;   // the pushes before it only save registers
    const struct instruction *first_store; // of the prologue, if that locates the frame
    const struct site *site;               // the first that has not been passed
    bool is_private;                       // no pointer leads into the frame
    bool carries;                          // a SITE_CARRIES lies on the instruction before
    VECTOR(struct hook) hooks;
};

static bool is_in_prologue(const struct hook_scan *scan, const struct instruction *at)
{
    return at->address >= scan->function->entry && at->address < scan->body_start;
}

// Where the pushes that only save registers end. A later push may pass an argument.
static const struct instruction *end_of_saves(const struct function_plan *function)
{
    const struct instruction *at = code_instruction_at(function, function->entry),
                             *end = function->instructions + function->instruction_count;
    for (uint32_t written = 0; at < end && at->flow == FLOW_NEXT; at++) {
        struct effect effect = effect_of(at);
        if (effect.reads & written && store_of(at).saves_register)
            break;
        written |= effect.writes & ~(1U << STACK_POINTER);
    }
    return at;
}

static struct store store_at(const struct hook_scan *scan, const struct instruction *at)
{
    struct store store = store_of(at);
    if (store.saves_register && at->address >= scan->function->entry && at < scan->saves_end)
        store.kind = STORE_NONE;
    return store;
}

// Counted from the CFA. The base is TABLE_ZERO if the store has no fixed place in the frame.
static struct frame_place place_in_frame(const struct hook_scan *scan, const struct instruction *at,
                                         const struct store *store)
{
    const struct frame_place nowhere = { .base = TABLE_ZERO };
    const struct table_store *place = &store->place;
    if (store->kind != STORE_PLAIN || place->index != TABLE_ZERO || place->is_thread_local ||
        (place->base != STACK_POINTER && place->base != FRAME_POINTER) ||
        !scan->function->frame_use)
        return nowhere;
    struct frame_place cfa = scan->cfa.base == FRAME_POINTER && !is_in_prologue(scan, at)
                                 ? scan->cfa
                                 : frame_cfa_at(scan->function, instruction_end(at));
    return cfa.base == place->base ? (struct frame_place){ TABLE_CFA, place->offset - cfa.offset }
                                   : nowhere;
}

static struct shape *pointer_at(struct hook_scan *scan, struct frame_place place)
{
    const struct frame_use *use = scan->function->frame_use;
    struct debug_type *found = NULL;
    for (const struct frame_slot *slot = use->slots; slot < use->slots + use->slot_count; slot++) {
        if (!slot_overlaps(slot, place, 1))
            continue;
        if (found || slot->variable->type->kind != DEBUG_POINTER)
            return NULL;
        found = slot->variable->type;
    }
    return found ? shapes_add(&scan->plan->shapes, found) : NULL;
}

// `cause` is the instruction whose line is to blame, or NULL.
static struct hook *add_hook(struct hook_scan *scan, const struct instruction *at,
                             enum hook_timing timing, struct table_hook table,
                             const struct instruction *cause)
{
    const struct function_plan *function = scan->function;
    struct hook hook = { timing, table.action, table.store.size, .function = function,
                         .address = at->address };
    table.is_stepless = !function->site_count;
    table.is_simple = table.action == HOOK_STORE && table.store.size <= sizeof(uint64_t) &&
                      !table.store.is_conditional && !table.store.is_thread_local;
    table.number = (uint32_t)(scan->plan->hooks.count + scan->hooks.count);
    hook.table = table_add(&scan->plan->tables, &table, sizeof(table));
    if (cause && function->site_count && !is_in_prologue(scan, cause)) {
        struct site place = site_at(function, cause->address);
        hook.path = inlined_is_recorded(function, place.inlined) && place.line ? place.path : NULL;
        hook.line = place.line;
    }
    vector_push(&scan->hooks, hook);
    return vector_last(&scan->hooks);
}

static bool is_in_scalar(const struct function_plan *function, struct frame_place place)
{
    const struct frame_use *use = function->frame_use;
    for (size_t i = 0; place.base == TABLE_CFA && i < use->slot_count; i++)
        if (slot_overlaps(&use->slots[i], place, 1) && !slot_is_aggregate(&use->slots[i]))
            return true;
    return false;
}

static void add_source(struct hook_scan *scan, const struct instruction *at, struct hook *hook)
{
    if (hook->table)
        copy_find_source(scan->plan, scan->function, at,
                         table_get(&scan->plan->tables, hook->table), hook);
}

static void add_plain_store(struct hook_scan *scan, const struct instruction *at,
                            const struct store *store)
{
    const struct function_plan *function = scan->function;
    struct frame_place place = place_in_frame(scan, at, store);
    bool is_in_frame = place.base == TABLE_CFA ||
                       (store->place.base == STACK_POINTER && store->place.index == TABLE_ZERO);
    if (is_in_frame && !function->site_count)
        return;
    struct hook *hook = add_hook(scan, at, HOOK_AFTER,
                                 (struct table_hook){ .action = HOOK_STORE,
                                                      .is_in_frame = is_in_frame,
                                                      .is_private = is_in_frame && scan->is_private,
                                                      .store = store->place },
                                 at);
    hook->is_in_frame = is_in_frame;
    hook->is_plain = hook->size <= sizeof(uint64_t) && powerof2(hook->size);
    hook->frame_distance = at == scan->first_store ? (uint32_t)-place.offset : 0;
    // A copy into a scalar variable gets no source, so that its value is shown even if the source
    // was unset.
    if (!is_in_scalar(function, place) && !(hook->is_in_frame && function->body->is_optimised))
        add_source(scan, at, hook);
    if (!hook->path && !is_in_prologue(scan, at))
        return;
    if (place.base == TABLE_CFA && hook->size == sizeof(uint64_t) && function->site_count)
        hook->pointer = pointer_at(scan, place);
    if (!hook->is_in_frame && hook->path)
        hook->array = array_bound_of(scan->plan, function, at, &store->place);
    hook->is_plain &= !hook->array;
}

static void add_store(struct hook_scan *scan, const struct instruction *at)
{
    struct store store = store_at(scan, at);
    struct table_hook table = { .action = HOOK_NOTE_ADDRESS, .store = store.place };
    if (store.kind == STORE_PLAIN) {
        add_plain_store(scan, at, &store);
    } else if (store.kind == STORE_UNKNOWN) {
        // The kernel restarts a system call by going back over the instruction.
        add_hook(scan, at, HOOK_BEFORE, (struct table_hook){ .action = HOOK_UNSEEN }, at);
    } else if (store.kind != STORE_NONE) {
        add_hook(scan, at, HOOK_BEFORE, table, NULL);
        table.action = store.kind == STORE_STRING ? HOOK_STRING_STORE : HOOK_NOTED_STORE;
        struct hook *hook = add_hook(scan, at, HOOK_AFTER, table, at);
        if (store.kind == STORE_STRING)
            add_source(scan, at, hook);
    }
}

static void add_door(struct hook_scan *scan, const struct instruction *at)
{
    bool follows_call = at > scan->function->instructions && instruction_is_call(at - 1) &&
                        instruction_end(at - 1) == at->address;
    struct table_hook table = { .action = follows_call ? HOOK_RETURN : HOOK_ENTER,
                                .store.offset = (int64_t)at->address,
                                .looks_at_output = follows_call && scan->carries };
    add_hook(scan, at, HOOK_AT_DOOR, table, follows_call ? at - 1 : NULL);
}

// What is known of the stack is dropped when a call begins, before that has stored anything. Mostly
// the first site or the first store reports the new frame, and no hook is needed.
static bool needs_frame_hook(struct hook_scan *scan)
{
    const struct function_plan *function = scan->function;
    const struct instruction *entry = code_instruction_at(function, function->entry),
                             *end = function->instructions + function->instruction_count;
    if (!function->site_count)
        return false;
    for (size_t i = 0; i < function->site_count; i++)
        if (function->sites[i].address == function->entry && function->sites[i].flags & SITE_ENTERS)
            return false;
    bool is_straight = true;
    for (const struct instruction *at = entry; at < end && is_in_prologue(scan, at); at++) {
        struct store store = store_at(scan, at);
        is_straight &= at->flow == FLOW_NEXT;
        if (store.kind == STORE_NONE && !instruction_is_call(at))
            continue;
        struct frame_place place = place_in_frame(scan, at, &store);
        scan->function->begins_by_hook = true;
        scan->first_store = is_straight && place.base == TABLE_CFA && place.offset < 0 ? at : NULL;
        return !scan->first_store;
    }
    return false;
}

static void pass_sites(struct hook_scan *scan, const struct instruction *at)
{
    scan->carries = false;
    if (!scan->site)
        return;
    const struct site *end = scan->function->sites + scan->function->site_count;
    for (; scan->site < end && scan->site->address == at->address; scan->site++)
        scan->carries |= (scan->site->flags & SITE_CARRIES) != 0;
}

void hooks_plan_function(struct plan *plan, struct function_plan *function)
{
    if (!plan->options.watches_writes || !function->can_be_copied)
        return;
    struct hook_scan scan = { plan, function, code_body_start(function),
                              .saves_end = end_of_saves(function), .site = function->sites };
    scan.is_private = frame_is_private(function);
    if (function->frame_use)
        scan.cfa = frame_cfa_at(function, scan.body_start);
    bool has_frame_hook = needs_frame_hook(&scan);
    for (size_t i = 0; i < function->instruction_count; i++) {
        const struct instruction *at = &function->instructions[i];
        if (function->marks[i] & MARK_FREQUENT)
            add_door(&scan, at);
        pass_sites(&scan, at);
        if (has_frame_hook && at->address == function->entry)
            add_hook(&scan, at, HOOK_BEFORE, (struct table_hook){ .action = HOOK_BEGIN_FRAME },
                     NULL);
        add_store(&scan, at);
    }
    function->hook_count = scan.hooks.count;
    function->hooks =
        arena_copy(&plan->arena, scan.hooks.items, scan.hooks.count * sizeof(struct hook));
    for (size_t i = 0; i < function->hook_count; i++)
        vector_push(&plan->hooks, &function->hooks[i]);
    vector_free(&scan.hooks);
}

const struct site *hook_place(struct plan *plan, struct hook *hook)
{
    if (!hook->place) {
        struct site place = site_at(hook->function, hook->address - (hook->timing == HOOK_AT_DOOR));
        place.number = (uint32_t)plan->sites.count;
        hook->place = arena_copy(&plan->arena, &place, sizeof(place));
        vector_push(&plan->sites, hook->place);
    }
    return hook->place;
}
