#include "tracer/plan/locations/thread_locals.h"

#include "tracer/plan/core/module_lookup.h"

#include <string.h>

// glibc gives each thread a vector with an entry for each module: the address of its block, or -1
// until it is first used. Entry 0 holds the vector's generation. The loader's list of modules
// starts with its length, and has the generation of each one's loading.
enum { ENTRY_SIZE = 16, LIST_HEADER_SIZE = 16, SECOND_WORD = 8 };

// How glibc describes a member of its own structures to debuggers.
struct member_description {
    uint32_t bits, count, offset;
};

static const struct module_plan *find_list_member(const struct plan *plan, uint64_t *offset)
{
    for (size_t i = plan->modules.count; i-- > 0;) {
        const struct module_plan *libc = plan->modules.items[i];
        if (libc->binary->is_program || !binary_may_hold_libc(libc->binary))
            continue;
        struct member_description member;
        uint64_t address = module_symbol(libc, "_thread_db_rtld_global__dl_tls_dtv_slotinfo_list");
        const uint8_t *bytes = address ? module_bytes(libc, address, sizeof(member)) : NULL;
        if (bytes) {
            memcpy(&member, bytes, sizeof(member));
            *offset = member.offset;
            return libc;
        }
    }
    return NULL;
}

// The address of the loader's pointer to its list, or 0.
static uint64_t find_module_list(struct formula *formula, const struct plan *plan)
{
    uint64_t offset;
    if (!find_list_member(plan, &offset))
        return 0;
    for (size_t i = plan->modules.count; i-- > 0;) {
        const struct module_plan *loader = plan->modules.items[i];
        uint64_t state =
            binary_is_loader(loader->binary) ? module_symbol(loader, "_rtld_global") : 0;
        if (state) {
            formula_require_module(formula, loader);
            return state + offset;
        }
    }
    return 0;
}

static void push_vector(struct formula *formula)
{
    formula_emit(formula, OPERATION_THREAD_POINTER, 0);
    formula_load(formula, THREAD_VECTOR_OFFSET);
}

// Turns the table on top into the first word of the module's entry.
static void load_entry(struct formula *formula, uint64_t number_at, uint64_t header_size)
{
    formula_push_word(formula, number_at);
    formula_combine(formula, OPERATION_MULTIPLY, ENTRY_SIZE);
    formula_emit(formula, OPERATION_ADD, 0);
    formula_load(formula, header_size);
}

// A vector that is older than the module may still hold the block of one that was closed.
static void require_current_vector(struct formula *formula, uint64_t number_at, uint64_t list_at)
{
    formula_push_word(formula, number_at);
    formula_push_word(formula, list_at);
    formula_load(formula, 0);
    formula_emit(formula, OPERATION_SUBTRACT, 0);
    formula_require_negative(formula);

    formula_push_word(formula, list_at);
    load_entry(formula, number_at, LIST_HEADER_SIZE);
    push_vector(formula);
    formula_load(formula, 0);
    formula_emit(formula, OPERATION_SUBTRACT, 0);
    formula_combine(formula, OPERATION_SUBTRACT, 1);
    formula_require_negative(formula);
}

static void push_from_vector(struct formula *formula, const struct plan *plan, uint64_t slot_at)
{
    uint64_t list_at = find_module_list(formula, plan);
    formula->failed |= !list_at;
    require_current_vector(formula, slot_at, list_at);
    push_vector(formula);
    load_entry(formula, slot_at, 0);
    formula_emit(formula, OPERATION_PICK, 0);
    formula_combine(formula, OPERATION_MULTIPLY, UINT64_MAX);
    formula_require_negative(formula);
    formula_push_word(formula, slot_at + SECOND_WORD);
    formula_emit(formula, OPERATION_ADD, 0);
}

void thread_local_push_by_slot(struct formula *formula, const struct module_plan *module,
                               const struct elf_slot *slot)
{
    uint64_t slot_at = slot->address + module->bias;
    if (slot->kind == SLOT_THREAD_MODULE) {
        push_from_vector(formula, module->binary->plan, slot_at);
        return;
    }
    // A descriptor holds such a distance too, unless its block is allocated on first use.
    formula_push_word(formula, slot_at + (slot->kind == SLOT_THREAD_DESCRIPTOR ? SECOND_WORD : 0));
    formula_emit(formula, OPERATION_PICK, 0);
    formula_require_negative(formula);
    formula_emit(formula, OPERATION_THREAD_POINTER, 0);
    formula_emit(formula, OPERATION_ADD, 0);
}

// The variable's own slot, or else any that is sure to lead into the library's own block.
static const struct elf_slot *find_slot(const struct module_plan *module, uint64_t offset)
{
    size_t count;
    const struct elf_slot *slots = elf_file_slots(module->binary->elf, &count), *best = NULL;
    for (size_t i = 0; i < count; i++) {
        const struct elf_slot *slot = &slots[i];
        if (!elf_slot_is_thread_local(slot) || !slot->is_defined)
            continue;
        if (slot->name && slot->value == offset)
            return slot;
        if (!slot->name && (!best || slot->kind < best->kind))
            best = slot;
    }
    return best;
}

void thread_local_push(struct formula *formula, const struct module_plan *module, uint64_t offset)
{
    if (module->binary->is_program) {
        formula_emit(formula, OPERATION_THREAD_POINTER, 0);
        formula_combine(formula, OPERATION_ADD,
                        offset - elf_file_thread_block_size(module->binary->elf));
        return;
    }
    const struct elf_slot *slot = find_slot(module, offset);
    formula->failed |= !slot;
    if (slot) {
        thread_local_push_by_slot(formula, module, slot);
        formula_combine(formula, OPERATION_ADD, offset - slot->value);
    }
}
