#include "cli/answers/shown_values.h"

#include "cli/common/messages.h"
#include "model/absence.h"
#include "model/value_text.h"

#include <stdio.h>

void survey_value(struct value_survey *self, const struct value *value)
{
    value = value_last_seen(value) ? value_last_seen(value) : value;
    bool is_blind = value->kind == VALUE_ADDRESS && (!value->type || !value->type->target);
    if (value->cut <= CUT_TEXT && !is_blind)
        self->is_cut[value->cut] = true;
    if (value->kind == VALUE_REFERENCE && !self->has_like_pointers) {
        AUTO_BUFFER struct buffer text = { 0 };
        value_text(&text, value, 0);
        void **address = text_map_slot(&self->pointers, text.bytes, text.size);
        self->has_like_pointers = *address && *address != (void *)value->address;
        *address = (void *)value->address;
    }
    for (uint32_t i = 0; value_has_items(value) && i < value->count; i++)
        survey_value(self, &value->items[i]);
}

void survey_forget_pointers(struct value_survey *self)
{
    text_map_free(&self->pointers);
    self->has_like_pointers = false;
}

void survey_say_cuts(const struct value_survey *self)
{
    static const char *const options[] = {
        [CUT_DEPTH] = "--depth", [CUT_ELEMENTS] = "--elements", [CUT_TEXT] = "--text"
    };
    AUTO_BUFFER struct buffer list = { 0 };
    for (int cut = CUT_DEPTH; cut <= CUT_TEXT; cut++)
        if (self->is_cut[cut])
            buffer_format(&list, "%s%s N", list.size ? " or " : "", options[cut]);
    fflush(stdout);
    if (list.size)
        say("there is more; ask for it with %s", buffer_string(&list));
}
