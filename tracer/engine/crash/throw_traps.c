#include "tracer/engine/crash/throw_traps.h"

#include "base/alloc.h"
#include "tracer/cpu/effect.h"
#include "tracer/cpu/opening.h"
#include "tracer/engine/capture/position.h"
#include "tracer/engine/crash/exception.h"
#include "tracer/engine/crash/panic.h"
#include "tracer/engine/crash/report.h"
#include "tracer/plan/code/code.h"
#include "tracer/plan/module.h"
#include "tracer/plan/sites.h"

static struct opening opening_at(const struct module *module, uint64_t address)
{
    const uint8_t *bytes = module_bytes(module->plan, address, LONGEST_OPENING);
    return bytes ? opening_decode(bytes) : (struct opening){ 0 };
}

// Newer versions of Rust mangle the name, with a hash.
static uint64_t find_rust_panic(const struct module_plan *plan)
{
    for (size_t i = 0; i < plan->function_count; i++) {
        const char *name = plan->functions[i].debug->name;
        if (strcmp(name, "std::panicking::rust_panic") == 0 || strcmp(name, "rust_panic") == 0)
            return plan->functions[i].entry;
    }
    return 0;
}

// A function with such a trap cannot be recorded as well.
static uint64_t claim_code(const struct module *module, uint64_t address)
{
    if (!address || !opening_at(module, address).length)
        return 0;
    struct function_plan *function = module_function_at(module->plan, address);
    if (function && (function->is_entry || function->state == FUNCTION_RECORDED ||
                     function->state == FUNCTION_WATCHED))
        return 0;
    if (function)
        function->state = FUNCTION_IGNORED;
    return address;
}

static void search(struct module *module)
{
    const struct binary *binary = module->plan->binary;
    module->throw_traps.were_sought = true;
    if (binary->is_program || strstr(binary->path, "/libstdc++"))
        module->throw_traps.addresses[TRAP_AT_THROW] =
            claim_code(module, module_function_symbol(module->plan, "__cxa_throw"));
    if (module->functions)
        module->throw_traps.addresses[TRAP_AT_PANIC] =
            claim_code(module, find_rust_panic(module->plan));
}

static void set(const struct space *space, const struct module *module, uint64_t address,
                bool is_wanted)
{
    uint8_t original = *module_bytes(module->plan, address, 1), present;
    uint8_t wanted = is_wanted ? TRAP_BYTE : original;
    if (memory_read(&space->memory, address, &present, 1) && present != wanted &&
        (present == original || present == TRAP_BYTE))
        memory_store(&space->memory, address, &wanted, 1);
}

void throw_traps_update(struct space *space)
{
    bool is_wanted =
        space_is_patched(space) && space->mode.watch == WATCH_ALL && !space->tracer->is_attached;
    vector_each(each, &space->modules.list) {
        struct module *module = *each;
        if (is_wanted && !module->throw_traps.were_sought)
            search(module);
        for (size_t i = 0; i < THROW_TRAPS; i++)
            if (module->throw_traps.addresses[i])
                set(space, module, module->throw_traps.addresses[i], is_wanted);
    }
}

// Throws can be frequent, so the stack is not unwound.
static const struct site *direct_caller(struct thread *thread)
{
    struct space *space = thread->space;
    struct entry_return place = opening_return(task_registers(&thread->task));
    uint64_t pc = place.address;
    if (place.is_in_memory && !memory_read(&space->memory, place.address, &pc, sizeof(pc)))
        return NULL;
    const struct module *module = modules_at(space, pc - 1);
    struct function_plan *function = module ? module_function_at(module->plan, pc - 1) : NULL;
    return function && function->state == FUNCTION_RECORDED && !code_is_merged(function, pc - 1)
               ? plan_site_at(space->tracer->plan, function, pc, true)
               : NULL;
}

static bool may_jump(const struct space *space)
{
    static const char *const jumps[] = { "longjmp", "_longjmp", "siglongjmp", "__longjmp_chk",
                                         "setcontext" };
    vector_each(module, &space->modules.list)
        for (size_t i = 0; (*module)->functions && i < COUNT_OF(jumps); i++)
            if (module_imports((*module)->plan, jumps[i]))
                return true;
    return false;
}

static void emit_throw(struct thread *thread, uint64_t object, uint64_t type_info)
{
    struct arena texts = { 0 };
    struct uncaught thrown = { 0 };
    if (!may_jump(thread->space))
        thrown = exception_describe(thread, object, type_info, &texts);
    thrown.object = object;
    observer_of(thread)->throws(thread->process->client, thread->number, &thrown,
                                direct_caller(thread));
    arena_free(&texts);
}

static void emit(struct thread *thread, enum throw_trap which, const uint64_t *registers)
{
    AUTO_BUFFER struct buffer message = { 0 };
    uint64_t first = registers[argument_register(0)], second = registers[argument_register(1)];
    if (which == TRAP_AT_THROW)
        emit_throw(thread, first, second);
    else if (panic_read(thread->space, first, second, &message))
        crash_emit_panic(thread, buffer_string(&message));
}

static void pass(struct thread *thread, const struct module *module, uint64_t address,
                 const uint64_t *values)
{
    struct opening opening = opening_at(module, address);
    struct registers *registers = task_change_registers(&thread->task);
    uint64_t sp = registers_sp(registers) - opening.growth;
    position_forget(thread);
    if (opening.pushes &&
        !memory_write(&thread->space->memory, sp, &values[opening.pushed], sizeof(*values))) {
        set(thread->space, module, address, false); // the stack must grow, or overflow, by itself
        return;
    }
    registers_set_sp(registers, sp);
    registers_set_pc(registers, address + opening.length);
}

bool throw_traps_serve(struct thread *thread)
{
    uint64_t address = registers_pc(task_registers(&thread->task)) - TRAP_LENGTH;
    const struct module *module = modules_at(thread->space, address);
    for (enum throw_trap which = 0; module && which < THROW_TRAPS; which++) {
        if (module->throw_traps.addresses[which] != address)
            continue;
        uint64_t values[GENERAL_REGISTERS];
        registers_set_pc(task_change_registers(&thread->task), address);
        registers_to_dwarf(task_registers(&thread->task), values);
        emit(thread, which, values);
        pass(thread, module, address, values);
        return true;
    }
    return false;
}
