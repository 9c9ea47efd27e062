#include "tracer/engine/attach/rescue.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "tracer/cpu/instruction.h"
#include "tracer/engine/access/injection.h"
#include "tracer/engine/access/regions.h"
#include "tracer/engine/signals/actions.h"
#include "tracer/engine/signals/rescue_signals.h"
#include "tracer/engine/signals/trap_guard.h"
#include "tracer/plan/module.h"
#include "tracer/probe/images.h"

#include <sys/mman.h>
#include <sys/syscall.h>

static const struct rescue_text unused_text;

static uint64_t data_of(uint64_t rescue)
{
    return rescue + RESCUE_DATA_OFFSET;
}

static uint64_t text_entry(uint64_t rescue, size_t index)
{
    return data_of(rescue) + offsetof(struct rescue_data, texts) +
           index * sizeof(struct rescue_text);
}

static bool map_rescue(struct thread *thread)
{
    struct space *space = thread->space;
    uint64_t rescue = region_map(thread, RESCUE_SIZE, PROT_READ | PROT_EXEC);
    struct injected_call unprotect = {
        SYS_mprotect,
        .arguments = { data_of(rescue), RESCUE_SIZE - RESCUE_DATA_OFFSET, PROT_READ | PROT_WRITE },
    };
    space->rescue.address = rescue;
    if (rescue && thread_inject(thread, &unprotect) == 0 &&
        memory_write(&space->memory, rescue, rescue_image,
                     (size_t)(rescue_image_end - rescue_image)) &&
        rescue_take_trap(thread))
        return true;
    region_unmap(thread, rescue, RESCUE_SIZE);
    space->rescue.address = 0;
    return false;
}

// From the first of these functions to the end of the last.
static struct rescue_text text_of(const struct function_plan *functions, size_t count)
{
    uint64_t start = UINT64_MAX, end = 0;
    for (size_t i = 0; i < count; i++) {
        const struct debug_function *function = functions[i].debug;
        start = MIN(start, function->ranges[0].start);
        end = MAX(end, function->ranges[function->range_count - 1].end);
    }
    return (struct rescue_text){ .start = start + functions->module->bias, .size = end - start };
}

// Returns the address of this entry, or 0.
static uint64_t find_entry(const struct space *space, const struct rescue_text *wanted)
{
    struct rescue_text text;
    for (size_t i = 0; i < RESCUE_MOST_TEXTS; i++)
        if (memory_read(&space->memory, text_entry(space->rescue.address, i), &text,
                        sizeof(text)) &&
            text.start == wanted->start && text.original == wanted->original)
            return text_entry(space->rescue.address, i);
    return 0;
}

static bool cover(struct thread *thread, const struct function_plan *functions, size_t count,
                  uint64_t *copy)
{
    struct space *space = thread->space;
    if (!space->tracer->is_attached)
        return true;
    struct rescue_text text = text_of(functions, count);
    const uint8_t *bytes = module_bytes(functions->module, text.start, text.size);
    if (!bytes || !space->rescue.address)
        return false;
    uint64_t entry = find_entry(space, &unused_text);
    *copy = text.original = entry ? region_map(thread, text.size, PROT_READ) : 0;
    return text.original && memory_write(&space->memory, text.original, bytes, text.size) &&
           memory_write(&space->memory, entry, &text, sizeof(text));
}

bool rescue_cover(struct thread *thread, struct module *module)
{
    return cover(thread, module->plan->functions, module->plan->function_count,
                 &module->rescue.text_copy);
}

bool rescue_cover_allocator(struct thread *thread, struct module *module)
{
    return cover(thread, module->plan->allocator, module->plan->allocator_count,
                 &module->rescue.allocator_copy);
}

// An intercept needs no copy of its own, since each byte that it may replace occurs somewhere in
// the rescue's code.
static struct rescue_text intercept_text(const struct space *space, uint64_t address,
                                         uint8_t original)
{
    const uint8_t *sample =
        memchr(rescue_image, original, (size_t)(rescue_image_end - rescue_image));
    return (struct rescue_text){ address, space->rescue.address + (uint64_t)(sample - rescue_image),
                                 TRAP_LENGTH };
}

bool rescue_cover_intercept(const struct space *space, uint64_t address, uint8_t original)
{
    struct rescue_text text = intercept_text(space, address, original);
    uint64_t entry = find_entry(space, &unused_text);
    return entry && memory_write(&space->memory, entry, &text, sizeof(text));
}

