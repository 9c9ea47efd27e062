#include "tracer/plan/globals/binding.h"

#include "tracer/plan/locations/thread_locals.h"

#include <string.h>

// The plan does not know which modules share a process. It assumes the recorded program that was
// loaded last, and each library at the address where it was loaded last.
bool binding_may_meet(const struct module_plan *module, const struct module_plan *other)
{
    if (module->binary == other->binary ||
        (module->binary->is_program && other->binary->is_program))
        return module == other;
    const struct plan *plan = module->binary->plan;
    for (size_t i = plan->modules.count; plan->modules.items[--i] != other;) {
        const struct binary *later = plan->modules.items[i]->binary;
        if (later == other->binary || (later->is_program && other->binary->is_program &&
                                       plan->modules.items[i]->function_count))
            return false;
    }
    return true;
}

const struct debug_variable *binding_declaration(const struct binding *binding)
{
    return debug_info_static_variable(binding->owner->binary->debug, binding->definition);
}

static struct binding defined_in(const struct module_plan *owner, uint64_t address,
                                 struct binding binding)
{
    const struct debug_static *found =
        debug_info_static_at(owner->binary->debug, address, elf_slot_is_thread_local(binding.slot));
    binding.owner = owner;
    binding.definition = found && found->address == address ? found : NULL;
    return binding;
}

static bool types_agree(const struct binding *a, const struct binding *b)
{
    const struct debug_type *first = binding_declaration(a)->type->plain,
                            *second = binding_declaration(b)->type->plain;
    return first->size == second->size && strcmp(first->name, second->name) == 0;
}

struct binding binding_of_slot(const struct module_plan *user, const struct elf_slot *slot)
{
    const struct binding none = { .user = user, .slot = slot };
    if (slot->is_defined)
        return defined_in(user, slot->value, none);
    struct binding chosen = none;
    vector_each(listed, &user->binary->plan->modules) {
        const struct module_plan *owner = *listed;
        const struct elf_symbol *symbol =
            owner->binary->debug ? elf_file_export(owner->binary->elf, slot->name) : NULL;
        if (!symbol || owner == user || !binding_may_meet(user, owner) ||
            (slot->kind == SLOT_COPY && symbol->size != slot->size))
            continue;
        struct binding found = defined_in(owner, symbol->address, none);
        if (found.definition && chosen.definition && !types_agree(&found, &chosen))
            return none;
        if (found.definition)
            chosen = found;
    }
    return chosen;
}

static void push_address(struct formula *formula, const struct binding *binding)
{
    const struct elf_slot *slot = binding->slot;
    uint64_t address = binding->definition->address;
    if (!slot && binding->definition->is_thread_local)
        thread_local_push(formula, binding->owner, address);
    else if (!slot)
        formula_emit(formula, OPERATION_CONSTANT, address + binding->owner->bias);
    else if (slot->kind == SLOT_COPY)
        formula_emit(formula, OPERATION_CONSTANT, slot->address + binding->user->bias);
    else if (slot->kind == SLOT_ADDRESS)
        formula_push_word(formula, slot->address + binding->user->bias);
    else
        thread_local_push_by_slot(formula, binding->user, slot);
}

struct debug_variable binding_variable(const struct binding *binding,
                                       const struct module_plan *viewer)
{
    struct arena *arena = &viewer->binary->plan->arena;
    const struct module_plan *source = binding->slot ? binding->user : binding->owner;
    struct formula formula = { 0 };
    if (source != viewer)
        formula.failed = !formula_require_module(&formula, source);
    // Under another program, a library may find something of another type by the same name.
    if (binding->owner != source && !source->binary->is_program)
        formula_require_module(&formula, binding->owner);
    push_address(&formula, binding);

    struct location_part part = { PART_MEMORY, .expression = formula_finish(&formula, arena) };
    struct location always = { 0, UINT64_MAX, arena_copy(arena, &part, sizeof(part)),
                               .part_count = 1 };
    struct debug_variable variable = *binding_declaration(binding);
    variable.locations = (struct location_list){ arena_copy(arena, &always, sizeof(always)), 1 };
    return variable;
}

// The loader makes one variable of all that are exported under one name.
bool binding_is_same(const struct binding *a, const struct binding *b)
{
    return a->definition == b->definition ||
           (a->definition->is_external && b->definition->is_external &&
            strcmp(a->definition->name, b->definition->name) == 0);
}

void binding_list_add(binding_list *list, struct binding binding)
{
    vector_each(listed, list)
        if (binding_is_same(listed, &binding))
            return;
    vector_push(list, binding);
}
