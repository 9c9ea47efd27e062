#include "tracer/plan/writes/departures.h"

#include "base/alloc.h"
#include "base/path.h"
#include "tracer/plan/code/code.h"
#include "tracer/plan/core/module_lookup.h"
#include "tracer/plan/frame/tail_calls.h"
#include "tracer/plan/writes/known_functions.h"
#include "tracer/probe/notes.h"

#include <fnmatch.h>
#include <string.h>

static bool is_standard_library(const struct binary *binary)
{
    static const char *const names[] = { "libc[.-]*", "libm[.-]*", "libpthread[.-]*", "libstdc++.*",
                                         "ld-linux*" };
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (fnmatch(names[i], path_file_name(binary->path), 0) == 0)
            return true;
    return false;
}

// Any other library may have a function of the same name, which does something else.
static bool has_namesake(struct plan *plan, const struct module_plan *user, const char *symbol)
{
    vector_each(binary, &plan->binaries)
        if (*binary != user->binary && !(*binary)->is_program && !is_standard_library(*binary) &&
            elf_file_symbol((*binary)->elf, symbol))
            return true;
    return false;
}

int departure_known_import(const struct module_plan *module, const char *symbol)
{
    struct binary *binary = module->binary;
    void *answer = map_get(&binary->known_imports, (uintptr_t)symbol);
    if (!answer) {
        int index = known_functions_find(binary->plan->known, symbol);
        // After initstate(), the random generator writes to a buffer of the program's.
        bool uses_own_buffer =
            index != NOT_KNOWN && strstr(symbol, "rand") && module_uses(module, "initstate");
        if (index != NOT_KNOWN && (uses_own_buffer || has_namesake(binary->plan, module, symbol)))
            index = NOT_KNOWN;
        map_put(&binary->known_imports, (uintptr_t)symbol, answer = (void *)(intptr_t)(index + 2));
    }
    return (int)(intptr_t)answer - 2;
}

static struct departure for_known(const struct function_plan *function,
                                  const struct instruction *at, int index)
{
    if (!known_function_is_idle(function->module->binary->plan->known, index))
        return (struct departure){ DEPARTURE_CONSTANT, true,
                                   .value = KNOWN_DESTINATION + (uint32_t)index };
    // The function writes nothing, so the return address is noted as if no code ran in between.
    return instruction_is_call(at)
               ? (struct departure){ DEPARTURE_CONSTANT, false, .value = instruction_end(at) }
               : (struct departure){ .kind = DEPARTURE_RETURN };
}

static struct departure through_slot(const struct function_plan *function,
                                     const struct instruction *at, uint64_t slot)
{
    const char *symbol = module_import_symbol(function->module, slot);
    int index = symbol ? departure_known_import(function->module, symbol) : NOT_KNOWN;
    // The program may change a pointer of its own.
    bool is_loaders = symbol && !module_has_data_at(function->module, slot);
    if (index != NOT_KNOWN && is_loaders)
        return for_known(function, at, index);
    return (struct departure){ DEPARTURE_SLOT, !is_loaders, .value = slot };
}

// A static program reaches the C library's functions by their own addresses.
static struct departure to_address(const struct function_plan *function,
                                   const struct instruction *at)
{
    const struct module_plan *module = function->module;
    if (module_function_at(module, at->target))
        return (struct departure){ DEPARTURE_CONSTANT, false, .value = at->target };
    uint64_t slot = module_stub_slot(module, at->target);
    const struct elf_symbol *symbol =
        elf_file_function_at(module->binary->elf, at->target - module->bias);
    if (slot && (!symbol || module_import_symbol(module, slot)))
        return through_slot(function, at, slot);
    int index = symbol && symbol->address + module->bias == at->target && module->allocator_count
                    ? known_functions_find(module->binary->plan->known, symbol->name)
                    : NOT_KNOWN;
    return index == NOT_KNOWN ? (struct departure){ DEPARTURE_CONSTANT, false, .value = at->target }
                              : for_known(function, at, index);
}

static struct departure find_departure(const struct function_plan *function,
                                       const struct instruction *at)
{
    if (!function->hook_count)
        return (struct departure){ .kind = DEPARTURE_NONE };
    size_t index = (size_t)(at - function->instructions);
    if (function->noted_bases && function->noted_bases[index])
        return (struct departure){ .notes_base = true,
                                   .base = function->noted_bases[index] - 1,
                                   .slot = index % NOTED_BASES };
    if (at->flow == FLOW_RETURN)
        return (struct departure){ .kind = DEPARTURE_RETURN };
    if (at->flow == FLOW_CALL || (instruction_branches(at) && !code_holds(function, at->target)))
        return to_address(function, at);
    if (at->flow != FLOW_CALL_INDIRECT && at->flow != FLOW_JUMP_INDIRECT)
        return (struct departure){ .kind = DEPARTURE_NONE };
    if (at->relative_at)
        return through_slot(function, at, at->target);
    return (struct departure){ DEPARTURE_OPERAND,
                               instruction_is_call(at) || tail_call_is_possible(function, at),
                               .value = 0 };
}

struct departure departure_of(const struct function_plan *function, const struct instruction *at)
{
    struct departure departure = find_departure(function, at);
    bool is_known = departure.kind == DEPARTURE_CONSTANT && departure.value != at->target;
    if (departure.kind == DEPARTURE_NONE || departure.kind == DEPARTURE_RETURN || is_known)
        return departure;
    departure.is_tagged = !function->site_count;
    departure.notes_floor = function->site_count;
    return departure;
}
