// What an unoptimised function's instructions do with its frame.
#pragma once
#include "tracer/plan/frame/frame_scan.h"

// Scans the frame, and notes the variables whose address is taken.
void frame_use_find(struct plan *plan, struct function_plan *function);

// NULL if the variable has none, or `use` is NULL.
const struct frame_slot *frame_slot_of(const struct frame_use *use,
                                       const struct debug_variable *variable);

// All slots that overlap these bytes are among those from `first` up to, and without, `end`.
struct slot_span {
    struct frame_slot *const *first, *const *end;
};

struct slot_span frame_slots_near(const struct frame_use *use, struct frame_place place,
                                  uint64_t size);

// Whether the instruction may write to the variable, or make a pointer that leads to it.
bool frame_touch_reaches(const struct frame_use *use, const struct frame_touch *touch,
                         const struct frame_slot *slot);

// Whether the function provably never makes a pointer into its own frame or stack arguments.
bool frame_is_private(const struct function_plan *function);

// Whether it may make one to a temporary, or to anything else that is no variable with a slot.
bool frame_may_point_to_unnamed(const struct function_plan *function);

// Whether the function may take the address of something that starts right behind the variable.
// False only on proof: a pointer with that value then comes from arithmetic on the variable.
bool frame_may_point_behind(const struct function_plan *function,
                            const struct debug_variable *variable);

// Whether the function may take the variable's address. False only on proof.
bool frame_may_point_to(const struct function_plan *function,
                        const struct debug_variable *variable);
