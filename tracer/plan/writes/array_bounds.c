#include "tracer/plan/writes/array_bounds.h"

#include "tracer/cpu/effect.h"
#include "tracer/plan/code/code.h"
#include "tracer/plan/frame/frame_scan.h"
#include "tracer/plan/memory/global_extents.h"
#include "values/shape/memory_types.h"

enum { MOST_TERMS = 8 };

// An address as a sum. Constants that are added to an index alone count as part of that index.
struct sum {
    enum { ANCHOR_NONE, ANCHOR_FRAME, ANCHOR_MODULE, ANCHOR_SEVERAL } anchor;
    uint64_t constant;
    bool has_index;
};

static const struct sum unknown = { .has_index = true };

static struct sum added(struct sum a, struct sum b)
{
    if (a.anchor && b.anchor)
        return (struct sum){ .anchor = ANCHOR_SEVERAL };
    struct sum sum = { a.anchor | b.anchor, a.constant + b.constant, a.has_index || b.has_index };
    return !sum.anchor && sum.has_index ? unknown : sum;
}

static struct sum constant_sum(const struct function_plan *function, const struct instruction *at,
                               uint64_t value)
{
    // Only a program at a fixed address has addresses as plain numbers.
    bool is_address = at->relative_at || (!function->module->bias &&
                                          value >= function->module->start && value <= INT32_MAX);
    return (struct sum){ is_address ? ANCHOR_MODULE : ANCHOR_NONE, value, false };
}

static struct sum sum_of_register(const struct function_plan *function,
                                  const struct instruction *at, unsigned number, int terms);

static struct sum sum_of_address(const struct function_plan *function, const struct instruction *at,
                                 const struct effect_operand *address, int terms)
{
    struct sum index = sum_of_register(function, at, address->index, terms);
    if (address->scale > 1 && address->index != TABLE_ZERO)
        index = index.anchor ? (struct sum){ .anchor = ANCHOR_SEVERAL } : unknown;
    struct sum base = added(sum_of_register(function, at, address->base, terms), index);
    return address->is_thread_local ? unknown
                                    : added(base, constant_sum(function, at, address->constant));
}

static struct sum sum_of_operand(const struct function_plan *function, const struct instruction *at,
                                 const struct effect_operand *operand, int terms)
{
    if (operand->kind == EFFECT_CONSTANT)
        return constant_sum(function, at, operand->constant);
    return operand->kind == EFFECT_REGISTER && operand->size == sizeof(uint64_t)
               ? sum_of_register(function, at, operand->base, terms)
               : unknown;
}

static struct sum sum_of_register(const struct function_plan *function,
                                  const struct instruction *at, unsigned number, int terms)
{
    if (number == TABLE_ZERO)
        return (struct sum){ 0 };
    if (number == FRAME_POINTER || number == STACK_POINTER) {
        struct frame_place cfa = frame_cfa_at(function, at->address);
        return cfa.base == number ? (struct sum){ ANCHOR_FRAME, (uint64_t)-cfa.offset, false }
                                  : unknown;
    }
    const struct instruction *writer = terms-- ? code_only_writer(function, at, number) : NULL;
    struct effect effect = writer ? effect_of(writer) : (struct effect){ 0 };
    if (effect.target.kind != EFFECT_REGISTER || effect.target.base != number)
        return unknown;
    struct sum left = effect.action == EFFECT_ADDRESS
                          ? sum_of_address(function, writer, &effect.left, terms)
                          : sum_of_operand(function, writer, &effect.left, terms);
    if (effect.action == EFFECT_ADD)
        return added(left, sum_of_operand(function, writer, &effect.right, terms));
    if (effect.action == EFFECT_SUBTRACT && effect.right.kind == EFFECT_CONSTANT)
        return added(left, (struct sum){ .constant = -effect.right.constant });
    return effect.action == EFFECT_ADDRESS || effect.action == EFFECT_COPY ? left : unknown;
}

