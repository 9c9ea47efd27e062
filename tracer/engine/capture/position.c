#include "tracer/engine/capture/position.h"

#include "base/assertion.h"
#include "tracer/engine/capture/rings.h"
#include "tracer/engine/capture/snapshots.h"
#include "tracer/engine/code/areas.h"
#include "tracer/engine/code/arming.h"
#include "tracer/engine/code/patching.h"
#include "tracer/engine/core/mode.h"
#include "tracer/engine/core/pause.h"
#include "tracer/plan/code/code.h"
#include "tracer/plan/memory/allocator.h"
#include "tracer/plan/module.h"
#include "tracer/plan/sites.h"
#include "tracer/probe/images.h"

// A function and its state in one space. All NULL for an address in none.
struct found {
    struct module *module;
    struct function_plan *function;
    struct function_code *code;
};

static struct found function_at(const struct space *space, uint64_t address)
{
    struct module *module = modules_at(space, address);
    struct function_plan *function =
        module && module->allocator ? module_allocator_at(module->plan, address) : NULL;
    if (!function && module && module->functions)
        function = module_function_at(module->plan, address);
    return function ? (struct found){ module, function, code_of(module, function) }
                    : (struct found){ 0 };
}

static const struct module *area_at(const struct space *space, uint64_t pc)
{
    vector_each(module, &space->modules.list)
        if (pc - (*module)->area.start < (*module)->area.used)
            return *module;
    return NULL;
}

static const struct moved_code *moved_code_at(const struct module *module, uint64_t pc)
{
    struct placed_code *const *placed = module->area.placed.items;
    for (size_t left = module->area.placed.count; left > 1; left -= left / 2)
        placed += placed[left / 2]->moved.address <= pc ? left / 2 : 0;
    return module->area.placed.count && moved_code_spot(&(*placed)->moved, pc) ? &(*placed)->moved
                                                                               : NULL;
}

enum whereabouts position_whereabouts(struct thread *thread)
{
    uint64_t pc = registers_pc(task_registers(&thread->task));
    const struct module *module = area_at(thread->space, pc);
    if (!module)
        return IN_ORIGINAL_CODE;
    if (!module->area.has_probe ||
        pc - module->area.start >= (uint64_t)(probe_image_end - probe_image))
        return IN_MOVED_CODE;
    return probe_gave_up(module->area.start, pc) ? PROBE_GAVE_UP : IN_PROBE;
}

static uint32_t count_before(const struct moved_code *moved, const struct spot *spot,
                             enum spot_kind kind)
{
    uint32_t count = 0;
    for (uint64_t origin = spot->origin;
         spot > moved->spots.items && (--spot)->origin == origin && spot->kind <= SPOT_BEFORE;)
        count += spot->kind == kind;
    return count;
}

static struct code_position position_at(const struct moved_code *moved, const struct spot *spot)
{
    if (spot->kind == SPOT_LEAVING)
        return (struct code_position){ spot->origin,
                                       .is_at_door = !moved_code_arrival(moved, spot->origin) };
    return (struct code_position){
        spot->origin,
        spot->kind == SPOT_INSTRUCTION ? ALL_SITES : count_before(moved, spot, SPOT_PROBE), false,
        (uint8_t)count_before(moved, spot, SPOT_BEFORE), spot->hook
    };
}

// Takes the thread back out of the probe. Returns NULL in a wake stub, where it can stay.
static const struct moved_code *leave_probe(struct thread *thread, const struct module *module)
{
    struct registers *registers = task_change_registers(&thread->task);
    if (thread->ring && module->area.has_probe)
        probe_leave(module->area.start, ring_block(thread->ring), registers);
    return moved_code_at(module, registers_pc(registers));
}

static bool leave_moved_code(struct thread *thread, const struct module *module)
{
    const struct moved_code *moved = leave_probe(thread, module);
    struct registers *registers = task_change_registers(&thread->task);
    const struct thread_block *block = thread->ring ? ring_block(thread->ring) : NULL;
    if (!moved)
        return false;
    bool has_passed;
    const struct spot *spot = moved_code_leave_door(moved, block, registers, &has_passed);
    if (spot) {
        thread->location.position = (struct code_position){ spot->origin, .is_at_door = !has_passed,
                                                            .hook = has_passed ? 0 : spot->hook };
        return true;
    }
    // No position lies between a store and its hook.
    if ((spot = moved_code_settle(moved, block, registers))->kind == SPOT_AFTER) {
        rings_drain(thread->space);
        snapshot_take_hook(thread, spot++->hook);
    }
    thread->location.position = position_at(moved, spot);
    return true;
}

bool position_retry_stub(struct thread *thread)
{
    const struct module *module =
        area_at(thread->space, registers_pc(task_registers(&thread->task)));
    return module && leave_probe(thread, module);
}

static struct code_position position_in_original(const struct thread *thread, uint64_t pc)
{
    struct found found = function_at(thread->space, pc);
    if (found.code && found.code->treatment == COPIED)
        vector_each(detour, &found.code->copy->redirection.detours)
            if (detour->address == pc)
                return (struct code_position){ detour->origin, .is_at_door = true };
    // A thread that steps has had its snapshots on arrival. One at a trap has not arrived yet.
    const struct instruction *next = found.code && found.code->treatment == STEPPED
                                         ? code_instruction_at(found.function, pc)
                                         : NULL;
    return (struct code_position){
        pc, next && !treatment_traps(STEPPED, found.function, next) ? ALL_SITES : 0,
        .is_at_door = true
    };
}

