// Gives each variable of a frame its object.
#pragma once
#include "query/objects/live_objects.h"

// All zeros is a frame without any.
struct call_objects {
    object_list locals;
    object_list listed; // the variables of its latest step, globals too
    uint64_t step;      // one more than the number of that step
};

// All zeros has none.
struct static_objects {
    struct map by_address;
    object_list all;
};

// `visit` stands at a step of the frame, which may be an earlier one. `called_at` is its first.
void call_objects_list(struct call_objects *frame, struct static_objects *statics,
                       struct live_objects *objects, const struct replay *visit,
                       uint64_t called_at);

// Call it after listing an earlier step, since what was unset then may have been written since.
void call_objects_trust_memory(struct call_objects *frame, struct live_objects *objects);

bool object_is_static(const struct static_objects *statics, const struct live_object *object);

// Each ends the objects, and frees the lists.
void call_objects_end(struct call_objects *frame, struct live_objects *objects);
void static_objects_end(struct static_objects *statics, struct live_objects *objects);
