#include "session/crash/explanation.h"

#include "base/path.h"
#include "session/crash/stack_frames.h"
#include "tracer/record/memory/postmortem.h"

#include <inttypes.h>

static bool is_unset(const struct snapshot *frame, const struct named_value *value)
{
    for (uint32_t i = 0; i < frame->site->variable_count; i++)
        if (strcmp(frame->site->variables[i]->spec.name, value->root) == 0)
            return frame->unset & frame->site->variables[i]->unset_bit;
    return false;
}

// The first value on the way to the address that was read from an unset variable, or NULL.
static const struct named_value *find_unset(const struct snapshot *frame, const struct reach *reach)
{
    const struct named_value *base = reach->base, *index = reach->index;
    const struct named_value *found = base->from ? find_unset(frame, base->from) : NULL;
    if (found)
        return found;
    if (base->type->kind == DEBUG_POINTER && is_unset(frame, base))
        return base;
    return index && is_unset(frame, index) ? index : NULL;
}

static void add_place(struct buffer *text, const struct site *site)
{
    if (site)
        buffer_format(text, " at %s:%u", path_file_name(site->path), site->line);
}

// Returns the index if the text gives its value.
static const struct named_value *add_bounds(struct buffer *text, const struct culprit *culprit)
{
    const struct reach *reach = culprit->reach;
    const struct named_value *base = reach->base, *index = reach->index;
    int64_t element = reach_element(reach);
    uint64_t count = culprit->amount / reach->element_size;
    if (!reach->is_indexed && !element) {
        buffer_format(text, "%s points to only %" PRIu64 " of the %" PRIu64 " bytes of its type",
                      base->text, culprit->amount, reach->element_size);
        return base;
    }
    if (index && (!index->is_known || (uint32_t)index->value != (uint32_t)element))
        index = NULL;
    buffer_format(text, base->text[0] == '*' ? "(%s)[" : "%s[", base->text);
    if (index)
        buffer_format(text, "%s] is out of bounds: %s is %" PRId64 ", and ", index->text,
                      index->text, element);
    else
        buffer_format(text, "%" PRId64 "] is out of bounds: ", element);
    buffer_format(text, "%s %s %" PRIu64 " element%s", base->text,
                  base->type->kind == DEBUG_ARRAY ? "has" : "points to", count,
                  count == 1 ? "" : "s");
    return index;
}

static void add_dangling(struct buffer *text, const struct culprit *culprit)
{
    const char *name = culprit->reach->base->text;
    if (culprit->cause == CAUSE_FREED)
        buffer_format(text, "%s points to a block that was freed", name);
    else if (culprit->site)
        buffer_format(text, "%s points into the frame of %s, which returned", name,
                      culprit->site->function->debug->name);
    else
        buffer_format(text, "%s points into the frame of a function that has returned", name);
    add_place(text, culprit->site);
}

static void describe(const struct culprit *culprit, struct explanation *explanation)
{
    struct buffer *text = &explanation->text;
    const struct named_value *base = culprit->reach ? culprit->reach->base : NULL;
    const char *name = base ? base->text : "the argument";
    explanation->site = culprit->site;
    explanation->subject = culprit->site ? NULL : base;
    switch (culprit->cause) {
    case CAUSE_UNKNOWN:
        break;
    case CAUSE_NULL:
        buffer_format(text, "%s %s NULL", name, base && base->has_changed ? "was" : "is");
        break;
    case CAUSE_WILD:
        buffer_format(text, "%s points to no memory", name);
        break;
    case CAUSE_READ_ONLY:
        buffer_format(text, "%s points to a string literal or another constant", name);
        break;
    case CAUSE_FREED:
    case CAUSE_RETURNED:
        if (base)
            add_dangling(text, culprit);
        break;
    case CAUSE_OUT_OF_BOUNDS:
        explanation->subject = base ? add_bounds(text, culprit) : NULL;
        break;
    case CAUSE_DOUBLE_FREE:
        buffer_format(text, "double free: %s points to a block that was already freed", name);
        add_place(text, culprit->site);
        break;
    case CAUSE_FREE_INSIDE:
        buffer_format(text, "%s cannot be freed: it points %" PRIu64 " byte%s into its block", name,
                      culprit->amount, culprit->amount == 1 ? "" : "s");
        break;
    case CAUSE_FREE_STACK:
    case CAUSE_FREE_STATIC:
        buffer_format(text, "%s cannot be freed: it points to %s, not to the heap", name,
                      culprit->cause == CAUSE_FREE_STACK ? "the stack" : "static memory");
        break;
    case CAUSE_NUMBER_AS_ADDRESS:
        buffer_format(text, "%s is a number, and was used as an address", name);
        break;
    case CAUSE_ZERO_DIVISOR:
        buffer_format(text, "%s %s 0", base ? name : "the divisor",
                      base && base->has_changed ? "was" : "is");
        break;
    }
    if (culprit->garbage)
        buffer_format(text, ", so %s is garbage", culprit->garbage->text);
}

// Adds what the tracker knows of the pointer: that earlier blocks were freed at its address, or
// that it was copied from a part of a block that nothing has written.
static void add_heap_history(const struct culprit *culprit, struct tracker *tracker,
                             struct explanation *explanation)
{
    const struct named_value *base = culprit->reach ? culprit->reach->base : NULL;
    struct unset_pointer unset;
    if (!base || !base->is_known)
        return;
    if (culprit->cause == CAUSE_FREED || culprit->cause == CAUSE_DOUBLE_FREE)
        postmortem_add_doubt(tracker, base->value, &explanation->text);
    if (culprit->cause != CAUSE_WILD || !postmortem_find_unset(tracker, base->value, &unset))
        return;
    buffer_format(&explanation->text,
                  ": it has the garbage of %s, which was never set in the block made",
                  unset.member ? unset.member : "a pointer");
    add_place(&explanation->text, unset.made);
    explanation->site = unset.made;
}

// The first bad access before the crash, unless that is the very double free that has crashed.
static const struct memory_error *earlier_error(const struct crash *crash,
                                                const struct tracker *tracker)
{
    const struct tracker_totals *totals = tracker_totals(tracker);
    bool is_same = crash->culprit.cause == CAUSE_DOUBLE_FREE && totals->error_count == 1 &&
                   totals->first_error.freed;
    return totals->reported_errors && !is_same ? &totals->first_error : NULL;
}

struct explanation explanation_of(const struct crash *crash, struct tracker *tracker)
{
    struct explanation explanation = { .error = earlier_error(crash, tracker) };
    const struct named_value *unset = NULL;
    if (crash->culprit.reach)
        unset =
            find_unset(&innermost_recorded_frame(&crash->stack)->snapshot, crash->culprit.reach);
    if (unset)
        buffer_format(&explanation.text, "%s is unset", unset->text);
    else {
        describe(&crash->culprit, &explanation);
        add_heap_history(&crash->culprit, tracker, &explanation);
    }
    return explanation;
}

void explanation_free(struct explanation *explanation)
{
    buffer_free(&explanation->text);
}
