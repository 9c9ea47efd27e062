#include "tracer/record/feed/raw_event.h"

#include "base/alloc.h"

size_t kept_event_size(const struct raw_event *event)
{
    size_t bytes = event->values ? event->values->size : 0;
    if (event->kind == EVENT_IO)
        bytes = event->io->size + strlen(event->io->label) + 1;
    return sizeof(struct kept_event) + RECORD_PADDED(bytes);
}

struct kept_event *raw_event_keep(const struct raw_event *event, void *memory)
{
    struct kept_event *kept = memory;
    kept->event = *event;
    if (event->kind == EVENT_IO) {
        char *content = (char *)kept->bytes;
        kept->io = *event->io;
        kept->io.content = memcpy(content, event->io->content, event->io->size);
        kept->io.label =
            memcpy(content + kept->io.size, event->io->label, strlen(event->io->label) + 1);
        kept->event.io = &kept->io;
    } else if (event->values) {
        kept->values = *event->values;
        kept->values.variables = memcpy(kept->bytes, event->values->variables, kept->values.size);
        kept->event.values = &kept->values;
    }
    return kept;
}

struct kept_event *raw_event_copy(const struct raw_event *event)
{
    return raw_event_keep(event, alloc_resize(NULL, kept_event_size(event)));
}
