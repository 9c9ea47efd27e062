#include "tracer/plan/module.h"

#include "base/alloc.h"
#include "base/path.h"
#include "dwarf/elf/debug_files.h"
#include "dwarf/frames/function_bounds.h"
#include "dwarf/names/demangle.h"
#include "tracer/cpu/registers.h"
#include "tracer/plan/sites.h"

#include <fnmatch.h>
#include <sys/stat.h>

enum { PAGE_BYTES = 4096, PLT_ENTRY_SIZE = 8 };

static bool is_named_by_only(struct filter *filter, const char *path)
{
    vector_each(pattern, &filter->only) {
        struct pattern trial = *pattern;
        if (pattern_matches_path(&trial, path))
            return true;
    }
    return false;
}

// Debug packages are installed for other reasons too, and `--only '*.c'` does not mean the C
// library.
static struct error *find_debug_file(struct plan *plan, const struct binary *binary)
{
    static const struct filter no_options;
    const char *path = binary->path;
    bool is_named = is_named_by_only(plan->options.filter, path);
    if (!is_named && !filter_considers_module(&no_options, path, binary->is_program))
        return NULL;
    // All that a distribution ships has a link, and few have the file.
    bool is_packaged = (path_is_under(path, "/usr") && !path_is_under(path, "/usr/local")) ||
                       path_is_under(path, "/bin") || path_is_under(path, "/sbin") ||
                       path_is_under(path, "/lib") || path_is_under(path, "/lib64");
    return elf_file_find_debug_file(binary->elf, &plan->options.search, !is_packaged);
}

static void read_debug_info(struct plan *plan, struct binary *binary)
{
    struct error *error = find_debug_file(plan, binary);
    plan->has_lost_debug_info |= error != NULL;
    if (error) {
        plan_warn(plan, "%s", error->message);
        error_free(error);
    }
    error = debug_info_open(binary->elf, &plan->options.search, &binary->debug);
    plan->has_lost_debug_info |= error || debug_info_problem(binary->debug);
    if (error) {
        plan_warn(plan, "%s; its code is not recorded", error->message);
        error_free(error);
        binary->debug = NULL;
    } else if (debug_info_problem(binary->debug)) {
        plan_warn(plan, "%s", debug_info_problem(binary->debug));
    }
}

static struct binary *open_binary(struct plan *plan, const struct mapped_file *mapping,
                                  struct timespec built_at)
{
    struct elf_file *elf;
    struct error *error = elf_file_open(mapping->readable_path, mapping->path, &elf);
    if (error) { // programs map all sorts of files
        error_free(error);
        return NULL;
    }
    struct binary *binary = ARENA_NEW(&plan->arena, struct binary);
    *binary = (struct binary){ .plan = plan,
                               .path = arena_string(&plan->arena, mapping->path),
                               .is_program = mapping->is_program,
                               .built_at = built_at,
                               .elf = elf,
                               .frames = call_frames_open(elf) };
    if (filter_considers_module(plan->options.filter, binary->path, binary->is_program))
        read_debug_info(plan, binary);
    struct elf_data_section section;
    for (size_t index = 0; binary->debug && elf_file_next_data(elf, &index, &section);)
        vector_push(&binary->data, section);
    vector_push(&plan->binaries, binary);
    return binary;
}

static struct binary *find_binary(struct plan *plan, const struct mapped_file *mapping)
{
    struct stat status;
    if (stat(mapping->readable_path, &status) < 0 || !S_ISREG(status.st_mode))
        return NULL;
    // A build that is traced may replace a program and run it again.
    uint64_t identity[] = { status.st_dev, status.st_ino, (uint64_t)status.st_size,
                            (uint64_t)status.st_mtim.tv_sec, (uint64_t)status.st_mtim.tv_nsec };
    void **slot = text_map_slot(&plan->binaries_by_identity, identity, sizeof(identity));
    if (!*slot)
        *slot = open_binary(plan, mapping, status.st_mtim);
    return *slot;
}

static bool place_module(struct module_plan *module, const struct mapped_file *mapping)
{
    size_t count;
    const struct elf_segment *segments = elf_file_segments(module->binary->elf, &count);
    bool found = false;
    module->start = UINT64_MAX;
    for (const struct elf_segment *segment = segments; segment < segments + count; segment++) {
        if (!segment->executable)
            continue;
        module->start = MIN(module->start, segment->address);
        module->end = MAX(module->end, segment->address + segment->memory_size);
        if (mapping->offset >= segment->offset - segment->offset % PAGE_BYTES &&
            mapping->offset < segment->offset + segment->file_size) {
            module->bias = mapping->start - mapping->offset + segment->offset - segment->address;
            found = true;
        }
    }
    module->start += module->bias;
    module->end += module->bias;
    return found;
}

static void list_functions(struct plan *plan, struct module_plan *module)
{
    if (!module->binary->debug)
        return;
    const struct debug_function *listed =
        debug_info_functions(module->binary->debug, &module->function_count);
    module->functions =
        arena_zeroed(&plan->arena, module->function_count, sizeof(*module->functions));
    for (size_t i = 0; i < module->function_count; i++)
        module->functions[i] = (struct function_plan){
            .module = module,
            .debug = &listed[i],
            .entry = listed[i].entry + module->bias,
            .is_entry = filter_is_entry(plan->options.filter, listed[i].name),
        };
}

struct module_plan *plan_module(struct plan *plan, const struct mapped_file *mapping)
{
    struct module_plan placed = { .binary = find_binary(plan, mapping) };
    if (!placed.binary || !place_module(&placed, mapping))
        return NULL;
    vector_each(known, &plan->modules)
        if ((*known)->binary == placed.binary && (*known)->bias == placed.bias)
            return *known;
    struct module_plan *module = arena_copy(&plan->arena, &placed, sizeof(placed));
    list_functions(plan, module);
    plan_find_inlined_entries(plan, module);
    vector_push(&plan->modules, module);
    return module;
}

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

// A PLT entry jumps through its slot, after an endbr64 at most.
uint64_t module_stub_slot(const struct module_plan *module, uint64_t address)
{
    for (int i = 0; i < 2; i++) {
        const uint8_t *bytes = module_bytes(module, address, PLT_ENTRY_SIZE);
        struct instruction instruction;
        if (!bytes || !instruction_decode(bytes, PLT_ENTRY_SIZE, address, &instruction))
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
    return !byte || *byte == TRAP_BYTE || (pair && pair[0] == LONG_TRAP_BYTE && pair[1] == 3);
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
