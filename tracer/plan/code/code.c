#include "tracer/plan/code/code.h"

#include "tracer/cpu/effect.h"
#include "tracer/plan/core/module_lookup.h"

const struct instruction *code_instruction_at(const struct function_plan *function,
                                              uint64_t address)
{
    const struct instruction *found = function->instructions;
    for (size_t left = function->instruction_count; left > 1; left -= left / 2)
        found += found[left / 2].address <= address ? left / 2 : 0;
    return function->instruction_count && found->address == address ? found : NULL;
}

const struct instruction *code_last_writer(const struct function_plan *function,
                                           const struct instruction *at, unsigned number, int reach)
{
    for (; reach && at > function->instructions && at[-1].flow == FLOW_NEXT; reach--)
        if (effect_of(--at).writes & 1U << number)
            return at;
    return NULL;
}

const struct instruction *code_only_writer(const struct function_plan *function,
                                           const struct instruction *at, unsigned number)
{
    enum { REACH = 24 };
    const struct instruction *writer = code_last_writer(function, at, number, REACH);
    for (; writer && at > writer; at--)
        if (*code_marks_of(function, at) & (MARK_BRANCH_TARGET | MARK_WAY_IN))
            return NULL;
    return writer;
}

const struct line_row *code_row_at(const struct function_plan *function, uint64_t address)
{
    const struct line_row *first = function->body->rows, *row = first;
    address -= function->module->bias;
    if (!function->body->row_count || first->address > address)
        return NULL;
    for (size_t left = function->body->row_count; left > 1; left -= left / 2)
        row += row[left / 2].address <= address ? left / 2 : 0;
    // In unoptimised code, a row without a line reloads values for the next statement, so it counts
    // to that one.
    while (!function->body->is_optimised && !row->line &&
           row + 1 < first + function->body->row_count)
        row++;
    while (row > first && !row->line)
        row--;
    return row->line ? row : NULL;
}

static struct error *decode_ranges(struct plan *plan, struct function_plan *function)
{
    VECTOR(struct instruction) decoded = { 0 };
    struct error *error = NULL;
    for (size_t i = 0; !error && i < function->debug->range_count; i++) {
        const struct address_range *range = &function->debug->ranges[i];
        uint64_t start = range->start + function->module->bias, size = range->end - range->start;
        const uint8_t *bytes = module_bytes(function->module, start, size);
        struct instruction instruction;
        for (uint64_t at = 0; at < size; at += instruction.length) {
            if (!bytes || !instruction_decode(bytes + at, size - at, start + at, &instruction)) {
                error = error_new("it holds bytes that are no instruction");
                break;
            }
            vector_push(&decoded, instruction);
        }
    }
    if (!error) {
        function->instruction_count = decoded.count;
        function->instructions =
            arena_copy(&plan->arena, decoded.items, decoded.count * sizeof(*decoded.items));
        function->marks = arena_zeroed(&plan->arena, decoded.count, 1);
    }
    vector_free(&decoded);
    return error;
}

const char *code_symbol_suffix(const struct function_plan *function)
{
    if (!function->body->is_from_gcc || !function->body->is_optimised)
        return "";
    const struct elf_symbol *symbol =
        elf_file_function_at(function->module->binary->elf, function->debug->entry);
    return symbol ? symbol->name + strcspn(symbol->name, ".") : "?";
}

bool code_holds(const struct function_plan *function, uint64_t address)
{
    address -= function->module->bias;
    for (size_t i = 0; i < function->debug->range_count; i++)
        if (address >= function->debug->ranges[i].start && address < function->debug->ranges[i].end)
            return true;
    return false;
}

// Marks what the instruction refers to inside its own function.
static void mark_target(struct function_plan *function, const struct instruction *instruction)
{
    bool branches = instruction_branches(instruction);
    if (!code_holds(function, instruction->target) ||
        (!branches && instruction->target == function->entry))
        return;
    const struct instruction *target = code_instruction_at(function, instruction->target);
    if (target)
        *code_marks_of(function, target) |= branches ? MARK_BRANCH_TARGET : MARK_WAY_IN;
    if (target && branches && target <= instruction)
        *code_marks_of(function, target) |= MARK_BACK_TARGET;
    // Without an indirect jump, a label's address is taken to read data there, or to call it.
    if (!target || (!branches && !function->has_indirect_jump) || instruction->flow == FLOW_CALL)
        function->can_be_copied = false;
}

// Code that nothing falls into may be a landing pad for exceptions, possibly behind padding.
static void mark_ways_in(struct function_plan *function)
{
    bool unreached = false;
    for (size_t i = 0; i < function->instruction_count; i++) {
        const struct instruction *at = &function->instructions[i];
        bool follows = i > 0 && instruction_end(at - 1) == at->address;
        bool is_target = function->marks[i] & MARK_BRANCH_TARGET;
        unreached = !follows || !instruction_continues(at - 1) || (unreached && at[-1].is_padding);
        if (at->address == function->entry || (follows && instruction_is_call(at - 1)))
            function->marks[i] |= MARK_WAY_IN | MARK_FREQUENT;
        else if (unreached && !at->is_padding)
            function->marks[i] |= MARK_WAY_IN | (is_target ? 0 : MARK_FREQUENT);
    }
}

struct error *code_decode(struct plan *plan, struct function_plan *function)
{
    struct error *error = decode_ranges(plan, function);
    if (error)
        return error;
    bool lines_fit = code_instruction_at(function, function->entry);
    for (size_t i = 0; i < function->body->row_count; i++)
        lines_fit &= code_instruction_at(function, function->body->rows[i].address +
                                                       function->module->bias) != NULL;
    plan->has_lost_debug_info |= !lines_fit;
    if (!lines_fit)
        return error_new("its line table does not fit its instructions");

    function->can_be_copied = true;
    for (size_t i = 0; i < function->instruction_count; i++) {
        function->has_indirect_jump |= code_jumps_indirectly(function, &function->instructions[i]);
        function->has_call |= instruction_is_call(&function->instructions[i]);
    }
    for (size_t i = 0; i < function->instruction_count; i++)
        mark_target(function, &function->instructions[i]);
    mark_ways_in(function);
    function->body_start = function->entry;
    return NULL;
}

bool code_is_merged(const struct function_plan *function, uint64_t address)
{
    const struct function_body *body = function->body;
    const struct line_row *row = code_row_at(function, address);
    uint64_t bias = function->module->bias;
    for (; row && body->is_optimised && row < body->rows + body->row_count &&
           row->address + bias <= address;
         row++)
        if (!row->line &&
            *code_marks_of(function, code_instruction_at(function, row->address + bias)) &
                MARK_BRANCH_TARGET)
            return true;
    return false;
}
