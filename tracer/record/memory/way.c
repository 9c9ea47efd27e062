#include "tracer/record/memory/way.h"

#include "tracer/record/memory/pointers.h"
#include "tracer/record/memory/scan.h"
#include "tracer/record/memory/stack_regions.h"

// A snapshot takes at least so much longer than a lean record.
enum { STEP_GAIN = 500, MOST_CREDIT = 2000 * 1000 * 1000 };
// To return to the whole way, a run must have credit for a few scans. Checking that takes a stop,
// so it is done only after many visits.
enum { SCANS_IN_HAND = 4, FEWEST_VISITS = 50000 };

static const char COSTLY_SCANS[] =
    "checking all memory after each call of a library would take too long";
static const char MUCH_MEMORY[] = "reading all memory would take too long";

static const char *obstacle_of(const struct tracker *tracker)
{
    if (tracker->own_obstacle || tracker->survey.obstacle)
        return tracker->own_obstacle ? tracker->own_obstacle : tracker->survey.obstacle;
    return tracker->lacks_blocks ? "some heap blocks were made unwatched" : NULL;
}

void way_count_steps(struct tracker *tracker)
{
    uint64_t steps = log_totals(tracker->log)->steps,
             added = steps - MIN(steps, tracker->counted_steps);
    tracker->counted_steps = steps;
    tracker->credit += (int64_t)MIN(added, MOST_CREDIT) * STEP_GAIN;
    // The scans that the whole way would have needed.
    if (!tracker->is_whole && tracker->unseen_calls && !obstacle_of(tracker))
        tracker->credit -= (int64_t)MIN(tracker->unseen_calls, FEWEST_VISITS) *
                           MIN(scan_cost(tracker, SCAN_CATCHING_UP), MOST_CREDIT);
    tracker->credit =
        MAX(0, MIN(tracker->credit, MAX(MOST_CREDIT, 2 * scan_cost(tracker, SCAN_ENTERING))));
    tracker->unseen_calls = 0;
    if (tracker->is_whole || !tracker->options.wants_whole || !tracker->reason)
        return;
    tracker->totals.near_steps += added;
    if (added && !tracker->totals.reason)
        tracker->totals.reason = tracker->reason;
}

static void publish_way(struct tracker *tracker, uint64_t visits_to_stop)
{
    const struct inspector *inspector = &tracker->options.inspector;
    tracker->keeps_writes = tracker->survey.sees_writes && !tracker->options.keeps_no_writes;
    log_note_way(tracker->log, (struct log_way){ tracker->is_whole, tracker->keeps_writes,
                                                 tracker->survey.has_other_threads });
    if (tracker->options.wants_whole)
        inspector->choose_way(inspector->context, tracker->is_whole, visits_to_stop);
}

static int64_t price_of_entering(const struct tracker *tracker)
{
    int64_t price = scan_cost(tracker, SCAN_ENTERING);
    return tracker->reason == COSTLY_SCANS
               ? MAX(price + SCANS_IN_HAND * scan_cost(tracker, SCAN_CATCHING_UP), FIRST_CREDIT)
               : price;
}

static void plan_entry(struct tracker *tracker)
{
    const char *obstacle = obstacle_of(tracker);
    int64_t lack = obstacle || !tracker->options.wants_whole
                       ? 0
                       : price_of_entering(tracker) - tracker->credit;
    if (obstacle || tracker->reason != COSTLY_SCANS)
        tracker->reason = obstacle ? obstacle : lack > 0 ? MUCH_MEMORY : NULL;
    publish_way(tracker, obstacle   ? 0
                         : lack > 0 ? MAX((uint64_t)lack / STEP_GAIN, FEWEST_VISITS)
                                    : 1);
}

void way_leave(struct tracker *tracker, const char *reason, bool for_good)
{
    way_count_steps(tracker);
    tracker->is_whole = false;
    tracker->reason = reason;
    if (for_good && !tracker->own_obstacle)
        tracker->own_obstacle = reason;
    plan_entry(tracker);
}

void way_update(struct tracker *tracker)
{
    if (!tracker->is_whole || obstacle_of(tracker))
        way_leave(tracker, tracker->is_whole ? obstacle_of(tracker) : tracker->reason, false);
}

static void end_scan(struct tracker *tracker)
{
    tracker->has_unseen = tracker->is_frame_unseen = tracker->is_blameless =
        tracker->has_new_constants = false;
    tracker->unseen_destination = tracker->unseen_line = 0;
    publish_way(tracker, tracker->options.check_every);
}

void way_catch_up(struct tracker *tracker, const struct running *running,
                  const struct site *entered)
{
    const struct inspector *inspector = &tracker->options.inspector;
    if (!tracker->has_unseen) {
        if (tracker->options.check_every)
            scan_memory(tracker, running, SCAN_CHECKING, entered);
        publish_way(tracker, tracker->options.check_every);
        return;
    }
    way_count_steps(tracker);
    int64_t cost = scan_cost(tracker, SCAN_CATCHING_UP);
    if (cost > tracker->credit) {
        way_leave(tracker, COSTLY_SCANS, false);
        return;
    }
    tracker->credit -= cost;
    scan_memory(tracker, running, SCAN_CATCHING_UP, entered);
    if (tracker->unseen_destination)
        inspector->learn_callee(inspector->context, tracker->unseen_destination);
    end_scan(tracker);
}

void way_try_to_enter(struct tracker *tracker, const struct running *running)
{
    const struct readable_range *arguments = &tracker->survey.arguments;
    way_count_steps(tracker);
    if (obstacle_of(tracker) || !tracker->counted_steps || tracker->resizing.start ||
        price_of_entering(tracker) > tracker->credit) {
        plan_entry(tracker);
        return;
    }
    if (!stack_adopt(tracker, running->thread)) {
        way_leave(tracker, "the program switches between stacks", true);
        return;
    }
    tracker->credit -= scan_cost(tracker, SCAN_ENTERING);
    tracker->unseen_line = 0;
    pointers_forget(tracker);
    scan_memory(tracker, running, SCAN_ENTERING, NULL);
    log_set_region(tracker->log, running->thread,
                   &(struct region_answer){ arguments->start, arguments->start, arguments->end, 0,
                                            REGION_GLOBAL, .flags = REGION_IS_ARGUMENTS },
                   false);
    tracker->is_whole = true;
    tracker->reason = NULL;
    end_scan(tracker);
}
