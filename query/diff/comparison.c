#include "query/diff/comparison.h"

#include "base/alloc.h"

// Once values differ, every step has to be decoded, and most further ones follow from the first.
enum { KEPT_REPEATS = 10, MOST_VALUE_LINES = 100, MOST_NOISY_STEPS = 100000 };

static bool is_listed(const struct comparison *self, enum finding_kind kind)
{
    return self->options->goes_on && kind <= FINDING_FLOW;
}

bool comparison_wants(const struct comparison *self, enum finding_kind kind)
{
    const struct finding *finding = &self->result->findings[kind];
    if (is_listed(self, kind))
        return kind != FINDING_VALUE || !self->result->values_end;
    return !finding->is_found ||
           (finding->thread != self->runs[0].thread && self->runs[0].order < finding->order);
}

void comparison_count_decoded(struct comparison *self)
{
    if (self->value_lines &&
        (self->value_lines >= MOST_VALUE_LINES || ++self->noisy_steps > MOST_NOISY_STEPS))
        self->result->values_end = self->runs[0].event->number;
}

// Returns whether it is to be kept.
static bool count_repeat(struct finding *first, const struct finding *repeat)
{
    // Each frame that shows a global notices the same write.
    if (repeat->kind == FINDING_VALUE && repeat->latest_value == first->latest_value)
        return false;
    first->latest_value = repeat->latest_value;
    return first->count++ < KEPT_REPEATS;
}

void comparison_keep_latest(struct comparison *self)
{
    struct finding *latest = &self->latest;
    struct diff_result *result = self->result;
    if (!latest->is_found)
        return;
    latest->is_found = false;
    const struct step_place *place = &latest->places[latest->side];
    // The elements of an array count as one name.
    const char *name = buffer_string(&latest->name);
    const uint64_t key[] = { latest->kind,
                             (uintptr_t)place->file,
                             place->line,
                             hash_bytes(name, strcspn(name, "[")),
                             (uintptr_t)latest->exclusive.file,
                             latest->exclusive.line };
    void **slot = text_map_slot(&self->first_findings, key, sizeof(key));
    latest->latest_value = hash_bytes(name, strlen(name)) + place->step;
    if (!*slot) {
        *slot = (void *)(result->list.count + 1);
        self->value_lines += latest->kind == FINDING_VALUE;
        latest->count = 1;
    } else if (!count_repeat(&result->list.items[(uintptr_t)*slot - 1], latest)) {
        return;
    }
    latest->is_found = true;
    vector_push(&result->list, *latest);
    *latest = (struct finding){ 0 };
}

struct finding *comparison_find(struct comparison *self, enum finding_kind kind,
                                const struct step_place places[2], unsigned side)
{
    comparison_keep_latest(self);
    struct finding *finding = is_listed(self, kind) ? &self->latest : &self->result->findings[kind];
    finding_free(finding);
    *finding = (struct finding){ true, .kind = kind, .thread = self->runs[side].thread,
                                 .order = self->runs[0].order, .side = side };
    memcpy(finding->places, places, sizeof(finding->places));
    cursor_describe(&self->runs[side], &places[side], finding);
    return finding;
}
