#include "tracer/plan/locations/locate.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "dwarf/referred.h"
#include "tracer/cpu/registers.h"
#include "tracer/plan/locations/entry_table.h"
#include "tracer/plan/locations/narrow_numbers.h"
#include "tracer/plan/locations/thread_locals.h"

// What an expression may refer to. Each level is defined by those before it.
enum level { LEVEL_CFA, LEVEL_FRAME_BASE, LEVEL_VARIABLE };

enum { DEEPEST_NESTING = 6, LONGEST_PROGRAM = 4096 };

_Static_assert(+NUMBER_SIGNED == +TABLE_SIGNED && +NUMBER_FLOAT == +TABLE_FLOAT, "");
_Static_assert(+ORDER_LESS == +TABLE_LESS && +ORDER_EQUAL == +TABLE_EQUAL &&
                   +ORDER_GREATER == +TABLE_GREATER,
               "");

static const enum table_code plain_codes[] = {
    [OPERATION_CONSTANT] = CODE_CONSTANT,
    [OPERATION_THREAD_POINTER] = CODE_THREAD_POINTER,
    [OPERATION_PICK] = CODE_PICK,
    [OPERATION_LOAD] = CODE_LOAD,
    [OPERATION_DROP] = CODE_DROP,
    [OPERATION_SWAP] = CODE_SWAP,
    [OPERATION_ROTATE] = CODE_ROTATE,
    [OPERATION_CONVERT] = CODE_CONVERT,
    [OPERATION_REINTERPRET] = CODE_REINTERPRET,
    [OPERATION_WIDEN] = CODE_WIDEN,
    [OPERATION_ABSOLUTE] = CODE_ABSOLUTE,
    [OPERATION_JUMP] = CODE_JUMP,
    [OPERATION_BRANCH] = CODE_BRANCH,
    [OPERATION_MODULO] = CODE_MODULO,
    [OPERATION_COMPARE] = CODE_COMPARE,
    [OPERATION_ADD] = CODE_ADD,
    [OPERATION_SUBTRACT] = CODE_SUBTRACT,
    [OPERATION_MULTIPLY] = CODE_MULTIPLY,
    [OPERATION_DIVIDE] = CODE_DIVIDE,
    [OPERATION_AND] = CODE_AND,
    [OPERATION_OR] = CODE_OR,
    [OPERATION_XOR] = CODE_XOR,
    [OPERATION_SHIFT_LEFT] = CODE_SHIFT_LEFT,
    [OPERATION_SHIFT_RIGHT] = CODE_SHIFT_RIGHT,
    [OPERATION_SHIFT_RIGHT_SIGNED] = CODE_SHIFT_RIGHT_SIGNED,
};

void locator_emit(struct locator *locator, enum table_code code, uint64_t operand)
{
    vector_push(&locator->operations, (struct table_operation){ code, .operand = operand });
}

static uint64_t file_address(const struct locator *locator)
{
    return locator->address - locator->function->module->bias;
}

// A slot in the frame, or what one points to.
static bool is_in_frame(const struct location *location)
{
    const struct expression *expression = &location->parts->expression;
    if (location->part_count != 1 || location->parts->kind == PART_REGISTER || !expression->count)
        return false;
    for (const struct operation *at = expression->operations;
         at < expression->operations + expression->count; at++)
        if (at->kind == OPERATION_REGISTER && at->operand != FRAME_POINTER)
            return false;
    return true;
}

// Even without optimising, clang lets a list lapse when it has passed the variable to a call. The
// frame slot that it named before is not used for anything else.
const struct location *locator_find(const struct locator *locator, const struct location_list *list)
{
    const struct location *found = location_at_view(list, file_address(locator), locator->view);
    if (found || locator->function->body->is_optimised)
        return found;
    for (size_t i = 0; i < list->count; i++)
        if (list->locations[i].start <= file_address(locator) && is_in_frame(&list->locations[i]))
            found = &list->locations[i];
    return found;
}

// Returns where it is in the vector state, or -1 for a general register.
static int use_register(struct locator *locator, uint64_t number)
{
    int offset = dwarf_register_vector_offset((unsigned)number);
    locator->failed |= (offset < 0 && number >= GENERAL_REGISTERS) ||
                       (locator->is_caller && !dwarf_register_survives_calls((unsigned)number));
    locator->needs_vectors |= offset >= 0;
    locator->needs_whole_state |= offset >= 0 && offset < VECTOR_STATE_OFFSET;
    return offset;
}