static void set_pc(struct thread *thread, uint64_t pc)
{
    if (registers_pc(task_registers(&thread->task)) != pc)
        registers_set_pc(task_change_registers(&thread->task), pc);
}

void position_set(struct thread *thread, struct code_position position)
{
    thread->location.position = position;
    thread->location.is_known = true;
}

void position_forget(struct thread *thread)
{
    thread->location.is_known = false;
}

void position_stop_stepping(struct thread *thread)
{
    thread->location.steps = false;
}

void position_find(struct thread *thread)
{
    if (thread->location.is_known)
        return;
    uint64_t pc = registers_pc(task_registers(&thread->task));
    const struct module *module = area_at(thread->space, pc);
    if (!module || !leave_moved_code(thread, module))
        thread->location.position = position_in_original(thread, pc);
    thread->location.is_known = true;
    set_pc(thread, thread->location.position.address);
}

bool position_at_trap(struct thread *thread)
{
    uint64_t address = registers_pc(task_registers(&thread->task)) - TRAP_LENGTH;
    struct found found = function_at(thread->space, address);
    if (!found.code || !(found.code->was_treated || thread->space->rescue.has_adopted))
        return false;
    enum treatment treatment = found.code->treatment;
    const struct instruction *replaced = code_instruction_at(found.function, address);
    bool is_present = treatment == COPIED ||
                      (treatment == ENTRY_TRAPPED && address == found.function->entry) ||
                      (replaced && treatment_traps(treatment, found.function, replaced));
    if (!is_present && module_has_own_trap(found.module->plan, address))
        return false;
    position_set(thread, (struct code_position){ address, .is_at_door = true });
    set_pc(thread, address);
    registers_mark_trap_served(task_change_registers(&thread->task));
    return true;
}

static void take_sites(struct thread *thread, const struct function_plan *function, size_t most)
{
    size_t count;
    struct code_position *position = &thread->location.position;
    const struct site *sites = function_sites_at(function, position->address, &count);
    for (; position->sites_done < count && most; most--)
        snapshot_take(thread, &sites[position->sites_done++]);
}

void position_take_next_site(struct thread *thread)
{
    position_find(thread);
    struct found found = function_at(thread->space, thread->location.position.address);
    struct code_position *position = &thread->location.position;
    if (position->hook) {
        snapshot_take_hook(thread, position->hook);
        position->hooks_done += !position->is_at_door;
        position->is_at_door = false;
        position->hook = 0;
    } else if (found.function) {
        take_sites(thread, found.function, 1);
    }
}

static uint64_t address_in_copy(struct thread *thread, const struct function_plan *function,
                                const struct moved_code *copy)
{
    struct code_position position = thread->location.position;
    const struct spot *spot = moved_code_spot(copy, moved_code_arrival(copy, position.address)),
                      *door = position.is_at_door ? moved_code_door(copy, position.address) : NULL;
    if (!spot || door)
        return door ? copy->address + door->offset : position.address;
    if (position.is_at_door && !function->is_allocator)
        snapshot_emit_unseen(thread, UNSEEN_CALL);
    for (uint32_t done = 0; done < position.sites_done && spot->kind == SPOT_PROBE; done++)
        spot++;
    for (uint32_t done = 0; (done < position.hooks_done || position.sites_done == ALL_SITES) &&
                            spot->kind == SPOT_BEFORE;
         done++)
        spot++;
    return copy->address + spot->offset;
}

static void arrive(struct thread *thread, struct found found)
{
    enum treatment treatment = found.code->treatment;
    const struct instruction *next =
        code_instruction_at(found.function, thread->location.position.address);
    // The kernel is about to go back to the system call instruction before this one.
    if (!next || registers_syscall_restarts(task_registers(&thread->task)))
        return;
    bool is_trapped = treatment_traps(treatment, found.function, next);
    if (is_trapped && !found.function->is_allocator) // its stores have no hooks
        snapshot_emit_unseen(thread, UNSEEN_FRAME);
    if (is_trapped || treatment == STEPPED)
        take_sites(thread, found.function, SIZE_MAX);
    if (is_trapped)
        set_pc(thread, moved_code_arrival(&found.code->slots->moved, next->address));
    if (treatment == BOUNDS_TRAPPED)
        mode_count_entry_hit(thread->space);
    thread->location.steps = treatment == STEPPED && !next->resists_stepping;
}

void position_resume(struct thread *thread)
{
    if (!ASSERT(thread->location.is_known))
        position_find(thread);
    struct found found = function_at(thread->space, thread->location.position.address);
    thread->location.steps = false;
    if (found.code && found.code->treatment == ENTRY_TRAPPED &&
        thread->location.position.address == found.function->entry) {
        if (pause_is_needed_to_arm(thread->space, found.function)) {
            pause_request(thread->space, PAUSE_USER_CODE);
            return;
        }
        arm_function(thread->space, found.module, found.function);
    }
    if (found.code && found.code->treatment == COPIED)
        set_pc(thread, address_in_copy(thread, found.function, &found.code->copy->moved));
    else if (found.code && found.code->treatment >= BOUNDS_TRAPPED)
        arrive(thread, found);
    thread->location.is_known = false;
}

bool position_is_in_copy(struct thread *thread)
{
    struct found found = function_at(thread->space, registers_pc(task_registers(&thread->task)));
    return found.code && found.code->treatment == COPIED && !found.function->is_allocator;
}
