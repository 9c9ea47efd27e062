// What expressions are evaluated with: a run, one of its frames, and the names that that knows.
#pragma once
#include "query/expression/syntax.h"
#include "query/step_place.h"
#include "run/objects.h"
#include "run/run.h"

// A frame that is open at the run's latest event.
struct scope {
    struct step_place place; // its latest step
    const struct stored_site *site;
    uint32_t thread;
    size_t depth; // from 1 for the outermost
    uint64_t called_at, frame_address;
    bool is_latest;                      // that step is the run's latest event
    const struct variable_place *places; // else those of its variables, once they are fetched
};

struct evaluator {
    struct run *run;
    struct scope scope;
    struct object_reader reader;
    struct error *error; // of the run, which is then taken to lack what was asked

    bool reads_source; // the expressions are the program's own

    // Both are for $result: the value, and the parts of the expression as they were at the call.
    const struct operand *result;
    const struct frozen_parts *frozen;

    struct arena scratch; // holds what lasts as long as a result

    // The rest is private.
    struct arena places;
    struct run *side; // finds the places of earlier steps
    struct text_map made_types;
    struct map meanings;
};

// It must not move, and must be freed before the run is closed.
void evaluator_init(struct evaluator *self, struct run *run);
void evaluator_free(struct evaluator *self);

// Earlier results are void behind either. `caller` is 0 for the thread's innermost frame; it fails
// if there is no such frame.
bool evaluator_enter(struct evaluator *evaluator, uint32_t thread, size_t caller);
void evaluator_forget(struct evaluator *self);

// The place of variable `index` of the scope's site.
struct variable_place evaluator_place(struct evaluator *self, size_t index);

struct type_names evaluator_type_names(struct evaluator *self);
// NULL if the run has none of this name.
struct debug_type *evaluator_type(struct evaluator *self, const char *name);
struct debug_type *evaluator_pointer_type(struct evaluator *self, struct debug_type *target);
struct debug_type *evaluator_array_type(struct evaluator *self, struct debug_type *element,
                                        uint64_t count);
