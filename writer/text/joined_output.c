#include "writer/text/joined_output.h"

#include "base/utf8.h"
#include "writer/text/phrases.h"

#include <inttypes.h>

enum { FULL_ROW = 200 };

bool joined_output_takes(struct joined_output *joined, const struct event *event)
{
    return event->kind == EVENT_IO && io_is_one_character(&event->io) &&
           event->thread == joined->thread && event->io.kind == joined->kind &&
           strcmp(event->io.label, buffer_string(&joined->label)) == 0;
}

bool joined_output_add(struct joined_output *joined, const struct event *event)
{
    struct buffer *text = &joined->text;
    if (!text->size) {
        joined->label.size = 0;
        buffer_add_string(&joined->label, event->io.label);
        joined->kind = event->io.kind;
        joined->thread = event->thread;
        joined->first_step = event->number;
    }
    joined->last_step = event->number;
    buffer_add_byte(text, *event->io.content);
    return *event->io.content == '\n' || text->size >= 2 * FULL_ROW ||
           (text->size >= FULL_ROW && utf8_whole_prefix(text->bytes, text->size) == text->size);
}

void joined_output_phrase(struct joined_output *joined, struct buffer *out,
                          const struct text_options *options, uint64_t step)
{
    struct text_options uncut = *options;
    uncut.detail = DETAIL_ALL_VALUES;
    phrase_io(out, &uncut,
              &(struct io_event){ joined->kind, false, buffer_string(&joined->label),
                                  joined->text.bytes, .size = joined->text.size });
    joined->text.size = 0;
    if (joined->first_step == step)
        return;
    phrase_paint(out, options, PAINT_FAINT);
    if (joined->first_step == joined->last_step)
        buffer_format(out, "  (step %" PRIu64 ")", joined->first_step);
    else
        buffer_format(out, "  (steps %" PRIu64 " to %" PRIu64 ")", joined->first_step,
                      joined->last_step);
    phrase_paint(out, options, PAINT_PLAIN);
}

void joined_output_free(struct joined_output *joined)
{
    buffer_free(&joined->text);
    buffer_free(&joined->label);
}
