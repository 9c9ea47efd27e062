#include "tracer/plan/frame/frame_scan.h"

#include "base/alloc.h"
#include "tracer/cpu/operands.h"
#include "tracer/plan/code/callee.h"
#include "tracer/plan/code/code.h"
#include "tracer/plan/locations/locate.h"

enum {
    STACK_BIT = 1U << STACK_POINTER,
    ANCHOR_BITS =
        1U << FRAME_POINTER | 1U << BASE_POINTER, // a prologue may point these at the stack
    LARGEST_FRAME = INT32_MAX,
};

struct frame_scanner {
    const struct function_plan *function;
    uint64_t body_start;
    struct frame_place cfa; // in the body; its base is TABLE_ZERO if it is no simple sum
    uint32_t registers;     // those through which variables are reached
    uint32_t anchored;      // those that the prologue has pointed at the stack
    VECTOR(struct frame_slot) slots;
    VECTOR(struct frame_touch) touches;
    struct frame_place canary;
    bool has_other_pointers, is_opaque;
};

static bool take_place(struct locator *locator, struct frame_place *place)
{
    bool found = !locator->failed && locator_is_offset(locator, &place->base, &place->offset);
    locator_free(locator);
    return found && place->offset > -LARGEST_FRAME && place->offset < LARGEST_FRAME;
}

struct frame_place frame_cfa_at(const struct function_plan *function, uint64_t address)
{
    struct locator locator = { .function = function, .address = address };
    struct frame_place cfa;
    locator_add_cfa(&locator);
    bool has_tables = !locator.failed;
    if (take_place(&locator, &cfa))
        return cfa;
    return (struct frame_place){ has_tables ? TABLE_ZERO : FRAME_POINTER,
                                 FRAME_POINTER_CFA_OFFSET };
}

static struct frame_place from_cfa(struct frame_place place, struct frame_place cfa)
{
    return place.base == cfa.base ? (struct frame_place){ TABLE_CFA, place.offset - cfa.offset }
                                  : place;
}

static void add_slot(struct frame_scanner *scanner, const struct debug_variable *variable)
{
    if (variable->locations.count != 1 || !variable->type->size ||
        variable->type->size > LARGEST_FRAME)
        return;
    struct locator locator = { .function = scanner->function, .address = scanner->body_start };
    struct frame_place place;
    locator_add_variable(&locator, &variable->locations, variable->type->size);
    if (!take_place(&locator, &place))
        return;
    uint32_t bit = register_bit(place.base) & (STACK_BIT | ANCHOR_BITS);
    scanner->registers |= bit;
    if (bit || (place.base == TABLE_CFA && scanner->cfa.base != TABLE_ZERO))
        vector_push(&scanner->slots,
                    (struct frame_slot){ variable, .place = from_cfa(place, scanner->cfa) });
}

static void add_slots(struct frame_scanner *scanner, const struct debug_scope *scope)
{
    for (size_t i = 0; i < scope->variable_count; i++)
        add_slot(scanner, &scope->variables[i]);
    for (size_t i = 0; i < scope->child_count; i++)
        add_slots(scanner, &scope->children[i]);
}

static bool is_in_slot(const struct frame_scanner *scanner, struct frame_place place)
{
    vector_each(slot, &scanner->slots)
        if (slot_overlaps(slot, place, 1))
            return true;
    return false;
}

// gcc may reach an element from the top of the locals, by adding an index and then an offset.
static bool is_above_locals(const struct frame_scanner *scanner, struct frame_place place)
{
    vector_each(slot, &scanner->slots)
        if (slot->place.base == place.base && slot_end(slot).offset > place.offset &&
            !slot->variable->is_parameter)
            return false;
    return !is_in_slot(scanner, place);
}

static void add_touch(struct frame_scanner *scanner, const struct instruction *at,
                      struct frame_touch touch)
{
    touch.instruction = (uint32_t)(at - scanner->function->instructions);
    vector_push(&scanner->touches, touch);
}

static bool stores_canary(const struct function_plan *function, const struct instruction *at,
                          const struct operands *operands)
{
    struct operands before;
    return at > function->instructions && at->is_move && at[-1].is_move &&
           operands->index == NO_REGISTER && code_reads_canary(at - 1) &&
           instruction_operands(at - 1, &before) &&
           before.registers_written == operands->registers_read;
}

static void scan_memory(struct frame_scanner *scanner, const struct instruction *at,
                        const struct operands *operands)
{
    struct frame_touch touch = { .takes_address = operands->memory == MEMORY_ADDRESSED,
                                 .place.base = TABLE_ZERO,
                                 .reach = REACH_AGGREGATES };
    if (register_bit(operands->base) & scanner->registers) {
        bool cfa_moves = scanner->cfa.base == STACK_POINTER;
        touch.place =
            from_cfa((struct frame_place){ (uint8_t)operands->base, operands->displacement },
                     cfa_moves ? frame_cfa_at(scanner->function, at->address) : scanner->cfa);
        touch.size = touch.takes_address || !operands->size ? 1 : operands->size;
        if (operands->index != NO_REGISTER)
            touch.reach = REACH_INDEXED;
        else if (!touch.takes_address || !is_above_locals(scanner, touch.place))
            touch.reach = REACH_EXACT;
        if (scanner->canary.base == TABLE_ZERO && stores_canary(scanner->function, at, operands))
            scanner->canary = touch.place;
    } else if (!(register_bit(operands->index) & scanner->registers)) {
        scanner->has_other_pointers |= touch.takes_address && operands->base == STACK_POINTER;
        return;
    }
    add_touch(scanner, at, touch);
}

