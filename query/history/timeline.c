#include "query/history/timeline.h"

#include "base/alloc.h"

struct timeline_thread *timeline_thread(struct timeline *timeline, uint32_t number)
{
    struct timeline_thread *thread = map_get(&timeline->threads, number);
    if (!thread) {
        thread = NEW(struct timeline_thread);
        thread->number = number;
        map_put(&timeline->threads, number, thread);
    }
    return thread;
}

void timeline_advance(struct timeline *timeline, const struct event *event)
{
    struct sighting *now = &timeline->now;
    if (!now->thread || now->thread->number != event->thread) {
        timeline->rival = now->thread;
        timeline->rival_time = now->time;
        now->thread = timeline_thread(timeline, event->thread);
    }
    now->time = MAX(now->time + 1, timeline_time_of_step(event->number));
    if (event->kind == EVENT_CALL) {
        const struct function *function = event->call.function;
        now->place = (struct step_place){ event->number, function, function->file, function->line };
    } else if (event->kind == EVENT_STEP && now->thread->frames.count) {
        const struct function *function = vector_last(&now->thread->frames)->place.function;
        now->place =
            (struct step_place){ event->number, function, event->step.file, event->step.line };
    } else if (now->thread->frames.count && vector_last(&now->thread->frames)->place.file) {
        now->place = vector_last(&now->thread->frames)->place;
    }
}

void timeline_free(struct timeline *timeline)
{
    map_each(entry, &timeline->threads) {
        struct timeline_thread *thread = entry->value;
        vector_free(&thread->frames);
        free(thread);
    }
    map_free(&timeline->threads);
}

void evidence_note(struct evidence *evidence, const struct sighting *now)
{
    if (evidence->latest.thread != now->thread)
        evidence->rival = evidence->latest;
    evidence->latest = *now;
}

static struct line_clues clues_at(const struct timeline *timeline, const struct step_place *place)
{
    return line_clues(place_text(&timeline->sources, place), timeline->name);
}

struct blame blame_here(const struct timeline *timeline, enum blame_kind kind)
{
    const struct timeline_thread *thread = timeline->now.thread;
    return (struct blame){ kind, timeline->now.place, thread->number, 0,
                           thread->frames.count + (kind == BLAME_ARGUMENT) };
}

struct blame blame_declaration(const struct timeline *timeline)
{
    const struct step_place *before = &vector_last(&timeline->now.thread->frames)->place;
    struct blame blame = blame_here(timeline, BLAME_FIRST_SIGHT);
    // A declaration without a value has no step, and the line before it is not to blame.
    if (before->file &&
        (!place_text(&timeline->sources, before).text || clues_at(timeline, before).mentions)) {
        blame.kind = BLAME_LINE;
        blame.place = *before;
    }
    return blame;
}

// Whether the thread is still on the line at which it showed the value, and may be writing it.
static bool is_in_flight(const struct timeline *timeline, const struct sighting *sighting)
{
    if (!sighting->thread || !sighting->thread->frames.count ||
        sighting->thread->latest_time != sighting->time)
        return false;
    struct line_clues clues = clues_at(timeline, &sighting->place);
    return clues.mentions || clues.assigns_afar;
}

static const struct timeline_thread *suspect_thread(const struct timeline *timeline,
                                                    const struct evidence *evidence)
{
    if (evidence->is_private)
        return NULL;
    if (timeline->rival && timeline->rival_time >= evidence->time)
        return timeline->rival;
    const struct sighting *rival =
        evidence->latest.thread == timeline->now.thread ? &evidence->rival : &evidence->latest;
    return is_in_flight(timeline, rival) ? rival->thread : NULL;
}

// A callee showed the old value at its last step. Between that and the caller's next step ran the
// callee's last line and the rest of the caller's, and only their texts can tell which wrote.
static void blame_tail(const struct timeline *timeline, struct blame *blame)
{
    const struct step_place *last = &timeline->now.thread->latest;
    struct line_clues callee = clues_at(timeline, last), caller = clues_at(timeline, &blame->place);
    if (callee.is_brace || (callee.returns && !callee.assigns && !callee.calls)) {
        blame->kind = BLAME_LINE;
    } else if (!caller.assigns_name && !caller.assigns_afar && caller.calls == 1) {
        blame->kind = BLAME_LINE;
        blame->place = *last;
        blame->depth++;
    }
}

// No one line has been running all the while. But `return ++counter;` may be the last that is seen
// of a global until the next function that uses it.
static struct blame blame_unseen(const struct timeline *timeline, const struct evidence *evidence)
{
    struct blame blame = blame_here(timeline, BLAME_UNSEEN);
    if (evidence->latest.time == evidence->time &&
        clues_at(timeline, &evidence->latest.place).assigns_name) {
        blame.kind = BLAME_LINE;
        blame.place = evidence->latest.place;
    }
    return blame;
}

struct blame blame_change(const struct timeline *timeline, const struct evidence *evidence)
{
    const struct timeline_thread *thread = timeline->now.thread;
    const struct timeline_thread *suspect = suspect_thread(timeline, evidence);
    if (suspect) {
        struct blame blame = blame_here(timeline, BLAME_THREADS);
        blame.other_thread = suspect->number;
        return blame;
    }
    // The innermost line that has been running ever since the old value was shown.
    for (size_t depth = thread->frames.count; depth; depth--) {
        const struct timeline_frame *frame = &thread->frames.items[depth - 1];
        if (!frame->place.file || frame->began > evidence->time)
            continue;
        struct blame blame = { BLAME_LINE, frame->place, thread->number, 0, depth };
        bool has_returned = frame->resumed > evidence->time;
        bool is_in_callee = depth < thread->frames.count && frame[1].place.file;
        if (!has_returned && !is_in_callee)
            return blame;
        blame.kind = BLAME_CALL;
        if (has_returned && thread->latest_time == evidence->time)
            blame_tail(timeline, &blame);
        if (blame.kind == BLAME_CALL && !is_in_callee &&
            clues_at(timeline, &blame.place).assigns_name)
            blame.kind = BLAME_LINE;
        return blame;
    }
    return blame_unseen(timeline, evidence);
}