void locator_push_register(struct locator *locator, uint64_t dwarf_register, bool is_whole)
{
    int offset = use_register(locator, dwarf_register);
    locator_emit(locator, offset < 0 ? CODE_REGISTER : CODE_VECTOR,
                 offset < 0 ? dwarf_register : (uint64_t)offset);
    if (offset >= 0 && !is_whole)
        locator_emit(locator, CODE_REINTERPRET, 0);
}

static const struct table_entry *entry_table_of(const struct function_plan *function)
{
    return table_get(&function->module->binary->plan->tables, function->entry_table);
}

static void push_entry_value(struct locator *locator, uint64_t dwarf_register)
{
    const struct function_plan *function = locator->function;
    if (locator->address == function->entry && !entry_is_looped_to(function)) {
        locator_push_register(locator, dwarf_register, false);
        return;
    }
    const struct table_entry *entry = entry_table_of(function);
    const uint8_t *found =
        function->entry_table ? memchr(entry->registers, (int)dwarf_register, entry->count) : NULL;
    locator->failed |= !found;
    if (found)
        locator_emit(locator, CODE_ENTRY_VALUE,
                     (uint64_t)function->entry_table << 8 | (uint64_t)(found - entry->registers));
}

// What the caller has for a parameter that gcc has removed.
static void push_removed_argument(struct locator *locator, uint64_t parameter)
{
    const struct function_plan *function = locator->function;
    table_ref list = function->entry_table
                         ? entry_argument_list(function->module, function->entry, parameter)
                         : 0;
    const struct table_entry *entry = entry_table_of(function);
    if (list && entry_argument_index(entry, list) < entry->count)
        locator_emit(locator, CODE_ENTRY_VALUE,
                     (uint64_t)function->entry_table << 8 | entry_argument_index(entry, list));
    else
        locator->failed = true;
}

static void add_expression(struct locator *locator, struct expression expression, enum level level);

static void add_computed(struct locator *locator, const struct location_list *list,
                         enum level level)
{
    const struct location *location = locator_find(locator, list);
    if (location && location->part_count == 1 && location->parts[0].kind == PART_VALUE)
        add_expression(locator, location->parts[0].expression, level);
    else
        locator->failed = true;
}

static void add_thread_local(struct locator *locator, uint64_t offset)
{
    struct formula formula = { 0 };
    thread_local_push(&formula, locator->function->module, offset);
    struct expression address = { formula.operations.items,
                                  formula.failed ? 0 : formula.operations.count };
    add_expression(locator, address, LEVEL_CFA);
    vector_free(&formula.operations);
}

static void add_call(struct locator *locator, struct referred_die *callee, enum level level)
{
    const struct location *location = locator_find(locator, referred_locations(callee));
    if (location && location_is_in_memory(location))
        add_expression(locator, location->parts->expression, level);
    else
        locator->failed = true;
}

static void add_plain(struct locator *locator, enum table_code code, uint64_t operand)
{
    const struct function_body *body = locator->function->body;
    locator_emit(locator, code, operand);
    if (!body || !body->is_optimised)
        return;
    struct table_operation *added = vector_last(&locator->operations);
    size_t count = locator->operations.count;
    if (operation_is_doubtful(locator->operations.items, count, body->is_from_gcc)) {
        added->least_width = NARROWEST_NUMBER;
        added->used_bits = WIDEST_NUMBER;
        added->may_be_signed = !body->is_from_gcc;
    }
    // clang changes a width by two conversions, whose sign says nothing of what follows.
    if (!body->is_from_gcc && count > 1 && code == CODE_CONVERT && added[-1].code == CODE_CONVERT &&
        added[-1].operand && !(operand & TABLE_FLOAT) && (uint8_t)operand <= WIDEST_NUMBER)
        locator_emit(locator, CODE_CONVERT, 0);
}

static void add_operation(struct locator *locator, const struct operation *operation,
                          enum level level)
{
    if (operation->kind == OPERATION_ADDRESS)
        locator_emit(locator, CODE_CONSTANT, operation->operand + locator->function->module->bias);
    else if (operation->kind == OPERATION_THREAD_LOCAL)
        add_thread_local(locator, operation->operand);
    else if (operation->kind == OPERATION_REGISTER || operation->kind == OPERATION_WHOLE_REGISTER)
        locator_push_register(locator, operation->operand, operation->kind != OPERATION_REGISTER);
    else if (operation->kind == OPERATION_ENTRY_VALUE)
        push_entry_value(locator, operation->operand);
    else if (operation->kind == OPERATION_PASSED)
        push_removed_argument(locator, operation->operand);
    else if (operation->kind == OPERATION_VARIABLE)
        add_computed(locator, referred_number((struct referred_die *)operation->operand), level);
    else if (operation->kind == OPERATION_CALL)
        add_call(locator, (struct referred_die *)operation->operand, level);
    else if (operation->kind == OPERATION_FRAME_BASE && level > LEVEL_FRAME_BASE)
        add_computed(locator, &locator->function->body->frame_base, LEVEL_FRAME_BASE);
    else if (operation->kind == OPERATION_CFA && level > LEVEL_CFA)
        locator_emit(locator, CODE_REGISTER, TABLE_CFA);
    else if (operation->kind < COUNT_OF(plain_codes) && plain_codes[operation->kind])
        add_plain(locator, plain_codes[operation->kind], operation->operand);
    else
        locator->failed = true;
}

