#include "tracer/plan/sites.h"

#include "tracer/plan/code/code.h"
#include "tracer/plan/code/inlined.h"
#include "tracer/plan/tables/site_tables.h"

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
