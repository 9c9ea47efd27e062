// The bytes of an object that its value shows: no padding, nothing behind the NUL of a text, no
// variant that is not there, and no member that the budget has cut.
#pragma once
#include "values/shape/layout.h"

// Offsets count from the start of the object.
struct shown_visitor {
    void (*show)(void *context, uint64_t offset, const uint8_t *bytes, uint64_t size);
    // A text that is cut shows of this byte only that it is no NUL.
    void (*withhold)(void *context, uint64_t offset);
    void *context;
};

// `packed` is a copy of the object by the layout of its shape.
void shown_visit(const struct shapes *shapes, const struct shape *shape, const uint8_t *packed,
                 uint32_t budget, const struct shown_visitor *visitor);

// The same for an array of char, of which `size` bytes are at hand.
void shown_visit_text(const struct shapes *shapes, uint64_t offset, const uint8_t *bytes,
                      uint64_t size, const struct shown_visitor *visitor);