static void add_expression(struct locator *locator, struct expression expression, enum level level)
{
    locator->failed |= !expression.count || locator->nesting > DEEPEST_NESTING ||
                       locator->operations.count > LONGEST_PROGRAM;
    if (locator->failed)
        return;
    AUTO_FREE size_t *starts = alloc_zeroed(expression.count + 1, sizeof(*starts));
    locator->nesting++;
    for (size_t i = 0; i <= expression.count; i++) {
        starts[i] = locator->operations.count;
        if (i < expression.count)
            add_operation(locator, &expression.operations[i], level);
    }
    locator->nesting--;
    for (size_t i = 0; i < expression.count; i++) {
        const struct operation *at = &expression.operations[i];
        if (at->kind == OPERATION_JUMP || at->kind == OPERATION_BRANCH)
            locator->operations.items[starts[i]].operand = starts[at->operand] - starts[i];
    }
}

void locator_add_expression(struct locator *locator, struct expression expression)
{
    add_expression(locator, expression, LEVEL_VARIABLE);
}

void locator_add_cfa(struct locator *locator)
{
    struct call_frames *frames = locator->function->module->binary->frames;
    add_expression(locator, call_frames_cfa(frames, file_address(locator)), LEVEL_CFA);
    locator_emit(locator, CODE_LIES_AT, 0);
}

void locator_add_register(struct locator *locator, unsigned dwarf_register, uint64_t size)
{
    int offset = use_register(locator, dwarf_register);
    locator->failed |= size > (offset < 0 ? sizeof(uint64_t) : VECTOR_SIZE);
    locator_emit(locator, offset < 0 ? CODE_REGISTER : CODE_CONSTANT,
                 offset < 0 ? dwarf_register : (uint64_t)offset);
    locator_emit(locator, offset < 0 ? CODE_APPEND : CODE_APPEND_VECTOR, size);
}

void locator_add_dimension(struct locator *locator, const struct debug_type *array)
{
    if (array->length == LENGTH_FIXED)
        locator_emit(locator, CODE_CONSTANT, array->count);
    else if (array->computed_count)
        add_computed(locator, array->computed_count, LEVEL_VARIABLE);
    else
        locator->failed = true;
    locator_emit(locator, CODE_DIMENSION, 0);
}

static bool is_sum(const struct locator *locator, enum table_code ending, uint8_t *base,
                   int64_t *offset)
{
    const struct table_operation *at = locator->operations.items;
    const struct table_operation *last = at + locator->operations.count - 1;
    if (last->code != ending || (at->code != CODE_REGISTER && at->code != CODE_CONSTANT))
        return false;
    uint64_t sum = at->code == CODE_CONSTANT ? at->operand : 0;
    uint8_t start = at->code == CODE_CONSTANT ? TABLE_ZERO : (uint8_t)at->operand;
    for (at++; at < last; at += 2) {
        if (at[0].code != CODE_CONSTANT || at[1].code != CODE_ADD)
            return false;
        sum += at->operand;
    }
    *base = start;
    *offset = (int64_t)sum;
    return true;
}

bool locator_is_offset(const struct locator *locator, uint8_t *base, int64_t *offset)
{
    return locator->operations.count && is_sum(locator, CODE_LIES_AT, base, offset);
}

bool locator_is_value(const struct locator *locator, uint8_t *base, int64_t *offset)
{
    return locator->operations.count && is_sum(locator, CODE_APPEND, base, offset);
}

table_ref locator_store(struct locator *locator, struct table_area *tables)
{
    locator_emit(locator, CODE_END, 0);
    narrow_numbers_find(locator->operations.items, locator->operations.count);
    return table_add(tables, locator->operations.items,
                     locator->operations.count * sizeof(struct table_operation));
}

void locator_free(struct locator *locator)
{
    vector_free(&locator->operations);
}
