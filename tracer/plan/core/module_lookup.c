#include "tracer/plan/core/module_lookup.h"

#include "base/alloc.h"
#include "base/path.h"
#include "dwarf/frames/function_bounds.h"
#include "dwarf/names/demangle.h"
#include "tracer/plan/core/warning.h"

#include <fnmatch.h>
#include <sys/stat.h>

struct function_plan *module_function_at(const struct module_plan *module, uint64_t address)
{
    if (!module->function_count)
        return NULL;
    const struct debug_function *found =
        debug_info_function_at(module->binary->debug, address - module->bias);
    return found ? &module->functions[found - module->functions[0].debug] : NULL;
}

const char *module_readable_name(const struct module_plan *module, const char *symbol)
{
    struct binary *binary = module->binary;
    const char *name = map_get(&binary->readable_names, (uintptr_t)symbol);
    AUTO_BUFFER struct buffer text = { 0 };
    if (!name && demangle_symbol(symbol, &text)) {
        name = arena_string(&binary->plan->arena, buffer_string(&text));
        map_put(&binary->readable_names, (uintptr_t)symbol, (void *)name);
    }
    return name ? name : symbol;
}

const char *module_name_at(const struct module_plan *module, uint64_t address, uint64_t *start)
{
    const struct function_plan *function = module_function_at(module, address);
    if (function) {
        *start = function->entry;
        return function->debug->name;
    }
    const struct elf_symbol *symbol =
        elf_file_function_at(module->binary->elf, address - module->bias);
    *start = symbol ? symbol->address + module->bias : 0;
    return symbol ? module_readable_name(module, symbol->name) : NULL;
}

uint64_t module_symbol(const struct module_plan *module, const char *name)
{
    const struct elf_symbol *symbol = elf_file_symbol(module->binary->elf, name);
    return symbol ? symbol->address + module->bias : 0;
}

uint64_t module_function_symbol(const struct module_plan *module, const char *name)
{
    const struct elf_symbol *symbol =
        confirmed_function_symbol(module->binary->elf, module->binary->frames, name);
    return symbol ? symbol->address + module->bias : 0;
}

bool module_imports(const struct module_plan *module, const char *name)
{
    size_t count;
    const struct elf_symbol *imports = elf_file_imports(module->binary->elf, &count);
    for (size_t i = 0; i < count; i++)
        if (strcmp(imports[i].name, name) == 0)
            return true;
    return false;
}

bool module_uses(const struct module_plan *module, const char *name)
{
    return module_imports(module, name) || module_symbol(module, name);
}

const uint8_t *module_bytes(const struct module_plan *module, uint64_t address, uint64_t size)
{
    return elf_file_bytes(module->binary->elf, address - module->bias, size);
}

bool module_has_data_at(const struct module_plan *module, uint64_t address)
{
    vector_each(section, &module->binary->data)
        if (address - module->bias - section->address < section->size)
            return true;
    return false;
}

const char *module_import_symbol(const struct module_plan *module, uint64_t slot)
{
    struct binary *binary = module->binary;
    if (!binary->imports.count) {
        size_t count;
        const struct elf_symbol *imports = elf_file_imports(binary->elf, &count);
        for (size_t i = 0; i < count; i++)
            map_put(&binary->imports, imports[i].address, (void *)&imports[i]);
    }
    const struct elf_symbol *import = map_get(&binary->imports, slot - module->bias);
    return import ? import->name : NULL;
}

const char *module_import_name(const struct module_plan *module, uint64_t slot)
{
    const char *symbol = module_import_symbol(module, slot);
    return symbol ? module_readable_name(module, symbol) : NULL;
}

// A PLT entry jumps through its slot, after one other instruction at most.
uint64_t module_stub_slot(const struct module_plan *module, uint64_t address)
{
    for (int i = 0; i < 2; i++) {
        const uint8_t *bytes = module_bytes(module, address, SHORTEST_PLT_STUB);
        struct instruction instruction;
        if (!bytes || !instruction_decode(bytes, SHORTEST_PLT_STUB, address, &instruction))
            break;
        if (instruction.flow == FLOW_JUMP_INDIRECT && instruction.relative_at)
            return instruction.target;
        address = instruction_end(&instruction);
    }
    return 0;
}

const char *module_callee_name(const struct module_plan *module, const struct instruction *call)
{
    if (call->flow == FLOW_CALL_INDIRECT)
        return call->relative_at ? module_import_name(module, call->target) : NULL;
    if (call->flow != FLOW_CALL || module_function_at(module, call->target))
        return NULL;
    uint64_t slot = module_stub_slot(module, call->target), start;
    const char *name = slot ? module_import_name(module, slot) : NULL;
    return name ? name : module_name_at(module, call->target, &start);
}

bool module_has_own_trap(const struct module_plan *module, uint64_t address)
{
    const uint8_t *byte = module_bytes(module, address, 1),
                  *pair = module_bytes(module, address - 1, 2);
    return !byte || byte_ends_trap(pair ? pair + 1 : byte, pair != NULL);
}

void module_check_source(const struct plan *plan, const struct module_plan *module,
                         const char *path)
{
    struct binary *binary = module->binary;
    struct stat source;
    if (map_get(&binary->checked_sources, (uintptr_t)path))
        return;
    map_put(&binary->checked_sources, (uintptr_t)path, binary);
    if (stat(path, &source) < 0)
        return;
    int order = COMPARE(source.st_mtim.tv_sec, binary->built_at.tv_sec);
    if (order ? order > 0 : source.st_mtim.tv_nsec > binary->built_at.tv_nsec)
        plan_warn(plan,
                  "%s has changed: it is newer than %s, so its lines may not match until you "
                  "rebuild",
                  path, path_file_name(binary->path));
}

bool binary_is_loader(const struct binary *binary)
{
    return fnmatch("ld-linux*", path_file_name(binary->path), 0) == 0;
}

bool binary_may_hold_libc(const struct binary *binary)
{
    const char *name = path_file_name(binary->path);
    return binary->is_program || fnmatch("libc[.-]*", name, 0) == 0 ||
           fnmatch("libpthread[.-]*", name, 0) == 0;
}
