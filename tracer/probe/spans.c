#include "tracer/probe/spans.h"

void span_add(struct capture *capture, enum span_kind kind, uint64_t address, uint64_t size)
{
    struct record_span *span = claim(&capture->walker, sizeof(*span));
    if (span)
        *span = (struct record_span){ address, size, kind };
}

void span_add_unseen(struct capture *capture)
{
    span_add(capture, SPAN_UNSEEN, capture->notes->destination, 0);
    capture->notes->must_stop |= capture->notes->is_lean;
}

bool span_add_bytes(struct capture *capture, enum span_kind kind, uint64_t address, uint64_t size)
{
    struct walker *walker = &capture->walker;
    if (!size)
        return true;
    if (extent_at(walker, address) < size)
        return false;
    if (size > LONGEST_SPAN) {
        walker->overflowed |= is_inside(walker) && kind == SPAN_WRITTEN;
        span_add(capture, SPAN_UNREAD, address, kind == SPAN_WRITTEN ? size : 0);
        return kind == SPAN_WRITTEN;
    }
    struct record_span *span = claim(walker, sizeof(*span) + size);
    if (!span)
        return true;
    *span = (struct record_span){ address, size, kind };
    if (read_trusted(walker, address, span + 1, size))
        return true;
    walker->next = (uint8_t *)span;
    return false;
}