static bool has_end(const struct debug_type *type)
{
    return type->size && !flexible_member(type);
}

// The constant part must lie in the array's first element. Further in, it may come from `b[i - 1]`
// for the array b that follows.
static bool is_meant(const struct debug_type *type, uint64_t offset)
{
    return type->kind == DEBUG_ARRAY ? offset < type->element->size : type->kind == DEBUG_STRUCT;
}

static const struct debug_variable *global_at(struct module_plan *module, uint64_t address,
                                              struct array_bound *ret)
{
    struct debug_info *debug = module->binary->debug;
    const struct debug_static *found =
        debug ? debug_info_static_at(debug, address - module->bias, false) : NULL;
    const struct debug_variable *variable = found ? debug_info_static_variable(debug, found) : NULL;
    const struct table_global *symbol = variable ? module_global_at(module, address) : NULL;
    // The linker takes the largest of several tentative definitions.
    if (!symbol || !has_end(variable->type) || symbol->size != variable->type->size ||
        symbol->start != found->address + module->bias)
        return NULL;
    *ret = (struct array_bound){ variable->name, symbol->start, symbol->size, false };
    return variable;
}

static bool is_in_scope(const struct debug_scope *scope, const struct debug_variable *variable,
                        uint64_t address)
{
    for (size_t i = 0; i < scope->variable_count; i++)
        if (&scope->variables[i] == variable)
            return true;
    for (size_t i = 0; i < scope->child_count; i++)
        if (debug_scope_holds(&scope->children[i], address) &&
            is_in_scope(&scope->children[i], variable, address))
            return true;
    return false;
}

// Variables of different blocks may share their place, with each other and with temporaries.
static const struct debug_variable *local_at(const struct function_plan *function, uint64_t address,
                                             int64_t offset, struct array_bound *ret)
{
    const struct frame_use *use = function->frame_use;
    const struct frame_slot *found = NULL;
    for (size_t i = 0; use && i < use->slot_count; i++) {
        const struct frame_slot *slot = &use->slots[i];
        if (!slot_overlaps(slot, (struct frame_place){ TABLE_CFA, offset }, 1))
            continue;
        if (!found || slot_end(slot).offset > slot_end(found).offset)
            found = slot;
    }
    if (!found || !has_end(found->variable->type) ||
        !is_in_scope(&function->body->scope, found->variable, address - function->module->bias))
        return NULL;
    *ret = (struct array_bound){ found->variable->name, (uint64_t)found->place.offset,
                                 found->variable->type->size, true };
    return found->variable;
}

bool array_bound_in_module(struct module_plan *module, uint64_t address, struct array_bound *ret)
{
    return global_at(module, address, ret);
}

bool array_bound_in_frame(const struct site *site, int64_t offset, struct array_bound *ret)
{
    return local_at(site->function, site->address, offset, ret);
}

const struct array_bound *array_bound_of(struct plan *plan, const struct function_plan *function,
                                         const struct instruction *at,
                                         const struct table_store *store)
{
    if (!function->frame_use || function->body->is_rust)
        return NULL;
    struct effect_operand address = { .base = store->base,
                                      .index = store->index,
                                      .scale = store->scale,
                                      .is_thread_local = store->is_thread_local,
                                      .constant = (uint64_t)store->offset };
    struct sum sum = sum_of_address(function, at, &address, MOST_TERMS);
    struct array_bound bound;
    const struct debug_variable *variable =
        !sum.has_index ? NULL
        : sum.anchor == ANCHOR_FRAME
            ? local_at(function, at->address, (int64_t)sum.constant, &bound)
        : sum.anchor == ANCHOR_MODULE ? global_at(function->module, sum.constant, &bound)
                                      : NULL;
    return variable && is_meant(variable->type, sum.constant - bound.start)
               ? arena_copy(&plan->arena, &bound, sizeof(bound))
               : NULL;
}
