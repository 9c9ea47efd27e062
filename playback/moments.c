#include "playback/moments.h"

#include "base/short_text.h"
#include "playback/filters.h"
#include "query/find.h"

#include <errno.h>
#include <inttypes.h>

struct moments {
    struct playback *playback;
    struct evaluator *evaluator;
    const struct moment_request *request;
    struct error *error;
    struct error *lack; // of the first visit that has no such frame
    bool has_answered;
};

static bool answer_at(struct moments *self, uint32_t thread)
{
    struct evaluator *evaluator = self->evaluator;
    const struct replay *state = run_state(evaluator->run);
    uint64_t frame =
        self->request->settings->frame == NOT_GIVEN ? 0 : self->request->settings->frame;
    const struct log_thread *open = stacks_find(&state->stacks, thread);
    if (evaluator_enter(evaluator, thread, frame)) {
        self->has_answered = true;
        return !(self->error = self->request->answer(self->request->context));
    }
    if (!self->lack)
        self->lack = thread_top(open)
                         ? error_new("at step %" PRIu64
                                     " the outermost frame is %zu, so there is no frame %" PRIu64,
                                     state->event.number, open->frames.count - 1, frame)
                         : error_new("thread %u has no open call at step %" PRIu64, thread,
                                     state->event.number);
    return true;
}

static bool answer_visit(void *context, const struct find_match *match)
{
    return answer_at(context, match->thread);
}

static struct error *read_number(const char *option, const char *text, int64_t *ret)
{
    char *end;
    errno = 0;
    *ret = strtoll(text, &end, 10);
    return end == text || *end || errno || *ret == INT64_MIN
               ? error_new("%s needs a number, such as 3, or -1 for the last; not '%s'", option,
                           text)
               : NULL;
}

static struct error *each_visit(struct moments *self)
{
    const struct moment_settings *settings = self->request->settings;
    const char *at = settings->at;
    struct find_request request = { .skips_calls = true,
                                    .wants_one = settings->visit,
                                    .needs_values = true,
                                    .progress = self->request->progress,
                                    answer_visit,
                                    self };
    struct find_totals totals;
    int64_t visit = 1;
    struct error *error = settings->visit ? read_number("--visit", settings->visit, &visit) : NULL;
    if (!error && !visit)
        return error_new("--visit counts from 1, and from the end with -1");
    if (error ||
        (error = filters_resolve(self->playback,
                                 &(struct filter_settings){ .lines = { &at, .count = 1 },
                                                            .thread = self->request->thread },
                                 "--at", &request.filters)))
        return error;
    request.is_backward = visit < 0;
    request.skipped = (uint64_t)llabs(visit) - 1;
    error = find_steps(self->evaluator, &request, &totals);
    if ((error = error_first(error, totals.advice)) || totals.matches > request.skipped)
        return error;
    return error_new("%s has %s visit%s%s", at, count_text(totals.matches).text,
                     totals.matches == 1 ? "" : "s",
                     self->request->thread ? " in that thread"
                     : totals.matches      ? " only"
                                           : "");
}

static struct error *one_step(struct moments *self)
{
    const struct moment_settings *settings = self->request->settings;
    struct run *run = self->evaluator->run;
    int64_t step = -1, count = (int64_t)run_step_count(run);
    struct error *error = settings->step ? read_number("--step", settings->step, &step) : NULL;
    if (!error && (step >= count || step < -count))
        return error_new("there is no step %" PRId64 ": the trace has those from 0 to %" PRId64,
                         step, count - 1);
    if (!error && !(error = run_go_to(run, (uint64_t)(step < 0 ? count + step : step))))
        answer_at(self, self->request->thread ? (uint32_t)self->request->thread
                                              : run_state(run)->event.thread);
    return error;
}

struct error *moments_visit(struct playback *playback, struct evaluator *evaluator,
                            const struct moment_request *request)
{
    const struct moment_settings *settings = request->settings;
    struct moments self = { playback, evaluator, .request = request };
    if (settings->step && settings->at)
        return error_new("--step and --at both name a moment; choose one");
    if (settings->visit && !settings->at)
        return error_new("--visit counts the visits of a line, so it needs --at FILE:LINE");
    struct error *error = settings->at ? each_visit(&self) : one_step(&self);
    if (self.has_answered)
        error_free(self.lack);
    return error_first(error_first(self.error, error), self.has_answered ? NULL : self.lack);
}
