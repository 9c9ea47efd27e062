#include "tracer/engine/loading/loader.h"

#include "tracer/plan/module.h"
#include "tracer/process/procfs.h"

#include <link.h>
#include <sys/mman.h>

// The list is in the program's memory, where it may have become circular.
enum { MOST_LIBRARIES = 1 << 16, MOST_NAMESPACES = 64, VERSION_WITH_NAMESPACES = 2 };

// 0 for a static program, and where the loader was run as the program.
static uint64_t interpreter_of(struct thread *thread)
{
    struct space *space = thread->space;
    if (!space->interpreter.is_known)
        space->interpreter.base = proc_auxiliary_value(thread->task.tid, AT_BASE);
    space->interpreter.is_known = true;
    return space->interpreter.base;
}

bool loader_is_interpreter(struct thread *thread, const struct module_plan *plan)
{
    return plan->bias && plan->bias == interpreter_of(thread);
}

static const struct module_plan *find_loader(struct thread *thread)
{
    vector_each(module, &thread->space->modules.list) {
        const struct module_plan *plan = (*module)->plan;
        if (interpreter_of(thread) ? loader_is_interpreter(thread, plan) : plan->binary->is_program)
            return plan;
    }
    return NULL;
}

// glibc exports the list's head, and musl a pointer to it.
static uint64_t find_list(const struct space *space, const struct module_plan *loader)
{
    uint64_t head = module_symbol(loader, "_r_debug");
    if (!head)
        memory_read(&space->memory, module_symbol(loader, "_dl_debug_addr"), &head, sizeof(head));
    return head;
}

// A static program shares one mmap() with its loader, but only that passes MAP_DENYWRITE.
bool loader_is_calling(struct thread *thread)
{
    const struct module_plan *loader = find_loader(thread);
    if (!loader)
        return interpreter_of(thread);
    bool is_in_loader = thread->syscall.pc >= loader->start && thread->syscall.pc < loader->end;
    return is_in_loader &&
           (interpreter_of(thread) ||
            (thread->syscall.arguments[3] & MAP_DENYWRITE && find_list(thread->space, loader)));
}

static void read_namespace(const struct memory *memory, uint64_t next, struct loader_list *list)
{
    struct link_map entry;
    for (size_t i = 0; i < MOST_LIBRARIES && memory_read(memory, next, &entry, sizeof(entry));
         i++) {
        if (entry.l_addr && entry.l_ld)
            map_put(&list->dynamic_sections, entry.l_addr, entry.l_ld);
        next = (uintptr_t)entry.l_next;
    }
}

static void read_libraries(struct thread *thread, struct loader_list *list)
{
    const struct memory *memory = &thread->space->memory;
    const struct module_plan *loader = find_loader(thread);
    uint64_t head = loader ? find_list(thread->space, loader) : 0;
    list->was_read = true;
    list->is_unknown = !head && interpreter_of(thread);
    struct r_debug names;
    for (size_t i = 0; i < MOST_NAMESPACES && memory_read(memory, head, &names, sizeof(names));
         i++) {
        read_namespace(memory, (uintptr_t)names.r_map, list);
        if (names.r_version < VERSION_WITH_NAMESPACES ||
            !memory_read(memory, head + sizeof(names), &head, sizeof(head)))
            break;
    }
}

// A program that is not relocated has the bias 0, as has any other such program that it maps.
bool loader_lists(struct thread *thread, struct loader_list *list, const struct module_plan *plan)
{
    if (!list->was_read)
        read_libraries(thread, list);
    return list->is_unknown ||
           (plan->bias ? map_get(&list->dynamic_sections, plan->bias) != NULL
                       : !interpreter_of(thread) && list->dynamic_sections.count);
}
