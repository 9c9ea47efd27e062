// What an expression yields.
#pragma once
#include "query/expression/evaluator.h"

enum operand_kind {
    OPERAND_NUMBER,
    OPERAND_OBJECT,
    OPERAND_TEXT,    // a literal
    OPERAND_MISSING, // the run has no value here: see `fault`
    OPERAND_FAULTY,  // the expression is at fault: see `cause`
    OPERAND_UNNAMED, // the frame does not know a name
};

struct operand {
    enum operand_kind kind;
    enum object_fault fault; // OBJECT_IS_SOUND for a missing one means that `cause` tells
    struct number number;
    struct run_object object;
    uint32_t indirections; // the object lies behind so many pointers that were optimised away
    const struct stored_variable *variable; // if it is all of one
    size_t index;                           // of that in the scope's site; SIZE_MAX for a static
    const struct expr *origin;              // the literal; what has failed
    const char *cause;
};

static inline bool operand_has_failed(const struct operand *operand)
{
    return operand->kind >= OPERAND_MISSING;
}

// The numbers that the parts of an expression without $result had at a call.
struct frozen_parts {
    VECTOR(struct frozen_part {
        const struct expr *part;
        struct operand value;
    }) parts;
};

void operand_fail(struct operand *operand, const struct expr *origin, enum object_fault fault);
__attribute__((format(printf, 4, 5))) void operand_refuse(struct evaluator *self,
                                                          struct operand *operand,
                                                          const struct expr *origin,
                                                          const char *format, ...);

// Each of these returns false, with the failure in the operand, unless it can make it one.
bool operand_to_number(struct evaluator *evaluator, struct operand *operand,
                       const struct expr *origin);
bool operand_to_object(struct evaluator *evaluator, struct operand *operand,
                       const struct expr *origin);

// One that is missing is a note such as <unset>, and any other failure is NULL. It is valid until
// the next value is read.
const struct value *operand_value(struct evaluator *self, const struct operand *operand);

// Why it has failed, with the column and some advice.
MUST_USE struct error *operand_error(struct evaluator *evaluator, const struct operand *operand);
