#include "tracer/plan/memory/allocator.h"

#include "base/alloc.h"
#include "tracer/plan/code/code.h"
#include "tracer/plan/core/module_lookup.h"

enum { MOST_FUNCTIONS = 24, LONGEST_FUNCTION = 64 * 1024 };

static const struct {
    const char *name;
    enum table_action action;
} entries[] = {
    { "malloc", ACTION_MALLOC },
    { "free", ACTION_FREE },
    { "calloc", ACTION_CALLOC },
    { "realloc", ACTION_REALLOC },
    { "memalign", ACTION_MEMALIGN },
    { "aligned_alloc", ACTION_MEMALIGN },
    { "posix_memalign", ACTION_POSIX_MEMALIGN },
    { "valloc", ACTION_MALLOC },
    { "pvalloc", ACTION_PVALLOC },
    { "malloc_usable_size", ACTION_USABLE_SIZE },
};

struct allocator_search {
    struct module_plan *module;
    struct plan *plan;
    enum table_action actions[MOST_FUNCTIONS];
    VECTOR(struct site) sites;
};

struct function_plan *module_allocator_at(const struct module_plan *module, uint64_t address)
{
    for (size_t i = 0; i < module->allocator_count; i++) {
        const struct address_range *range = module->allocator[i].debug->ranges;
        if (address - module->bias >= range->start && address - module->bias < range->end)
            return &module->allocator[i];
    }
    return NULL;
}

bool module_defines_allocator(const struct module_plan *module)
{
    return module_symbol(module, "malloc") || module_symbol(module, "free") ||
           module_symbol(module, "calloc") || module_symbol(module, "realloc");
}

// A stripped library has no symbols for its static functions, but they have unwind entries. Where
// there are both and they differ, one is damaged.
static struct address_range range_around(const struct module_plan *module, uint64_t address)
{
    const struct elf_symbol *symbol = elf_file_function_at(module->binary->elf, address);
    struct address_range range = call_frames_bounds(module->binary->frames, address);
    bool differ = symbol && symbol->size &&
                  (symbol->address != range.start || symbol->size != range.end - range.start);
    return differ ? (struct address_range){ 0 } : range;
}

static bool add_function(struct allocator_search *search, uint64_t address, const char *name,
                         enum table_action action)
{
    static const struct function_body no_body = { .is_optimised = true };
    struct module_plan *module = search->module;
    if (module_allocator_at(module, address))
        return true;
    struct address_range range = range_around(module, address - module->bias);
    if (module->allocator_count == MOST_FUNCTIONS ||
        range.end - range.start - 1 > LONGEST_FUNCTION ||
        (action && range.start + module->bias != address))
        return false;
    struct debug_function *debug = ARENA_NEW(&search->plan->arena, struct debug_function);
    *debug =
        (struct debug_function){ .name = name,
                                 .entry = range.start,
                                 .ranges = arena_copy(&search->plan->arena, &range, sizeof(range)),
                                 .range_count = 1 };
    search->actions[module->allocator_count] = action;
    module->allocator[module->allocator_count++] =
        (struct function_plan){ .module = module,
                                .debug = debug,
                                .entry = range.start + module->bias,
                                .state = FUNCTION_RECORDED,
                                .is_allocator = true,
                                .body = &no_body };
    return true;
}

static void add_site(struct allocator_search *search, struct function_plan *function,
                     const struct instruction *at, enum table_action action)
{
    struct table_site table = { .action = action,
                                .cfa_base = STACK_POINTER,
                                .cfa_offset = ENTRY_CFA_OFFSET };
    *code_marks_of(function, at) |= MARK_SITE;
    vector_push(&search->sites, (struct site){ .address = at->address,
                                               .function = function,
                                               .table = table_add_checked(&search->plan->tables,
                                                                          &table, sizeof(table)) });
}

// A call ends at a `ret`, which may lie in a function that this one jumps to.
static bool note_exit(struct allocator_search *search, struct function_plan *function,
                      const struct instruction *at)
{
    bool leaves = instruction_branches(at) && !module_allocator_at(search->module, at->target);
    if (at->flow == FLOW_RETURN)
        add_site(search, function, at, ACTION_RETURN);
    else if ((at->flow == FLOW_JUMP_INDIRECT && at->relative_at) ||
             (leaves && at->flow == FLOW_JUMP && module_stub_slot(search->module, at->target)))
        add_site(search, function, at, ACTION_LEAVE);
    else if (leaves)
        return !module_stub_slot(search->module, at->target) &&
               add_function(search, at->target, function->debug->name, ACTION_NONE);
    return true;
}

static bool plan_allocator_function(struct allocator_search *search, struct function_plan *function,
                                    enum table_action action)
{
    struct error *error = code_decode(search->plan, function);
    bool succeeded = !error;
    error_free(error);
    search->sites.count = 0;
    if (succeeded && action)
        add_site(search, function, function->instructions, action);
    for (size_t i = 0; succeeded && action != ACTION_FREE && i < function->instruction_count; i++)
        succeeded = note_exit(search, function, &function->instructions[i]);
    function->site_count = search->sites.count;
    function->sites = arena_copy(&search->plan->arena, search->sites.items,
                                 search->sites.count * sizeof(struct site));
    return succeeded && !search->plan->tables.is_full;
}

// Other allocators define malloc and __libc_malloc too, so a symbol that only glibc has is
// required.
static bool is_glibc(const struct module_plan *module)
{
    uint64_t address = module_symbol(module, "malloc");
    return address && address == module_symbol(module, "__libc_malloc") &&
           module_symbol(module, "free") &&
           module_symbol(module,
                         module->binary->is_program ? "_int_malloc" : "gnu_get_libc_version");
}

static bool search_module(struct allocator_search *search)
{
    struct module_plan *module = search->module;
    for (size_t i = 0; i < COUNT_OF(entries); i++) {
        uint64_t address = module_symbol(module, entries[i].name);
        if (address && !add_function(search, address, entries[i].name, entries[i].action))
            return false;
    }
    for (size_t i = 0; i < module->allocator_count; i++)
        if (!plan_allocator_function(search, &module->allocator[i], search->actions[i]))
            return false;
    return true;
}

bool module_find_allocator(struct module_plan *module)
{
    if (module->was_searched_for_allocator)
        return module->allocator_count;
    module->was_searched_for_allocator = true;
    if (!binary_may_hold_libc(module->binary) || !is_glibc(module))
        return false;
    struct allocator_search search = { module, .plan = module->binary->plan };
    module->allocator =
        arena_zeroed(&search.plan->arena, MOST_FUNCTIONS, sizeof(*module->allocator));
    if (!search_module(&search))
        module->allocator_count = 0;
    vector_free(&search.sites);
    // The C library may have debug information, but no code can be patched twice.
    for (size_t i = 0; i < module->allocator_count; i++) {
        struct function_plan *same = module_function_at(module, module->allocator[i].entry);
        if (same)
            same->state = FUNCTION_IGNORED;
    }
    return module->allocator_count;
}
