#include "tracer/engine/code/wake_stubs.h"

#include "dwarf/frames/function_bounds.h"
#include "tracer/cpu/mover.h"
#include "tracer/cpu/routines.h"
#include "tracer/engine/code/areas.h"
#include "tracer/plan/module.h"
#include "tracer/process/procfs.h"

enum { STUB_SIZE = 128 };

// The loader calls this for debuggers whenever it has mapped a library, before any of that runs.
static const char loader_hook[] = "_dl_debug_state";

// A function too short for the jump must be followed by padding.
static bool has_room_for_jump(const struct module_plan *module, uint64_t address, uint64_t size)
{
    struct instruction next;
    for (; size < NEAR_JUMP_SIZE; size += next.length) {
        const uint8_t *bytes = module_bytes(module, address + size, LONGEST_INSTRUCTION);
        if (!bytes || !instruction_decode(bytes, LONGEST_INSTRUCTION, address + size, &next) ||
            !(next.is_padding || *bytes == TRAP_BYTE))
            return false;
    }
    return true;
}

static bool is_occupied(const struct space *space, uint64_t hook)
{
    vector_each(thread, &space->threads)
        if ((*thread)->run.state == THREAD_PARKED &&
            (*thread)->location.position.address - hook - 1 < NEAR_JUMP_SIZE - 1)
            return true;
    return false;
}

static bool add_stub(struct thread *helper, struct module *module, uint64_t hook, uint64_t size)
{
    struct space *space = helper->space;
    if (!has_room_for_jump(module->plan, hook, size) || is_occupied(space, hook))
        return false;
    vector_each(stub, &space->wake_stubs)
        if (stub->hook == hook)
            return stub->is_wanted = true;
    if (!area_add(helper, module) || area_room(module) < STUB_SIZE)
        return false;
    AUTO_BUFFER struct buffer code = { 0 };
    struct wake_stub stub = { hook, area_take(module, STUB_SIZE), true };
    wake_routine_write(&code, stub.routine, hook);
    vector_push(&space->wake_stubs, stub);
    return memory_write(&space->memory, stub.routine, code.bytes, code.size);
}

static bool add_stubs(struct thread *helper, struct module *module)
{
    const struct module_plan *plan = module->plan;
    bool may_load = plan->binary->is_program || binary_is_loader(plan->binary);
    const struct elf_symbol *hook =
        may_load ? confirmed_function_symbol(plan->binary->elf, plan->binary->frames, loader_hook)
                 : NULL;
    bool succeeded = !hook || add_stub(helper, module, hook->address + plan->bias, hook->size);
    for (size_t i = 0; succeeded && module->functions && i < plan->function_count; i++) {
        const struct function_plan *function = &plan->functions[i];
        const struct address_range *range = function->debug->ranges;
        while (range->end <= function->debug->entry)
            range++;
        if (module->functions[i].treatment != UNTOUCHED)
            succeeded =
                add_stub(helper, module, function->entry, range->end - function->debug->entry);
    }
    return succeeded;
}

bool wake_stubs_prepare(struct thread *helper)
{
    struct space *space = helper->space;
    vector_each(stub, &space->wake_stubs)
        stub->is_wanted = false;
    vector_each(module, &space->modules.list)
        if (!add_stubs(helper, *module))
            return false;
    return true;
}

void wake_stubs_install(struct space *space)
{
    vector_each(stub, &space->wake_stubs) {
        uint8_t jump[NEAR_JUMP_SIZE];
        encode_near_jump(jump, stub->hook, stub->routine);
        if (stub->is_wanted)
            memory_store(&space->memory, stub->hook, jump, sizeof(jump));
    }
}

// The loader runs into its stub before it unloads a library, so each jump is still in its place.
void wake_stubs_remove(struct space *space)
{
    vector_each(stub, &space->wake_stubs) {
        const struct module *module = stub->is_wanted ? modules_at(space, stub->hook) : NULL;
        if (module)
            memory_store(&space->memory, stub->hook,
                         module_bytes(module->plan, stub->hook, NEAR_JUMP_SIZE), NEAR_JUMP_SIZE);
    }
}

void wake_stubs_forget_module(struct space *space, const struct module *module)
{
    for (size_t i = space->wake_stubs.count; i-- > 0;)
        if (space->wake_stubs.items[i].routine - module->area.start < module->area.size)
            vector_swap_remove(&space->wake_stubs, &space->wake_stubs.items[i]);
}

static bool is_in_stub(struct thread *thread)
{
    uint64_t pc = registers_pc(task_registers(&thread->task));
    vector_each(stub, &thread->space->wake_stubs)
        if (pc - stub->routine < STUB_SIZE)
            return true;
    return false;
}

bool wake_stubs_take_signal(struct thread *thread, const siginfo_t *info)
{
    struct proc_status status;
    if (info->si_signo != SIGSTOP) {
        // A signal with a lower number goes first, and the SIGSTOP is then reported in its handler.
        thread->has_sent_wake_signal |= is_in_stub(thread) &&
                                        proc_status(thread->task.tid, &status) &&
                                        status.pending & SIGNAL_BIT(SIGSTOP);
        return false;
    }
    if (info->si_code != SI_TKILL || !(thread->has_sent_wake_signal || is_in_stub(thread)))
        return false;
    thread->has_sent_wake_signal = false;
    return true;
}

wake_stub_list wake_stubs_clone(const wake_stub_list *parent)
{
    wake_stub_list stubs = { 0 };
    vector_each(stub, parent)
        vector_push(&stubs, *stub);
    return stubs;
}

void wake_stubs_free(struct space *space)
{
    vector_free(&space->wake_stubs);
}
