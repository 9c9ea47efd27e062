// An object at one side, with enough of its value to know a copy of it again.
#pragma once
#include "model/value_text.h"
#include "query/expression/evaluate.h"
#include "query/history/changes.h"

enum { SAMPLED_BYTES = 256 };

struct sample {
    const char *text, *value; // as the source names it, and as it is shown
    struct run_object object; // without its bytes
    bool is_unset, is_whole;
    bool has_unplaced_parts; // so its last write cannot be found
    struct number number;    // if it has a type
    uint8_t bytes[SAMPLED_BYTES];
    uint64_t size;
    struct change_watch watch; // if it has an address
    // Else it is this variable, or a part of it.
    struct scope scope;
    struct expr *expr;
};

// For a watch on `reader`. Texts go into the arena.
void sample_take(struct sample *ret, struct evaluator *evaluator, const struct operand *operand,
                 const char *text, struct run *reader, const struct value_style *style,
                 struct arena *arena);

// Whether copying the operand, perhaps with a conversion, gives the sample's value.
bool sample_equals(const struct sample *sample, struct evaluator *evaluator,
                   struct operand operand);

// The sample keeps only those of its bytes that lie in the range.
void sample_narrow(struct sample *sample, struct readable_range range, struct debug_type *type);

// Goes to the part of *object that lies at `offset` and is like the sample, and adds the way to
// its text.
bool sample_find_part(const struct sample *sample, struct run_object *object, uint64_t offset,
                      struct buffer *text);

const char *shown_value(struct evaluator *evaluator, const struct operand *operand,
                        const struct value_style *style, struct arena *arena);
