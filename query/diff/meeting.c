#include "query/diff/meeting.h"

#include "base/alloc.h"

// Lines leave room between them for the ends of loops, the inner ones first.
static uint64_t position_of_line(const struct run_frame *frame, unsigned side,
                                 struct step_place place)
{
    return (uint64_t)alignment_rank(frame->alignment, side, &place) << 32;
}

static uint64_t position_of(const struct comparison *self, unsigned side)
{
    const struct run_cursor *run = &self->runs[side];
    const struct run_frame *frame = vector_last(&run->frames);
    if (run->event->kind == EVENT_RETURN)
        return UINT64_MAX;
    if (run->event->kind == EVENT_CALL)
        return 0;
    struct step_place next = cursor_next_place(run);
    if (next.file != frame->place.file || next.line >= frame->place.line)
        return position_of_line(frame, side, next);
    // Only the other run may ever come back from the loop's last line.
    uint64_t position = 0;
    for (unsigned i = 0; i < 2; i++) {
        struct step_place end =
            i == side ? next : alignment_counterpart(frame->alignment, side, &next);
        const struct reached_line *head = run_survey_line(&self->options->surveys[i], &end);
        if (head && head->loop_end) {
            end.line = head->loop_end;
            position = MAX(position, position_of_line(frame, i, end));
        }
    }
    return position + UINT32_MAX - alignment_rank(frame->alignment, side, &next);
}

static bool have_met(const struct comparison *self)
{
    const struct run_cursor *runs = self->runs;
    enum event_kind kind = runs[0].event->kind;
    if (kind != runs[1].event->kind || kind == EVENT_CALL)
        return false;
    return kind == EVENT_RETURN ||
           alignment_matches(vector_last(&runs[0].frames)->alignment, self->sources,
                             (const struct step_place[]){ cursor_next_place(&runs[0]),
                                                          cursor_next_place(&runs[1]) });
}

// Takes a line, or a whole call.
static void go_on_alone(struct comparison *self, unsigned side, struct finding *finding)
{
    struct run_cursor *run = &self->runs[side];
    size_t depth = run->frames.count;
    do {
        struct step_place place = cursor_next_place(run);
        const struct reached_line *line = run_survey_line(&self->options->surveys[side], &place);
        if (line && line->is_exclusive && !finding->exclusive.file) {
            finding->exclusive = place;
            finding->exclusive_side = side;
        }
        finding->new_lines += line && line->is_exclusive && line->first.step == place.step;
        cursor_advance(run);
    } while (run->frames.count > depth && cursor_is_in_thread(run));
}

// A longjmp of one run is no further branch in each call that it leaves.
static bool leave_abandoned_call(struct comparison *self)
{
    struct run_cursor *runs = self->runs;
    if (runs[0].event->kind != EVENT_RETURN || runs[0].frames.count <= self->outer_calls[0] + 1 ||
        !(runs[0].event->result.abandoned || runs[1].event->result.abandoned))
        return false;
    cursor_advance(&runs[0]);
    cursor_advance(&runs[1]);
    return true;
}

bool meet_again(struct comparison *self, struct finding *finding)
{
    struct run_cursor *runs = self->runs;
    comparison_note_unread(self);
    while (cursor_is_in_thread(&runs[0]) && cursor_is_in_thread(&runs[1])) {
        if (!have_met(self)) {
            go_on_alone(self, position_of(self, 1) < position_of(self, 0), finding);
        } else if (!leave_abandoned_call(self)) {
            for (unsigned side = 0; side < 2; side++) {
                vector_last(&runs[side].frames)->was_apart = true;
                finding->meeting[side] = cursor_next_place(&runs[side]);
            }
            return finding->has_met = true;
        }
    }
    // One run has ended, and what the other does in the rest of this call may tell why.
    unsigned side = cursor_is_in_thread(&runs[1]);
    while (cursor_is_in_thread(&runs[side]) && runs[side].event->kind != EVENT_RETURN)
        go_on_alone(self, side, finding);
    return false;
}
