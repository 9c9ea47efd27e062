#include "tracer/engine/rescue.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "tracer/engine/regions.h"
#include "tracer/engine/trap_guard.h"
#include "tracer/plan/module.h"
#include "tracer/probe/images.h"

#include <sys/mman.h>
#include <sys/syscall.h>

enum { HAS_RESTORER = 0x04000000 };

static uint64_t data_of(uint64_t rescue)
{
    return rescue + RESCUE_DATA_OFFSET;
}

static uint64_t text_entry(uint64_t rescue, size_t index)
{
    return data_of(rescue) + offsetof(struct rescue_data, texts) +
           index * sizeof(struct rescue_text);
}

bool rescue_take_signal(struct thread *thread)
{
    const struct space *space = thread->space;
    const struct kernel_action *own = &thread->process->actions[GUARDED_TRAP];
    // The program's handler is called from the rescue, and so runs with these flags and this mask.
    uint64_t flags =
        own->handler > (uint64_t)SIG_IGN ? own->flags & ~(uint64_t)SA_RESETHAND : SA_RESTART;
    struct kernel_action action = { .handler = space->rescue + RESCUE_HANDLER_OFFSET,
                                    .flags = flags | SA_SIGINFO | HAS_RESTORER,
                                    .restorer = space->rescue + RESCUE_RESTORER_OFFSET,
                                    .mask = own->mask };
    return memory_write(&space->memory, data_of(space->rescue), own, sizeof(*own)) &&
           trap_guard_set_action(thread, SIGTRAP, action);
}

static bool install(struct thread *thread)
{
    struct space *space = thread->space;
    uint64_t rescue = region_map(thread, RESCUE_SIZE, PROT_READ | PROT_EXEC);
    struct injected_call unprotect = {
        SYS_mprotect,
        .arguments = { data_of(rescue), RESCUE_SIZE - RESCUE_DATA_OFFSET, PROT_READ | PROT_WRITE },
    };
    space->rescue = rescue;
    if (rescue && thread_inject(thread, &unprotect) == 0 &&
        memory_write(&space->memory, rescue, rescue_image,
                     (size_t)(rescue_image_end - rescue_image)) &&
        rescue_take_signal(thread))
        return true;
    region_unmap(thread, rescue, RESCUE_SIZE);
    space->rescue = 0;
    return false;
}

// From the first function with debug information to the end of the last.
static struct rescue_text text_of(const struct module_plan *plan)
{
    uint64_t start = UINT64_MAX, end = 0;
    for (size_t i = 0; i < plan->function_count; i++) {
        const struct debug_function *function = plan->functions[i].debug;
        start = MIN(start, function->ranges[0].start);
        end = MAX(end, function->ranges[function->range_count - 1].end);
    }
    return (struct rescue_text){ .start = start + plan->bias, .size = end - start };
}

// Returns the address of the entry whose copy is at `original`, or 0.
static uint64_t find_entry(const struct space *space, uint64_t original)
{
    struct rescue_text text;
    for (size_t i = 0; i < RESCUE_MOST_TEXTS; i++)
        if (memory_read(&space->memory, text_entry(space->rescue, i), &text, sizeof(text)) &&
            text.original == original)
            return text_entry(space->rescue, i);
    return 0;
}

bool rescue_cover(struct thread *thread, struct module *module)
{
    struct space *space = thread->space;
    if (!space->tracer->is_attached)
        return true;
    struct rescue_text text = text_of(module->plan);
    const uint8_t *bytes = module_bytes(module->plan, text.start, text.size);
    if (!bytes || (!space->rescue && !install(thread)))
        return false;
    uint64_t entry = find_entry(space, 0);
    module->text_copy = text.original = entry ? region_map(thread, text.size, PROT_READ) : 0;
    return text.original && memory_write(&space->memory, text.original, bytes, text.size) &&
           memory_write(&space->memory, entry, &text, sizeof(text));
}

void rescue_uncover(struct thread *thread, struct module *module)
{
    static const struct rescue_text unused;
    if (!module->text_copy)
        return;
    memory_write(&thread->space->memory, find_entry(thread->space, module->text_copy), &unused,
                 sizeof(unused));
    region_unmap(thread, module->text_copy, text_of(module->plan).size);
    module->text_copy = 0;
}

// Takes out the traps that no thread has run into since.
static void heal(const struct memory *memory, const struct rescue_text *text)
{
    enum { LARGEST_TEXT = 1 << 30 };
    size_t size = MIN(text->size, LARGEST_TEXT);
    AUTO_FREE uint8_t *present = alloc_resize(NULL, size), *original = alloc_resize(NULL, size);
    if (!memory_read(memory, text->start, present, size) ||
        !memory_read(memory, text->original, original, size))
        return;
    for (size_t i = 0; i < size; i++)
        if (present[i] != original[i] && present[i] != TRAP_BYTE)
            return; // something else is there by now
    if (memcmp(present, original, size) != 0)
        memory_write(memory, text->start, original, size);
}

void rescue_adopt(struct thread *thread)
{
    struct space *space = thread->space;
    struct kernel_action *action = &thread->process->actions[GUARDED_TRAP];
    uint64_t rescue = action->handler - RESCUE_HANDLER_OFFSET, magic;
    AUTO_FREE struct rescue_data *data = NEW(struct rescue_data);
    if (rescue % PAGE_BYTES || !memory_read(&space->memory, rescue, &magic, sizeof(magic)) ||
        magic != RESCUE_MAGIC || !memory_read(&space->memory, data_of(rescue), data, sizeof(*data)))
        return;
    for (size_t i = 0; i < RESCUE_MOST_TEXTS; i++)
        if (data->texts[i].size)
            heal(&space->memory, &data->texts[i]);
    // The old rescue stays mapped, as a thread may be on its way through it, but has no more to do.
    uint32_t has_healed = true;
    memory_write(&space->memory, data_of(rescue) + offsetof(struct rescue_data, has_healed),
                 &has_healed, sizeof(has_healed));
    *action = data->program_action;
    space->has_adopted = true;
    install(thread);
}

void rescue_remove(struct thread *thread)
{
    struct space *space = thread->space;
    if (!space->rescue)
        return;
    bool is_in_use = false;
    const struct process *restored = NULL;
    vector_each(each, &space->threads) {
        struct thread *other = *each;
        if (other->state == THREAD_PARKED && other->process != restored) {
            restored = other->process;
            trap_guard_set_action(other, SIGTRAP, restored->actions[GUARDED_TRAP]);
        }
        is_in_use |= other->interruptions.count || other->waits_for_vfork;
    }
    if (!is_in_use)
        region_unmap(thread, space->rescue, RESCUE_SIZE);
    space->rescue = 0;
}
