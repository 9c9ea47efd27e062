#include "tracer/plan/globals/references.h"

#include "tracer/plan/code/code.h"

#include <string.h>

enum {
    FURTHEST_FOLDED_INDEX = 16, // bytes before an array, as in a[i - 2]
};

struct reference_search {
    const struct function_plan *function;
    const struct module_plan *module;
    binding_list *found;
    bool uses_thread_pointer, uses_thread_block;
};

static void add(struct reference_search *search, struct binding binding)
{
    if (!binding.definition || binding.definition->is_in_function)
        return;
    const char *path = binding_declaration(&binding)->path;
    if (path && !filter_is_system_source(path))
        binding_list_add(search->found, binding);
}

static struct binding own_at(const struct reference_search *search, uint64_t address,
                             bool is_thread_local)
{
    return (struct binding){ .owner = search->module,
                             .definition = debug_info_static_at(search->module->binary->debug,
                                                                address, is_thread_local) };
}

static void add_if_array(struct reference_search *search, struct binding binding)
{
    if (binding.definition && binding_declaration(&binding)->type->kind == DEBUG_ARRAY)
        add(search, binding);
}

// An optimiser folds the constant part of an index into the address, which may then lie outside.
static void add_arrays_near(struct reference_search *search, uint64_t address)
{
    add_if_array(search, own_at(search, address - 1, false));
    for (uint64_t distance = 1; distance <= FURTHEST_FOLDED_INDEX; distance *= 2)
        add_if_array(search, own_at(search, address + distance, false));
}

static void add_slot(struct reference_search *search, const struct instruction *at,
                     const struct elf_slot *slot)
{
    // Such a slot may stand for the whole block, to which later instructions add offsets.
    bool is_block =
        !slot->name && slot->kind == SLOT_THREAD_MODULE && !instruction_starts_general_dynamic(at);
    search->uses_thread_block |= is_block || (!slot->name && slot->kind == SLOT_THREAD_DESCRIPTOR);
    if (!is_block)
        add(search, binding_of_slot(search->module, slot));
}

static void add_address(struct reference_search *search, const struct instruction *at,
                        uint64_t address, bool may_be_outside)
{
    const struct elf_slot *slot = elf_file_slot_at(search->module->binary->elf, address);
    if (slot) {
        add_slot(search, at, slot);
        return;
    }
    struct binding own = own_at(search, address, false);
    add(search, own);
    if (may_be_outside && search->function->body->is_optimised &&
        !(own.definition && own.definition->address == address))
        add_arrays_near(search, address);
}

static void add_addresses(struct reference_search *search, const struct instruction *at)
{
    struct instruction_constants constants = instruction_constants(at);
    if (constants.is_thread_relative) {
        search->uses_thread_pointer |= !code_reads_canary(at);
        return;
    }
    if (at->relative_at)
        add_address(search, at, at->target - search->module->bias, constants.takes_address);
    if (search->module->bias) // only code for a fixed address has absolute ones
        return;
    if (constants.has_displacement)
        add_address(search, at, (uint64_t)constants.displacement, true);
    if (constants.has_immediate)
        add_address(search, at, (uint64_t)constants.immediate, true);
}

// `origin` is the offset in the block from which the function's constants count.
static void add_thread_offsets(struct reference_search *search, uint64_t origin)
{
    const struct function_plan *function = search->function;
    for (size_t i = 0; i < function->instruction_count; i++) {
        struct instruction_constants constants = instruction_constants(&function->instructions[i]);
        bool is_in_frame = constants.may_be_in_frame && !function->body->is_optimised;
        if (constants.has_displacement && !is_in_frame)
            add(search, own_at(search, origin + (uint64_t)constants.displacement, true));
        uint64_t offset = origin + (uint64_t)constants.immediate;
        struct binding own = own_at(search, offset, true);
        if (constants.has_immediate && own.definition && own.definition->address == offset)
            add(search, own);
    }
}

static int compare_declarations(const void *left, const void *right)
{
    const struct debug_variable *a = binding_declaration(left), *b = binding_declaration(right);
    int order = strcmp(a->path, b->path);
    if (!order)
        order = COMPARE(a->line, b->line);
    return order ? order : strcmp(a->name, b->name);
}

void references_find(const struct function_plan *function, binding_list *found)
{
    const struct binary *binary = function->module->binary;
    struct reference_search search = { .function = function,
                                       .module = function->module,
                                       .found = found };
    for (size_t i = 0; i < function->instruction_count; i++)
        add_addresses(&search, &function->instructions[i]);
    if (search.uses_thread_pointer && binary->is_program)
        add_thread_offsets(&search, elf_file_thread_block_size(binary->elf));
    if (search.uses_thread_block)
        add_thread_offsets(&search, 0);
    vector_sort(found, compare_declarations);
}
