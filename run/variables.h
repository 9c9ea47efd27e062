// The values of a replay's latest visit, decoded when they are asked for. A variable whose bytes
// are the same as last time keeps its value, and its version tells sinks to keep their text.
#pragma once
#include "log/head.h"
#include "run/walks.h"
#include "run/writers.h"
#include "values/observation.h"

// Call variables_init() first. It must not move.
struct variables {
    struct replay *replay;
    uint64_t *version; // the latest; all who share a schema share this
    bool is_near, shows_as_recorded;
    struct walks recorded, other; // under the limits of the recording, and under any others

    VECTOR(struct value_slot *) slots;
    size_t slot_bytes;
    struct value_slot *spare;
    VECTOR(struct variable) list;

    struct readable_range local;    // the variable that is being decoded, if it can be unset
    bool marks_doubts, marks_stale; // in that variable
    bool has_reach;                 // of the latest visit
    struct visit_reach reach;
    struct writers writers;
    uint64_t code_epoch; // of the replay, as the writers have last followed it
    struct write_finder finder;
    struct observation observation;
    struct buffer records;
};

void variables_init(struct variables *self, struct replay *replay, const struct log_head *head,
                    struct value_limits limits, uint64_t *version);
void variables_free(struct variables *self);

// The replay has taken another event. Earlier values are void.
void variables_move_on(struct variables *self);

// Variable `index` of the visit's site.
struct variable variables_read(struct variables *self, size_t index);

// Gives the event, a copy of the replay's, all its values.
void variables_fill(struct variables *self, struct event *event);

// A variable that the visit need not show, with its memory as that was last seen. Nothing in it is
// marked, so ask what is certain. It is valid until the next call.
struct variable variables_read_elsewhere(struct variables *self,
                                         const struct stored_variable *variable,
                                         const struct variable_place *place);

// Likewise, but what is not certain at the visit is marked.
struct variable variables_read_marked(struct variables *self,
                                      const struct stored_variable *variable,
                                      const struct variable_place *place);

// As variables_read_elsewhere(), for any object of this type.
struct value variables_read_object(struct variables *self, struct debug_type *type,
                                   uint64_t address);

// A variable under the limits of these walks. They go on through bytes that were only last seen,
// and all that is not certain is marked. It is valid until the next call.
const struct value *variables_read_by_walks(struct variables *self, struct walks *walks,
                                            const struct stored_variable *variable,
                                            const struct variable_place *place);

// The bytes that the latest visit has seen. In the whole way, only those in open ranges need be.
const range_list *variables_certain_bytes(struct variables *self);

// See run/writers.h. Asking starts the keeping too.
void variables_keep_writers(struct variables *self);
struct found_change variables_last_change(struct variables *self, uint64_t address, uint64_t size);

enum certainty variables_certainty(struct variables *self, uint64_t address, uint64_t size);

// What the visit's snapshot has seen, by the shapes of `recorded`.
struct observation *variables_observe(struct variables *self);
