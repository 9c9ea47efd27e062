#include "values/decode/certainty.h"

#include "model/absence.h"

void certainty_mark(struct value_reader *reader, enum certainty certainty, struct value *value)
{
    if (certainty == BYTES_CERTAIN || (certainty == BYTES_LAST_SEEN && reader->is_in_last_seen))
        return;
    const struct value *seen = arena_copy(reader->source.arena, value, sizeof(*value));
    *value = (struct value){ .type = seen->type };
    if (certainty == BYTES_UNKNOWN) {
        value_set_absent(value, ABSENCE_UNRECORDED, UNRECORDED_TEXT);
        return;
    }
    if (certainty == BYTES_STALE) {
        value_set_text(value, VALUE_ERROR, OPTIMIZED_OUT);
        return;
    }
    if (certainty == BYTES_UNSET) {
        value_set_absent(value, ABSENCE_UNSET, UNSET_TEXT);
        return;
    }
    value_set_absent(value, ABSENCE_LAST_SEEN, LAST_SEEN_TEXT);
    value->garbage = seen;
}

void certainty_mark_text(struct value_reader *reader, uint64_t address, bool has_nul,
                         struct value *text)
{
    enum certainty certainty = reader_certainty(reader, address, text->count + has_nul);
    uint32_t known = 0;
    while (certainty >= BYTES_UNSET && known < text->count &&
           reader_certainty(reader, address + known, 1) < BYTES_UNSET)
        known++;
    if (known) {
        text->count = known;
        text->cut = CUT_TEXT;
        certainty = reader_certainty(reader, address, known);
    }
    certainty_mark(reader, certainty, text);
}

void certainty_cut_unrecorded(const struct value_reader *reader, struct value *sequence)
{
    while (reader->source.lookups->certainty && sequence->count &&
           value_absence(&sequence->items[sequence->count - 1]) == ABSENCE_UNRECORDED) {
        sequence->count--;
        sequence->omitted++;
        sequence->cut = CUT_ELEMENTS;
    }
}

void certainty_mark_whole(struct value_reader *reader, struct value *whole)
{
    struct value *items = (struct value *)whole->items;
    if (!reader->source.lookups->certainty || !whole->count)
        return;
    enum absence common = value_absence(items);
    for (uint32_t i = 1; i < whole->count; i++)
        if (value_absence(&items[i]) != common)
            return;
    for (uint32_t i = 0; common == ABSENCE_LAST_SEEN && i < whole->count; i++)
        items[i] = *items[i].garbage;
    if (common == ABSENCE_LAST_SEEN || common == ABSENCE_UNRECORDED)
        certainty_mark(reader, common == ABSENCE_LAST_SEEN ? BYTES_LAST_SEEN : BYTES_UNKNOWN,
                       whole);
}
