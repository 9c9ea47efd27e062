#include "tracer/engine/doze.h"

#include "base/alloc.h"
#include "dwarf/frames/function_bounds.h"
#include "tracer/cpu/mover.h"
#include "tracer/cpu/routines.h"
#include "tracer/engine/descriptors.h"
#include "tracer/engine/memory/footprint.h"
#include "tracer/engine/memory/leak_check.h"
#include "tracer/engine/modules.h"
#include "tracer/engine/patching.h"
#include "tracer/engine/pause.h"
#include "tracer/engine/space.h"
#include "tracer/engine/trap_guard.h"
#include "tracer/plan/module.h"
#include "tracer/process/procfs.h"

// By then, the calls have cost about as much as dozing and waking do.
enum { IDLE_SYSCALLS = 200, DOORBELL_SIZE = 128 };

// The loader calls this for debuggers whenever it has mapped a library, before any of that runs.
static const char loader_hook[] = "_dl_debug_state";

// A seccomp filter that ctrace does not see coming could forbid the doorbell's calls.
static bool may_add_filter(const struct space *space)
{
    vector_each(module, &space->modules)
        if ((*module)->functions &&
            (module_uses((*module)->plan, "prctl") || module_uses((*module)->plan, "seccomp_load")))
            return true;
    return false;
}

static bool is_idle(const struct space *space)
{
    // A doorbell would stop an attached process for good if ctrace were killed.
    if (space->tracer->is_attached || space->is_filtered || space->is_dozing)
        return false;
    if (!space->has_functions)
        return space->watch != WATCH_NOTHING;
    return space->watch == WATCH_ENTRIES && space_demand(space) == DEMAND_ENTRIES;
}

void doze_note_syscall(struct space *space)
{
    space->idle_syscalls = is_idle(space) ? space->idle_syscalls + 1 : 0;
    if (space->idle_syscalls < IDLE_SYSCALLS || leak_check_may_come(space))
        return;
    space->wants_doze = true;
    pause_request(space, PAUSE_USER_CODE);
}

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
        if ((*thread)->state == THREAD_PARKED &&
            (*thread)->position.address - hook - 1 < NEAR_JUMP_SIZE - 1)
            return true;
    return false;
}

static bool add_doorbell(struct thread *helper, struct module *module, uint64_t hook, uint64_t size)
{
    struct space *space = helper->space;
    if (!has_room_for_jump(module->plan, hook, size) || is_occupied(space, hook))
        return false;
    vector_each(doorbell, &space->doorbells)
        if (doorbell->hook == hook)
            return doorbell->is_wanted = true;
    if (!module_add_area(helper, module) || module->area_size - module->area_used < DOORBELL_SIZE)
        return false;
    AUTO_BUFFER struct buffer code = { 0 };
    struct doorbell doorbell = { hook, module->area + module->area_used, true };
    doorbell_write(&code, doorbell.routine, hook);
    module->area_used += DOORBELL_SIZE;
    vector_push(&space->doorbells, doorbell);
    return memory_write(&space->memory, doorbell.routine, code.bytes, code.size);
}

static bool add_doorbells(struct thread *helper, struct module *module)
{
    const struct module_plan *plan = module->plan;
    bool may_load = plan->binary->is_program || binary_is_loader(plan->binary);
    const struct elf_symbol *hook =
        may_load ? confirmed_function_symbol(plan->binary->elf, plan->binary->frames, loader_hook)
                 : NULL;
    bool succeeded = !hook || add_doorbell(helper, module, hook->address + plan->bias, hook->size);
    for (size_t i = 0; succeeded && module->functions && i < plan->function_count; i++) {
        const struct function_plan *function = &plan->functions[i];
        const struct address_range *range = function->debug->ranges;
        while (range->end <= function->debug->entry)
            range++;
        if (module->functions[i].treatment != UNTOUCHED)
            succeeded =
                add_doorbell(helper, module, function->entry, range->end - function->debug->entry);
    }
    return succeeded;
}

void doze_begin(struct space *space, struct thread *helper)
{
    space->wants_doze = false;
    space->idle_syscalls = 0;
    if (!is_idle(space) || may_add_filter(space) || footprint_matters(space))
        return;
    space->filters_before_doze = proc_filter_count(helper->task.tid);
    vector_each(doorbell, &space->doorbells)
        doorbell->is_wanted = false;
    vector_each(module, &space->modules)
        if (!add_doorbells(helper, *module))
            return;
    vector_each(module, &space->modules)
        patch_restore_module(space, *module);
    vector_each(doorbell, &space->doorbells) {
        uint8_t jump[NEAR_JUMP_SIZE];
        encode_near_jump(jump, doorbell->hook, doorbell->routine);
        if (doorbell->is_wanted)
            memory_store(&space->memory, doorbell->hook, jump, sizeof(jump));
    }
    space->is_dozing = true;
}

void doze_end(struct space *space, struct thread *helper)
{
    descriptors_unseal(helper);
    // The loader rings before it unloads a library, so each hook is still where it was put.
    vector_each(doorbell, &space->doorbells) {
        const struct module *module =
            doorbell->is_wanted ? modules_at(space, doorbell->hook) : NULL;
        if (module)
            memory_store(&space->memory, doorbell->hook,
                         module_bytes(module->plan, doorbell->hook, NEAR_JUMP_SIZE),
                         NEAR_JUMP_SIZE);
    }
    space->is_dozing = false;
    space->is_filtered |= proc_filter_count(helper->task.tid) != space->filters_before_doze;
    space->program_break = space->stdout_watch.seen = 0;
    vector_each(module, &space->modules)
        patch_module(space, *module);
    trap_guard_read_actions(helper);
    modules_reload(helper);
}

void doze_forget_module(struct space *space, const struct module *module)
{
    for (size_t i = space->doorbells.count; i-- > 0;)
        if (space->doorbells.items[i].routine - module->area < module->area_size)
            vector_swap_remove(&space->doorbells, &space->doorbells.items[i]);
}

static bool is_at_doorbell(struct thread *thread)
{
    uint64_t pc = registers_pc(task_registers(&thread->task));
    vector_each(doorbell, &thread->space->doorbells)
        if (pc - doorbell->routine < DOORBELL_SIZE)
            return true;
    return false;
}

bool doze_hear_doorbell(struct thread *thread, const siginfo_t *info)
{
    struct proc_status status;
    if (info->si_signo != SIGSTOP) {
        // A signal with a lower number goes first, and the SIGSTOP is then reported in its handler.
        thread->has_rung |= is_at_doorbell(thread) && proc_status(thread->task.tid, &status) &&
                            status.pending & SIGNAL_BIT(SIGSTOP);
        return false;
    }
    if (info->si_code != SI_TKILL || !(thread->has_rung || is_at_doorbell(thread)))
        return false;
    thread->has_rung = false;
    if (thread->space->is_dozing)
        pause_request(thread->space, PAUSE_ALL);
    return true;
}
