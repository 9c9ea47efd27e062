#include "query/expression/operand.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "base/path.h"
#include "model/absence.h"
#include "query/expression/names.h"
#include "values/decode/scalars.h"

void operand_fail(struct operand *operand, const struct expr *origin, enum object_fault fault)
{
    *operand = (struct operand){ OPERAND_MISSING, fault, .origin = origin };
}

void operand_refuse(struct evaluator *self, struct operand *operand, const struct expr *origin,
                    const char *format, ...)
{
    AUTO_BUFFER struct buffer cause = { 0 };
    va_list arguments;
    va_start(arguments, format);
    buffer_vformat(&cause, format, arguments);
    va_end(arguments);
    *operand = (struct operand){ OPERAND_FAULTY, .origin = origin,
                                 .cause = arena_string(&self->scratch, buffer_string(&cause)) };
}

bool operand_to_number(struct evaluator *self, struct operand *operand, const struct expr *origin)
{
    if (operand->kind == OPERAND_TEXT)
        operand_refuse(self, operand, origin, "a text can only be compared, by == or !=");
    if (operand->kind != OPERAND_OBJECT)
        return operand->kind == OPERAND_NUMBER;
    const struct run_object object = object_unwrapped(operand->object);
    struct debug_type *type = object.type;
    uint8_t bytes[NUMBER_BYTES + 1];
    enum object_fault fault = operand->indirections ? OBJECT_IS_OPTIMISED_OUT : OBJECT_IS_SOUND;
    if (type->kind == DEBUG_ARRAY && object.address) {
        operand->number =
            (struct number){ evaluator_pointer_type(self, type->element), .bits = object.address };
    } else if (!fault && !type_is_number(type)) {
        operand_refuse(self, operand, origin, "this has the type %s, and is no number", type->name);
        return false;
    } else if (fault ||
               (fault = object_read(&self->reader, &object, bytes,
                                    object.bits ? MIN(member_bit_bytes(object.bits), sizeof(bytes))
                                                : type->size))) {
        operand_fail(operand, origin, fault);
        return false;
    } else {
        operand->number = number_read(type, object.bits, bytes);
    }
    operand->kind = OPERAND_NUMBER;
    operand->variable = NULL;
    return true;
}

bool operand_to_object(struct evaluator *self, struct operand *operand, const struct expr *origin)
{
    if (operand->kind == OPERAND_TEXT) {
        const struct expr *text = operand->origin;
        operand->object =
            (struct run_object){ evaluator_array_type(self, number_type("char"), text->size + 1),
                                 .bytes = (const uint8_t *)text->name };
    } else if (operand->kind == OPERAND_NUMBER) {
        uint8_t *bytes = arena_alloc(&self->scratch, NUMBER_BYTES);
        number_write(operand->number, bytes);
        operand->object = (struct run_object){ operand->number.type, .bytes = bytes };
    } else if (operand->kind != OPERAND_OBJECT) {
        return false;
    }
    *operand =
        operand->kind == OPERAND_OBJECT
            ? *operand
            : (struct operand){ OPERAND_OBJECT, .object = operand->object, .origin = origin };
    return true;
}

static const char *gone_text(struct evaluator *self)
{
    const struct schema *schema = run_schema(self->run);
    const struct region_fact *gone = self->reader.gone;
    const struct stored_site *site = gone->origin && gone->origin <= schema->sites.count
                                         ? schema->sites.items[gone->origin - 1]
                                         : NULL;
    AUTO_BUFFER struct buffer text = { 0 };
    buffer_add_string(&text, gone->kind == REGION_FREED ? FREED_START : RETURNED_START);
    if (site && site->function_name && gone->kind != REGION_FREED)
        buffer_format(&text, " from %s", site->function_name);
    if (site && site->file)
        buffer_format(&text, " at %s:%u", path_file_name(site->file->path), site->line);
    buffer_add_byte(&text, '>');
    return arena_string(&self->scratch, buffer_string(&text));
}

