#include "tests/unit/engine/quiet_observer.h"

static void survey(void *client UNUSED, const struct survey *found UNUSED)
{
}

static void remapped(void *client UNUSED, uint32_t thread UNUSED, uint64_t start UNUSED,
                     uint64_t end UNUSED, enum remapping how UNUSED)
{
}

static void mappings(void *client UNUSED, const struct readable_ranges *ranges UNUSED)
{
}

static void before_transfer(void *client UNUSED, int fd UNUSED)
{
}

static void process_ends(void *client UNUSED, enum process_fate fate UNUSED, int status UNUSED)
{
}

static enum demand demand(void *client UNUSED)
{
    return DEMAND_ALL;
}

static void *process_begins(void *context, struct process *process UNUSED, void *parent UNUSED)
{
    return context;
}

static uint64_t tick(void *context UNUSED)
{
    return NEVER;
}

static void stack(void *client UNUSED, uint32_t thread UNUSED,
                  const struct stack_trace *found UNUSED, bool is_attach UNUSED)
{
}

static void transfer(void *client UNUSED, uint32_t thread UNUSED, const struct transfer *io UNUSED)
{
}

static void crash(void *client UNUSED, uint32_t thread UNUSED, const struct crash *fatal UNUSED)
{
}

static void thread_ends(void *client UNUSED, uint32_t thread UNUSED)
{
}

static struct records_taken records(void *client UNUSED, uint32_t thread UNUSED,
                                    struct record_series series UNUSED)
{
    return (struct records_taken){ 0 };
}

struct observer quiet_observer(void)
{
    return (struct observer){ .process_begins = process_begins,
                              .tick = tick,
                              .demand = demand,
                              .records = records,
                              .survey = survey,
                              .remapped = remapped,
                              .mappings = mappings,
                              .stack = stack,
                              .transfer = transfer,
                              .before_transfer = before_transfer,
                              .crash = crash,
                              .thread_ends = thread_ends,
                              .process_ends = process_ends };
}
