// What a name means in a frame.
#pragma once
#include "query/expression/evaluator.h"

struct meaning {
    enum {
        MEANS_NOTHING,
        MEANS_VARIABLE, // `index` of the site
        MEANS_MEMBER,   // perhaps, of the object behind that variable
        MEANS_STATIC,   // one of `statics`, which the frame does not use
        MEANS_CONSTANT,
    } kind;
    size_t index;
    const struct stored_variable *const *statics; // up to a NULL
    struct number constant;
};

// In the evaluator's scope.
const struct meaning *names_find(struct evaluator *self, struct expr *name);
// What it means anywhere in the run.
const struct meaning *names_find_outside(struct evaluator *self, struct expr *name);

// NULL unless just one lies anywhere at the run's latest event.
const struct stored_variable *names_choose_static(const struct evaluator *self,
                                                  const struct meaning *meaning);

// Whether the site knows each name that no frame needs to give a meaning.
bool names_fit_site(struct evaluator *evaluator, struct expr *expression,
                    const struct stored_site *site);

// For a name that the scope lacks, or that all do if there is no scope.
MUST_USE struct error *names_error(struct evaluator *evaluator, const struct expr *name);
// Fails unless each name means something somewhere in the run.
MUST_USE struct error *names_check(struct evaluator *evaluator, struct expr *expression);