static const struct {
    const char *note, *cause;
    enum absence absence;
} FAULTS[] = {
    [OBJECT_HAS_NO_SUCH_PART] = { "<not in this variant>", "is not in the present variant",
                                  ABSENCE_NONE },
    [OBJECT_IS_OUT_OF_RANGE] = { PAST_END_TEXT, "is past the last element", ABSENCE_PAST_END },
    [OBJECT_IS_BEHIND_NULL] = { "<behind NULL>", "goes through a null pointer", ABSENCE_NONE },
    [OBJECT_IS_UNMAPPED] = { "<unreadable>", "lies where the program has no memory", ABSENCE_NONE },
    [OBJECT_IS_GONE] = { .absence = ABSENCE_FREED },
    [OBJECT_IS_UNSET] = { UNSET_TEXT, "is unset", ABSENCE_UNSET },
    [OBJECT_IS_OPTIMISED_OUT] = { "<optimized out>", "is optimized out here; build with -O0",
                                  ABSENCE_NONE },
    [OBJECT_IS_UNRECORDED] = { UNRECORDED_TEXT, "was not recorded", ABSENCE_UNRECORDED },
    [OBJECT_IS_INVALID] = { "<invalid>", "makes no sense as its type", ABSENCE_NONE },
};

static const struct value *missing_value(struct evaluator *self, const struct operand *operand)
{
    struct value *value = ARENA_NEW(&self->scratch, struct value);
    AUTO_FREE char *own = operand->fault ? NULL : alloc_format("<%s>", operand->cause);
    value_set_absent(value, FAULTS[operand->fault].absence,
                     own                                ? arena_string(&self->scratch, own)
                     : operand->fault == OBJECT_IS_GONE ? gone_text(self)
                                                        : FAULTS[operand->fault].note);
    return value;
}

const struct value *operand_value(struct evaluator *self, const struct operand *operand)
{
    struct operand copy = *operand;
    struct variables *variables = run_variables(self->run);
    if (operand->kind == OPERAND_MISSING)
        return missing_value(self, operand);
    if (!operand_to_object(self, &copy, operand->origin))
        return NULL;
    if (!copy.variable || copy.index == SIZE_MAX)
        return copy.indirections
                   ? missing_value(self, &(struct operand){ .fault = OBJECT_IS_OPTIMISED_OUT })
                   : object_value(&self->reader, &copy.object);
    if (self->scope.is_latest)
        return variables_read(variables, copy.index).value;
    struct variable_place place = evaluator_place(self, copy.index);
    return variables_read_marked(variables, copy.variable, &place).value;
}

static const char *advice_for_unrecorded(const struct evaluator *self)
{
    if (run_state(self->run)->memory.way.is_whole)
        return ": it lies in no heap block or variable, and no step has reached it";
    return run_file(self->run)->head.is_near
               ? ": no step has reached it; record again with --memory all, or a larger --depth or "
                 "--elements"
               : ": no step has reached it, and this part of the run has only what its steps "
                 "reached; record again with a larger --depth or --elements";
}

struct error *operand_error(struct evaluator *self, const struct operand *operand)
{
    const struct expr *origin = operand->origin;
    if (operand->kind == OPERAND_UNNAMED)
        return names_error(self, origin);
    if (!operand->fault)
        return expression_error(origin->source, origin->at, "%s", operand->cause);
    return expression_error(origin->source, origin->start, "%.*s %s%s",
                            (int)(origin->end - origin->start), origin->source + origin->start,
                            operand->fault == OBJECT_IS_GONE ? "is " : FAULTS[operand->fault].cause,
                            operand->fault == OBJECT_IS_GONE         ? gone_text(self)
                            : operand->fault == OBJECT_IS_UNRECORDED ? advice_for_unrecorded(self)
                                                                     : "");
}
