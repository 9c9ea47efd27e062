#include "tracer/plan/module.h"

#include "base/alloc.h"
#include "base/path.h"
#include "dwarf/elf/debug_files.h"
#include "tracer/plan/core/warning.h"
#include "tracer/plan/inlined_entries.h"

#include <sys/stat.h>

enum { PAGE_BYTES = 4096 };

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
