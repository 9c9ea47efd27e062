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

void evidence_note(struct last_sighting *evidence, const struct sighting *now)
{
    if (evidence->latest.thread != now->thread)
        evidence->rival = evidence->latest;
    evidence->latest = *now;
}

struct blame blame_here(const struct timeline *timeline, enum blame_kind kind)
{
    const struct timeline_thread *thread = timeline->now.thread;
    return (struct blame){ kind, timeline->now.place, thread->number, 0,
                           thread->frames.count + (kind == BLAME_ARGUMENT) };
}

// One without a value is unset when it is first shown, so this one has had its value from there.
struct blame blame_declaration(const struct timeline *timeline)
{
    const struct step_place *before = &vector_last(&timeline->now.thread->frames)->place;
    struct blame blame = blame_here(timeline, before->file ? BLAME_LINE : BLAME_FIRST_SIGHT);
    blame.place = before->file ? *before : blame.place;
    return blame;
}

// A thread that is on a line may be about to write, or have just done so.
static const struct timeline_thread *suspect_thread(const struct timeline *timeline,
                                                    const struct last_sighting *evidence)
{
    if (timeline->rival && timeline->rival_time >= evidence->time)
        return timeline->rival;
    const struct sighting *rival =
        evidence->latest.thread == timeline->now.thread ? &evidence->rival : &evidence->latest;
    if (rival->thread && rival->thread->frames.count)
        return rival->thread;
    map_each(entry, &timeline->threads)
        if (entry->value != timeline->now.thread &&
            ((struct timeline_thread *)entry->value)->frames.count)
            return entry->value;
    return NULL;
}

struct blame blame_change(const struct timeline *timeline, const struct last_sighting *evidence)
{
    const struct timeline_thread *thread = timeline->now.thread;
    const struct timeline_thread *suspect =
        evidence->is_private ? NULL : suspect_thread(timeline, evidence);
    if (suspect || evidence->is_shared || (timeline->is_threaded && !evidence->is_private)) {
        struct blame blame = blame_here(timeline, BLAME_THREADS);
        blame.other_thread = suspect ? suspect->number : 0;
        return blame;
    }
    // The innermost line that has been running ever since the old value was shown.
    for (size_t depth = thread->frames.count; depth; depth--) {
        const struct timeline_frame *frame = &thread->frames.items[depth - 1];
        if (!frame->place.file || frame->began > evidence->time)
            continue;
        bool has_called = frame->resumed > evidence->time ||
                          (depth < thread->frames.count && frame[1].place.file);
        return (struct blame){ has_called && !evidence->is_private ? BLAME_CALL : BLAME_LINE,
                               frame->place, thread->number, 0, depth };
    }
    return blame_here(timeline, BLAME_UNSEEN);
}