static void free_entry(const struct space *space, struct rescue_text text)
{
    uint64_t entry = space->rescue.address ? find_entry(space, &text) : 0;
    if (entry)
        memory_store(&space->memory, entry, &unused_text, sizeof(unused_text));
}

void rescue_uncover_intercept(const struct space *space, uint64_t address, uint8_t original)
{
    free_entry(space, intercept_text(space, address, original));
}

static void uncover(struct thread *thread, const struct function_plan *functions, size_t count,
                    uint64_t *copy)
{
    if (!*copy)
        return;
    struct rescue_text text = text_of(functions, count);
    text.original = *copy;
    free_entry(thread->space, text);
    region_unmap(thread, *copy, text.size);
    *copy = 0;
}

void rescue_uncover(struct thread *thread, struct module *module)
{
    uncover(thread, module->plan->functions, module->plan->function_count,
            &module->rescue.text_copy);
    uncover(thread, module->plan->allocator, module->plan->allocator_count,
            &module->rescue.allocator_copy);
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
        memory_store(memory, text->start, original, size);
}

static bool is_anyone_in(const struct space *space, uint64_t rescue)
{
    vector_each(thread, &space->threads)
        if ((*thread)->run.state != THREAD_PARKED ||
            (*thread)->location.position.address - rescue < RESCUE_SIZE)
            return true;
    return false;
}

// The old rescue stays mapped, as the program may have kept its address, but has no more to do.
static void retire(struct thread *thread, uint64_t rescue, struct rescue_data *data)
{
    struct space *space = thread->space;
    bool is_busy = is_anyone_in(space, rescue);
    uint32_t has_restored = true;
    for (size_t i = 0; i < RESCUE_MOST_TEXTS; i++)
        if (data->texts[i].size)
            heal(&space->memory, &data->texts[i]);
    memory_store(&space->memory, data_of(rescue) + offsetof(struct rescue_data, has_restored),
                 &has_restored, sizeof(has_restored));
    for (size_t i = 0; !is_busy && i < RESCUE_MOST_TEXTS; i++) {
        if (data->texts[i].size <= TRAP_LENGTH)
            continue;
        memory_store(&space->memory, text_entry(rescue, i), &unused_text, sizeof(unused_text));
        region_unmap(thread, data->texts[i].original, data->texts[i].size);
    }
}

// Returns the rescue of a ctrace that was killed, or 0.
static uint64_t adopt(struct thread *thread)
{
    struct space *space = thread->space;
    const struct kernel_action *action = actions_of(thread->process, SIGTRAP);
    uint64_t rescue = action->handler - RESCUE_HANDLER_OFFSET, magic;
    AUTO_FREE struct rescue_data *data = NEW(struct rescue_data);
    if (rescue % PAGE_BYTES || !memory_read(&space->memory, rescue, &magic, sizeof(magic)) ||
        magic != RESCUE_MAGIC || !memory_read(&space->memory, data_of(rescue), data, sizeof(*data)))
        return 0;
    retire(thread, rescue, data);
    actions_keep(thread->process, SIGTRAP, data->program_action);
    space->rescue.has_adopted = true;
    return rescue;
}

void rescue_install(struct thread *thread)
{
    struct space *space = thread->space;
    if (!space->tracer->is_attached)
        return;
    uint64_t old_rescue = adopt(thread);
    if (!map_rescue(thread))
        return;
    rescue_wrap_handlers(thread, old_rescue);
    // SIGTRAP must be unblocked everywhere before the first trap is written.
    vector_each(other, &space->threads)
        if ((*other)->run.state == THREAD_PARKED)
            trap_guard_apply(*other);
}

static bool is_in_trap_handler(const struct thread *thread)
{
    vector_each(interruption, &thread->delivery.interruptions)
        if (interruption->signal == SIGTRAP)
            return true;
    return false;
}

void rescue_remove(struct thread *thread)
{
    struct space *space = thread->space;
    if (!space->rescue.address)
        return;
    bool is_in_use = false;
    const struct process *restored = NULL;
    vector_each(each, &space->threads) {
        struct thread *other = *each;
        if (other->run.state == THREAD_PARKED && other->process != restored) {
            restored = other->process;
            rescue_restore_actions(other);
        }
        is_in_use |= is_in_trap_handler(other) || thread_waits_for_vfork(other);
    }
    if (!is_in_use)
        region_unmap(thread, space->rescue.address, RESCUE_SIZE);
    space->rescue.address = 0;
}

struct rescue_status rescue_clone(const struct rescue_status *parent)
{
    return (struct rescue_status){ .address = parent->address };
}
