#include "tracer/engine/crash/verdict.h"

#include "tracer/engine/capture/taker.h"
#include "tracer/plan/module.h"
#include "tracer/probe/regions.h"

struct found_region {
    enum region_kind kind;
    uint64_t start, end;
    const struct site *site; // where it was freed or returned; NULL if that is not known
};

// `mark` is as the `site` of a region.
static const struct site *site_of(const struct thread *thread, uint32_t mark)
{
    const struct plan *plan = thread->space->tracer->plan;
    return mark && mark <= plan->sites.count ? plan->sites.items[mark - 1] : NULL;
}

// What holds the address, or else ends at it.
static struct found_region find_region(struct thread *thread, uint64_t address)
{
    struct capture capture = taker_capture(thread);
    struct region region;
    region_find(&capture, address, &region);
    if (capture.need.kind) {
        taker_provide(thread, &capture.need);
        region_find(&capture, address, &region);
    }
    if (region.kind == REGION_UNKNOWN)
        return (struct found_region){ 0 };
    return (struct found_region){ region.kind, region.start, region.end,
                                  site_of(thread, region.site) };
}

// Whether the thread's latest call of free or realloc was given a block that was freed already.
// *site is where, or NULL.
static bool find_double_free(struct thread *thread, uint64_t *address, const struct site **site)
{
    struct capture capture = taker_capture(thread);
    *address = capture.notes->freed_again;
    *site = site_of(thread, capture.notes->first_freed_at);
    return *address;
}

static bool is_readable(struct thread *thread, uint64_t address)
{
    return readable_extent(thread->space->readable.ranges,
                           registers_sp(task_registers(&thread->task)), address);
}

static bool is_in_a_file(const struct space *space, uint64_t address)
{
    vector_each(module, &space->modules.list)
        if (module_bytes((*module)->plan, address, 1))
            return true;
    return false;
}

static struct found_region region_of(struct thread *thread, const struct named_value *base)
{
    if (base->type->kind != DEBUG_ARRAY)
        return find_region(thread, base->value);
    return (struct found_region){ base->type->size ? REGION_STACK : REGION_UNKNOWN, base->value,
                                  base->value + base->type->size, NULL };
}

// Whether the base dangles, or the address lies outside of its object.
static bool judge_region(struct thread *thread, const struct reach *reach, struct culprit *culprit)
{
    const struct named_value *base = reach->base;
    if (!base->is_known)
        return false;
    struct found_region region = region_of(thread, base);
    // A pointer to the end of one object may be that to the start of another, which is not known.
    bool is_gone = region.kind == REGION_RETURNED ||
                   (region.kind == REGION_FREED && !is_readable(thread, base->value));
    if (region.kind == REGION_UNKNOWN || (!is_gone && base->value == region.end))
        return false;
    if (region.kind == REGION_FREED || region.kind == REGION_RETURNED) {
        culprit->cause = region.kind == REGION_FREED ? CAUSE_FREED : CAUSE_RETURNED;
        culprit->site = region.site;
    } else if (reach->is_known && reach->element_size &&
               (reach->address < region.start || reach->address >= region.end)) {
        culprit->cause = CAUSE_OUT_OF_BOUNDS;
        culprit->amount = region.end - base->value;
    } else {
        return false;
    }
    culprit->reach = reach;
    return true;
}

// The first mistake on the way makes garbage of all that is read behind it.
static bool judge_way_to(struct thread *thread, const struct named_value *value,
                         struct culprit *culprit)
{
    if (!value->from)
        return false;
    if (judge_way_to(thread, value->from->base, culprit))
        return true;
    if (!judge_region(thread, value->from, culprit))
        return false;
    culprit->garbage = value;
    return true;
}

struct culprit verdict_on_access(struct thread *thread, const struct reach *reach, bool is_denied)
{
    const struct named_value *base = reach->base;
    struct culprit culprit = { .reach = reach };
    if (judge_way_to(thread, base, &culprit) || judge_region(thread, reach, &culprit) ||
        !base->is_known || base->type->kind != DEBUG_POINTER)
        return culprit;
    if (!base->value)
        culprit.cause = CAUSE_NULL;
    else if (is_denied && reach->is_known && reach->address - base->value < PAGE_BYTES &&
             is_in_a_file(thread->space, base->value) &&
             is_in_a_file(thread->space, reach->address) && is_readable(thread, reach->address) &&
             debug_type_target(base->type)->kind != DEBUG_FUNCTION)
        culprit.cause = CAUSE_READ_ONLY;
    else if (!is_denied && !is_readable(thread, base->value))
        culprit.cause = CAUSE_WILD;
    return culprit;
}

struct culprit verdict_on_free(struct thread *thread, const struct reach *reach)
{
    struct culprit culprit = { .reach = reach };
    bool is_plain =
        reach && reach->is_known && reach->base->is_known && reach->address == reach->base->value;
    uint64_t address;
    if (find_double_free(thread, &address, &culprit.site)) {
        culprit.cause = CAUSE_DOUBLE_FREE;
        culprit.reach = is_plain && reach->address == address ? reach : NULL;
        return culprit;
    }
    culprit.site = NULL;
    if (!is_plain || !reach->address || judge_way_to(thread, reach->base, &culprit))
        return is_plain && reach->address ? culprit : (struct culprit){ 0 };
    struct found_region region = find_region(thread, reach->address);
    culprit.amount = reach->address - region.start;
    if (region.kind == REGION_HEAP && culprit.amount && reach->address < region.end)
        culprit.cause = CAUSE_FREE_INSIDE;
    else if (region.kind == REGION_STACK || region.kind == REGION_RETURNED)
        culprit.cause = CAUSE_FREE_STACK;
    else if (region.kind == REGION_GLOBAL || is_in_a_file(thread->space, reach->address))
        culprit.cause = CAUSE_FREE_STATIC;
    return culprit;
}