static void scan_values(struct frame_scanner *scanner, const struct instruction *at,
                        const struct operands *operands)
{
    scanner->has_other_pointers |= operands->registers_read & STACK_BIT;
    if (operands->registers_read & scanner->registers)
        add_touch(scanner, at,
                  (struct frame_touch){ .place.base = TABLE_ZERO,
                                        .reach = operands->adds ? REACH_AGGREGATES : REACH_ANYTHING,
                                        .takes_address = true });
}

// Whether the instruction only builds the frame or takes it down.
static bool scan_upkeep(struct frame_scanner *scanner, const struct instruction *at,
                        const struct operands *operands)
{
    bool moves_stack = operands->registers_written & STACK_BIT;
    if (at->address < scanner->function->entry || at->address >= scanner->body_start) {
        // Variables that are counted from the stack pointer would be somewhere else from here on.
        scanner->is_opaque |= (operands->is_push || (moves_stack && operands->subtracts)) &&
                              scanner->registers & STACK_BIT && scanner->cfa.base != STACK_POINTER;
        return moves_stack;
    }
    uint32_t anchor = at->is_move && operands->registers_read == STACK_BIT
                          ? operands->registers_written & ANCHOR_BITS
                          : 0;
    scanner->anchored |= anchor;
    scanner->has_other_pointers |= anchor & ~scanner->registers;
    return anchor || moves_stack || operands->is_push;
}

// A sanitizer moves variables to a frame of its own making.
static bool calls_sanitizer(const struct function_plan *function, const struct instruction *call)
{
    static const char *const prefixes[] = { "__asan_", "__hwasan_", "__msan_", "__tsan_" };
    const char *name = callee_name(function, call);
    for (size_t i = 0; name && i < COUNT_OF(prefixes); i++)
        if (strncmp(name, prefixes[i], strlen(prefixes[i])) == 0)
            return true;
    return false;
}

static void scan_code(struct frame_scanner *scanner)
{
    const struct function_plan *function = scanner->function;
    struct operands operands = { 0 };
    for (size_t i = 0; !scanner->is_opaque && i < function->instruction_count; i++) {
        const struct instruction *at = &function->instructions[i];
        bool follows_chain = operands.registers_written & register_bit(STATIC_CHAIN_REGISTER);
        if ((instruction_is_call(at) && (follows_chain || calls_sanitizer(function, at))) ||
            !instruction_operands(at, &operands)) {
            scanner->is_opaque = true;
        } else if (!scan_upkeep(scanner, at, &operands)) {
            if (operands.memory == MEMORY_WRITTEN || operands.memory == MEMORY_ADDRESSED)
                scan_memory(scanner, at, &operands);
            scan_values(scanner, at, &operands);
        }
    }
}

// A nested function reaches many variables from one address. gcc stores the CFA next to them for
// debuggers, whereas va_start() stores it in a variable.
static bool has_nested_functions(const struct frame_scanner *scanner)
{
    const struct frame_place cfa = { TABLE_CFA, 0 };
    vector_each(touch, &scanner->touches)
        if (touch->takes_address && places_are_equal(touch->place, cfa) &&
            touch < vector_last(&scanner->touches) && !touch[1].takes_address &&
            !is_in_slot(scanner, touch[1].place))
            return true;
    return false;
}

void frame_scan(struct plan *plan, struct function_plan *function)
{
    if (function->body->is_optimised)
        return;
    struct frame_scanner scanner = { .function = function,
                                     .body_start = code_body_start(function),
                                     .canary.base = TABLE_ZERO };
    scanner.cfa = frame_cfa_at(function, scanner.body_start);
    scanner.has_other_pointers = scanner.cfa.base == TABLE_ZERO;
    scanner.registers = scanner.has_other_pointers ? 0 : register_bit(scanner.cfa.base);
    add_slots(&scanner, &function->body->scope);
    scan_code(&scanner);
    if (!scanner.is_opaque && !(scanner.registers & ~(scanner.anchored | STACK_BIT)) &&
        !has_nested_functions(&scanner)) {
        function->frame_use = ARENA_NEW(&plan->arena, struct frame_use);
        *function->frame_use =
            (struct frame_use){ arena_copy(&plan->arena, scanner.slots.items,
                                           scanner.slots.count * sizeof(struct frame_slot)),
                                scanner.slots.count,
                                arena_copy(&plan->arena, scanner.touches.items,
                                           scanner.touches.count * sizeof(struct frame_touch)),
                                scanner.touches.count,
                                scanner.has_other_pointers,
                                .canary = scanner.canary };
    }
    vector_free(&scanner.slots);
    vector_free(&scanner.touches);
}
