// The inspector that tracer/engine/observer.h offers.
#include "tracer/cpu/store.h"
#include "tracer/engine/capture/taker.h"
#include "tracer/engine/memory/surveys.h"
#include "tracer/engine/memory/thread_notes.h"
#include "tracer/plan/module.h"
#include "tracer/plan/writes/departures.h"
#include "tracer/plan/writes/known_functions.h"
#include "tracer/probe/blocks.h"

static struct space *space_of(void *process)
{
    return ((struct process *)process)->space;
}

static bool read_bytes(void *process, uint64_t address, void *out, size_t size)
{
    return memory_read(&space_of(process)->memory, address, out, size);
}

static bool is_fresh(void *process, uint64_t start)
{
    struct capture capture = taker_capture(space_of(process)->threads.items[0]);
    struct region block;
    return blocks_find_start(&capture, start, &block) && block.kind == REGION_HEAP &&
           blocks_is_fresh(&capture, &block);
}

static bool has_name(const struct space *space, uint64_t address, const char *name)
{
    const struct module *module = modules_at(space, address);
    return module && module_symbol(module->plan, name) == address;
}

// A program takes a function's address from the slot by which it imports that, or else it has a
// stub that stands for the function.
static int known_function_at(const struct space *space, const struct module_plan *plan,
                             uint32_t low_half)
{
    size_t count;
    const struct elf_symbol *imports = elf_file_imports(plan->binary->elf, &count);
    uint32_t plain = low_half & ~STEPLESS_TAG;
    uint64_t slot = !plan->bias && modules_at(space, plain) ? module_stub_slot(plan, plain) : 0,
             value;
    for (size_t i = 0; i < count; i++) {
        const struct elf_symbol *import = &imports[i];
        uint64_t address = import->address + plan->bias;
        int index = departure_known_import(plan, import->name);
        if (index == NOT_KNOWN)
            continue;
        // The program may have changed a pointer in its data.
        if (address == slot ||
            (memory_read(&space->memory, address, &value, sizeof(value)) &&
             is_same_destination((uint32_t)value, low_half) &&
             (!module_has_data_at(plan, address) || has_name(space, value, import->name))))
            return index;
    }
    return NOT_KNOWN;
}

// Rust reaches its allocator through functions that only jump or return. Those have no debug
// information, or are too short for a jump to a copy.
static bool find_thunk(const struct module_plan *plan, uint32_t low_half, struct noted_callee *ret)
{
    uint64_t start = plan->start + ((low_half - plan->start) & (STEPLESS_TAG - 1));
    const struct function_plan *function = module_function_at(plan, start);
    if (start >= plan->end || (function && function->state != FUNCTION_IGNORED))
        return false;
    struct instruction last;
    for (uint64_t at = start; at < start + NEAR_JUMP_SIZE; at += last.length) {
        const uint8_t *bytes = module_bytes(plan, at, NEAR_JUMP_SIZE);
        if (!bytes || !instruction_decode(bytes, NEAR_JUMP_SIZE, at, &last) ||
            store_of(&last).kind != STORE_NONE)
            return false;
        if (last.flow == FLOW_NEXT)
            continue;
        *ret = (struct noted_callee){ (uint32_t)start,
                                      last.flow == FLOW_JUMP ? (uint32_t)last.target : 0,
                                      known_function_idle(plan->binary->plan->known) };
        return last.flow == FLOW_JUMP || last.flow == FLOW_RETURN;
    }
    return false;
}

static void learn_callee(void *process, uint32_t destination)
{
    struct space *space = space_of(process);
    const struct noted_callee *callee = space->notes.callees;
    struct noted_callee thunk;
    for (; callee < space->notes.callees + NOTED_CALLEES && callee->address; callee++)
        if (is_same_destination(callee->address, destination))
            return;
    vector_each(module, &space->modules.list) {
        if (!(*module)->functions || callee == space->notes.callees + NOTED_CALLEES)
            continue;
        int index = known_function_at(space, (*module)->plan, destination);
        if (index == NOT_KNOWN && !find_thunk((*module)->plan, destination, &thunk))
            continue;
        survey_add_callee(
            space, (size_t)(callee - space->notes.callees),
            index == NOT_KNOWN ? thunk : (struct noted_callee){ destination, 0, (uint32_t)index });
        return;
    }
}

static const struct thread_notes *notes(void *process)
{
    return notes_of(space_of(process)->threads.items[0]);
}

static void choose_way(void *process, bool is_lean, uint64_t visits_to_stop)
{
    vector_each(thread, &space_of(process)->threads) {
        struct thread_notes *own = notes_of(*thread);
        own->is_lean = is_lean;
        own->visits_to_stop = visits_to_stop;
    }
}

struct inspector process_inspector(struct process *process)
{
    return (struct inspector){ process, read_bytes, is_fresh, learn_callee, notes, choose_way };
}
