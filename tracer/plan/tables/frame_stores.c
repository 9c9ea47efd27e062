#include "tracer/plan/tables/frame_stores.h"

#include "base/alloc.h"
#include "tracer/cpu/calling_convention.h"
#include "tracer/cpu/operands.h"
#include "tracer/plan/frame/frame_scan.h"

// A loop may count from a little outside its array.
enum { ADDRESS_SLACK = 32 };

static void look_at(struct frame_stores *self, const struct instruction *at)
{
    struct operands operands;
    uint32_t bases = register_bit(STACK_POINTER) | register_bit(FRAME_POINTER);
    self->is_unknown |= !instruction_operands(at, &operands);
    uint32_t used = operands.registers_read & ~operands.registers_written;
    bool is_based = operands.memory > MEMORY_READ && register_bit(operands.base) & bases;
    if (self->is_unknown || (!is_based && !operands.is_push && !(used & bases)))
        return;
    struct frame_place cfa = frame_cfa_at(self->function, at->address);
    if (cfa.base != STACK_POINTER) { // the stack pointer may then be anywhere
        self->is_unknown = true;
        return;
    }
    int64_t top = -cfa.offset, start = top + operands.displacement;
    if (operands.is_push)
        vector_push(&self->stored, (struct frame_span){ top - (int64_t)sizeof(uint64_t), top });
    if (used & register_bit(STACK_POINTER))
        vector_push(&self->taken, top);
    if (!is_based || operands.base != STACK_POINTER)
        return;
    if (operands.memory == MEMORY_ADDRESSED || operands.index != NO_REGISTER)
        vector_push(&self->taken, start);
    else
        vector_push(&self->stored, (struct frame_span){ start, start + operands.size });
}

static int compare_spans(const void *a, const void *b)
{
    return COMPARE(((const struct frame_span *)a)->start, ((const struct frame_span *)b)->start);
}

static void read_function(struct frame_stores *self, const struct function_plan *function)
{
    self->function = function;
    self->stored.count = self->taken.count = self->is_unknown = false;
    for (size_t i = 0; i < function->instruction_count && !self->is_unknown; i++)
        look_at(self, &function->instructions[i]);
    vector_sort(&self->stored, compare_spans);
    size_t kept = 0;
    vector_each(span, &self->stored) {
        struct frame_span *last = kept ? &self->stored.items[kept - 1] : NULL;
        if (last && span->start <= last->end)
            last->end = MAX(last->end, span->end);
        else
            self->stored.items[kept++] = *span;
    }
    self->stored.count = kept;
}

void frame_stores_find_gaps(struct frame_stores *self, const struct function_plan *function,
                            struct frame_span object, bool is_whole, span_list *gaps)
{
    if (object.end > -ENTRY_CFA_OFFSET) // the caller has written its arguments
        return;
    if (self->function != function)
        read_function(self, function);
    if (self->is_unknown)
        return;
    int64_t reach = object.end - object.start + ADDRESS_SLACK;
    vector_each(taken, &self->taken)
        if (*taken <= object.end + ADDRESS_SLACK && (!is_whole || *taken >= object.start - reach))
            return;
    vector_each(span, &self->stored) {
        if (span->start > object.start && object.start < object.end)
            vector_push(gaps, (struct frame_span){ object.start, MIN(span->start, object.end) });
        object.start = MAX(object.start, span->end);
    }
    if (object.start < object.end)
        vector_push(gaps, object);
}

void frame_stores_free(struct frame_stores *self)
{
    vector_free(&self->stored);
    vector_free(&self->taken);
}
