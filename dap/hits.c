#include "dap/hits.h"

#include "base/alloc.h"
#include "base/path.h"
#include "query/find.h"

// The stretches grow, so that a breakpoint that is far costs little while another is near.
enum { FIRST_STRETCH = 100000, GROWTH = 8 };

struct counting {
    const struct breakpoint *point;
    uint64_t first, count;
    bool (*take)(void *context, uint64_t step);
    void *context;
    struct evaluator *evaluator; // if it is wanted at each hit
    struct error *error;
};

static bool count_match(void *context, const struct find_match *match)
{
    struct counting *self = context;
    struct hit_rule rule = self->point->hits;
    if (!hit_rule_holds(rule, ++self->count) || match->place.step < self->first)
        return (rule.kind != HITS_EQUAL && rule.kind != HITS_UP_TO) || self->count < rule.number;
    if (self->evaluator && !(self->error = run_go_to(self->evaluator->run, match->place.step)))
        evaluator_enter(self->evaluator, match->thread, 0);
    return !self->error && self->take(self->context, match->place.step);
}

// A hit count has to start at the first step.
static struct error *search_point(struct counting *counting, struct evaluator *evaluator,
                                  uint64_t last, bool only_last, struct search_progress progress)
{
    const struct breakpoint *point = counting->point;
    bool counts = point->hits.kind != HITS_ALL;
    struct find_request request = { { .lines = &point->line,
                                      point->kind == BREAK_ON_LINE,
                                      true,
                                      { .place = counts ? 0 : counting->first },
                                      { .place = last } },
                                    point->function,
                                    .condition = point->condition,
                                    true,
                                    .is_backward = only_last && !counts,
                                    .wants_one = only_last && !counts,
                                    .progress = progress,
                                    count_match,
                                    counting };
    struct find_totals totals;
    struct error *error = find_steps(evaluator, &request, &totals);
    error_free(totals.first_failure);
    error_free(totals.advice);
    return error_first(error, counting->error);
}

struct error *hits_each(const struct breakpoint *point, struct evaluator *evaluator, uint64_t first,
                        uint64_t last, struct search_progress progress,
                        bool (*take)(void *context, uint64_t step), void *context)
{
    return search_point(
        &(struct counting){ point, first, 0, take, context, .evaluator = evaluator }, evaluator,
        last, false, progress);
}

struct hit_range {
    struct hit_search *search;
    uint64_t first, last;
    bool is_backward;
    const struct breakpoint *point;
    struct hit *hit;
};

// Only a nearer hit counts from here on.
static void note_hit(struct hit_range *self, uint64_t step, const char *reason, char *description)
{
    free(self->hit->description);
    *self->hit = (struct hit){ step, reason, self->point ? self->point->id : 0, NULL };
    self->hit->description = description;
    *(self->is_backward ? &self->first : &self->last) = self->is_backward ? step + 1 : step - 1;
}

static bool take_step(void *context, uint64_t step)
{
    struct hit_range *self = context;
    note_hit(self, step, self->point->kind == BREAK_ON_CALL ? "function breakpoint" : "breakpoint",
             NULL);
    return self->is_backward;
}

struct watching {
    struct hit_range *stretch;
    const struct watchable *watched;
    struct change_watch watch;
    struct evaluator evaluator;
    struct object_change change;
    bool is_pending; // a write that no step has shown yet
    uint64_t count;
};

static bool holds_condition(struct watching *self, const struct event *event)
{
    const struct breakpoint *point = self->stretch->point;
    struct operand truth = { OPERAND_NUMBER, .number = number_of_int(1) };
    if (point->condition && evaluator_enter(&self->evaluator, event->thread, 0))
        evaluate_condition(&self->evaluator, point->condition, &truth);
    return truth.kind == OPERAND_NUMBER && number_is_true(truth.number) &&
           hit_rule_holds(point->hits, ++self->count);
}

