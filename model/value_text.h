// Values as people read them: 12, "lid", CM, {w: 3, h: 4}, &{v: 1, next: NULL}, [1, 2, ... 8 more].
#pragma once
#include "base/buffer.h"
#include "model/value.h"

// Adds one line that is safe to print on a terminal. Each string in it is cut to `text_limit`
// characters, with an ellipsis; 0 is no limit.
void value_text(struct buffer *out, const struct value *value, size_t text_limit);

struct value_style {
    size_t text_limit;
    uint32_t most_elements; // behind a pointer; 0 is no limit
    bool hides_fresh;       // &<new block of 5> stands for what the allocator left there
    bool has_color;
    bool in_hex, shows_addresses; // integers; of the pointers that are followed
    size_t most_bytes;            // of the whole text, which then has no colour; 0 is no limit
};

void value_text_styled(struct buffer *out, const struct value *value,
                       const struct value_style *style);

// The parameters of the terminal's SGR sequence for an absent value or a pointer to one; or NULL.
const char *value_paint(const struct value *value);
