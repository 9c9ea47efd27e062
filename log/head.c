#include "log/head.h"

#include "log/format.h"

void log_head_put(struct buffer *out, const struct log_head *head)
{
    put_number(out, head->limits.depth);
    put_number(out, head->limits.elements);
    put_number(out, head->limits.text);
    put_number(out, (head->is_near ? HEAD_IS_NEAR : 0) | (head->forgets ? HEAD_FORGETS : 0));
    put_number(out, head->dropped);
    put_number(out, head->lead_in);
}

struct log_head log_head_take(struct cursor *cursor)
{
    struct log_head head = { .limits.depth = (uint32_t)take_up_to(cursor, MOST_LOG_DEPTH) };
    head.limits.elements = (uint32_t)take_up_to(cursor, MOST_LOG_ELEMENTS);
    head.limits.text = (uint32_t)take_up_to(cursor, MOST_LOG_TEXT);
    uint64_t flags = take_up_to(cursor, HEAD_IS_NEAR | HEAD_FORGETS);
    head.is_near = flags & HEAD_IS_NEAR;
    head.forgets = flags & HEAD_FORGETS;
    head.dropped = take_up_to(cursor, INT64_MAX);
    head.lead_in = take_up_to(cursor, head.dropped);
    if (!head.limits.elements)
        cursor_fail(cursor);
    return head;
}