// Going forward it stops behind the write, and going back before it.
static bool is_write(void *context, const struct event *event)
{
    struct watching *self = context;
    struct hit_range *stretch = self->stretch;
    struct object_change change;
    if (change_watch_take(&self->watch, event, &change) && change.blame.kind != BLAME_FIRST_SIGHT &&
        !change_watch_is_over(&self->watch)) {
        self->change = change;
        self->is_pending = true;
    }
    if (!self->is_pending || event->kind > EVENT_CALL)
        return false;
    self->is_pending = false;
    const struct blame *blame = &self->change.blame;
    bool has_line = blame->kind == BLAME_LINE || blame->kind == BLAME_CALL;
    uint64_t step = !stretch->is_backward ? event->number
                    : has_line            ? blame->place.step
                                          : event->number - 1;
    if (!holds_condition(self, event) || event->number < stretch->first + stretch->is_backward ||
        step > stretch->last)
        return false;
    note_hit(stretch, step, "data breakpoint",
             has_line ? alloc_format("%s is written at %s:%u", self->watched->name,
                                     path_file_name(blame->place.file->path), blame->place.line)
                      : alloc_format("%s changes", self->watched->name));
    return true;
}

static struct error *search_writes(struct hit_range *stretch)
{
    const struct breakpoints *all = stretch->search->breakpoints;
    const struct watchable *watched = &all->watchables.items[stretch->point->watchable];
    struct run *run = run_open_another(all->position->evaluator.run, false);
    struct watching self = { stretch, watched, .watch = watched->watch };
    bool counts = stretch->point->hits.kind != HITS_ALL, is_found = true;
    evaluator_init(&self.evaluator, run);
    variables_keep_writers(run_variables(self.watch.run = run));
    struct search search = change_watch_search(&self.watch, watched->is_whole);
    search.first = MAX(search.first, counts ? 0 : stretch->first - !stretch->is_backward);
    search.last = MIN(stretch->last + stretch->is_backward, run_step_count(run) - 1);
    search.is_hit = is_write;
    search.context = &self;
    search.progress = stretch->search->progress;
    struct error *error = NULL;
    if (stretch->is_backward && !counts && search.first <= search.last)
        error = search_back(&search, &is_found);
    else
        for (bool goes_on = search.first <= search.last; goes_on;
             goes_on = !error && is_found && stretch->is_backward)
            error = search_next(&search, &is_found);
    evaluator_free(&self.evaluator);
    run_close(run);
    return error;
}

static struct error *search_stretch(struct hit_range *self)
{
    struct breakpoints *all = self->search->breakpoints;
    struct error *error = NULL;
    vector_each(each, &all->position->errors)
        if (each->step >= self->first && each->step <= self->last && self->first <= self->last &&
            !(each->is_memory ? all->skips_memory_errors : all->skips_crashes))
            note_hit(self, each->step, "exception", NULL);
    vector_each(each, &all->list) {
        if (error || self->first > self->last || !(*each)->is_verified || (*each)->log)
            continue;
        self->point = *each;
        error = self->point->kind == BREAK_ON_WRITE
                    ? search_writes(self)
                    : search_point(
                          &(struct counting){ *each, self->first, 0, take_step, .context = self },
                          &all->position->evaluator, self->last, self->is_backward,
                          self->search->progress);
    }
    return error;
}

struct error *hits_find(struct hit_search *search, uint64_t goal, struct hit *ret)
{
    struct error *error = NULL;
    *ret = (struct hit){ .step = NO_STEP };
    search->reached = search->breakpoints->position->step;
    for (uint64_t size = FIRST_STRETCH; !error && ret->step == NO_STEP && search->reached != goal;
         size *= GROWTH) {
        uint64_t from = search->reached,
                 to = goal < from ? from - MIN(size, from - goal) : from + MIN(size, goal - from);
        error = search_stretch(&(struct hit_range){ search, goal < from ? to : from + 1,
                                                    goal < from ? from - 1 : to, goal < from,
                                                    .hit = ret });
        if (*search->is_ended) {
            ret->step = NO_STEP;
            break;
        }
        search->reached = to;
    }
    return error;
}
