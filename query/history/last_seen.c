#include "query/history/last_seen.h"

#include "base/alloc.h"
#include "model/absence.h"
#include "query/history/changes.h"

enum { MOST_SEARCHES = 4 };

static void find_doubts(struct located at, range_list *doubts)
{
    const struct value *value = at.value;
    if (value_last_seen(value))
        vector_push(doubts,
                    (struct readable_range){
                        at.address, at.address + MAX(value->type ? value->type->size : 1, 1) });
    for (uint32_t i = 0; value_has_items(value) && i < value->count; i++)
        find_doubts(located_item(at, i), doubts);
}

struct latest_fact {
    struct change_watch watch;
    struct object_change change;
};

static bool is_fact(void *context, const struct event *event)
{
    struct latest_fact *self = context;
    return change_watch_take(&self->watch, event, &self->change);
}

// Bytes were seen when they were last logged, if not later.
static uint64_t step_of_last_fact(struct evaluator *evaluator, struct readable_range range)
{
    struct run *reader = run_open_another(evaluator->run, false);
    struct latest_fact self = { .watch = change_watch_begin(
                                    evaluator->run,
                                    &(struct run_object){
                                        &(struct debug_type){ .size = range.end - range.start },
                                        .address = range.start },
                                    reader) };
    self.watch.bound = change_position_now(evaluator->run);
    struct search search = change_watch_search(&self.watch, true);
    bool is_found = false;
    search.is_hit = is_fact;
    search.context = &self;
    if (!evaluator->error)
        evaluator->error = search_back(&search, &is_found);
    run_close(reader);
    return is_found ? self.change.position.steps - 1 : 0;
}

bool operand_last_seen(struct evaluator *evaluator, const struct operand *operand,
                       const struct value *value, uint64_t *ret)
{
    const struct run_object *object = &operand->object;
    range_list doubts = { 0 };
    if (evaluator->reader.doubted.end)
        vector_push(&doubts, evaluator->reader.doubted);
    find_doubts(
        (struct located){ value, .address = operand->kind == OPERAND_OBJECT ? object->address : 0 },
        &doubts);
    *ret = UINT64_MAX;
    for (size_t i = 0; *ret && i < doubts.count; i++) {
        // The frame's own step has seen its variables.
        bool is_own = operand->variable && operand->index != SIZE_MAX &&
                      doubts.items[i].start == object->address && type_is_number(object->type) &&
                      object->type->kind != DEBUG_POINTER;
        uint64_t step = i < MOST_SEARCHES && doubts.items[i].start
                            ? step_of_last_fact(evaluator, doubts.items[i])
                            : 0;
        *ret = MIN(*ret, MAX(step, is_own ? evaluator->scope.place.step : 0));
    }
    vector_free(&doubts);
    return *ret != UINT64_MAX;
}
