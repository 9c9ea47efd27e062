#include "tracer/engine/core/program.h"

#include "base/alloc.h"
#include "tracer/plan/module.h"
#include "tracer/plan/passes.h"
#include "tracer/plan/sites.h"
#include "tracer/process/procfs.h"

void program_read(pid_t tid, struct program *program)
{
    AUTO_BUFFER struct buffer text = { 0 };
    program_free(program);
    program->path = alloc_string(proc_link(tid, "exe", &text));
    program->workdir = alloc_string(proc_link(tid, "cwd", &text));
    text.size = 0;
    proc_file(tid, "cmdline", &text);
    const char *words = buffer_string(&text);
    for (size_t at = strlen(words) + 1; at < text.size; at += strlen(words + at) + 1)
        vector_push(&program->arguments, alloc_string(words + at));
}

void program_copy(const struct program *from, struct program *to)
{
    struct program copy = { alloc_string(from->path), .workdir = alloc_string(from->workdir) };
    vector_each(argument, &from->arguments)
        vector_push(&copy.arguments, alloc_string(*argument));
    program_free(to);
    *to = copy;
}

void program_free(struct program *program)
{
    free(program->path);
    free(program->workdir);
    vector_each(argument, &program->arguments)
        free(*argument);
    vector_free(&program->arguments);
    *program = (struct program){ 0 };
}

pid_t process_id(const struct process *process)
{
    return process->pid;
}

const struct program *process_program(const struct process *process)
{
    return &process->program;
}

const struct module_plan *process_module(const struct process *process, size_t index)
{
    const struct space *space = process->space;
    return index < space->modules.list.count ? space->modules.list.items[index]->plan : NULL;
}

const char *process_main_source(const struct process *process)
{
    vector_each(module, &process->space->modules.list) {
        const struct module_plan *plan = (*module)->plan;
        for (size_t i = 0; plan->binary->is_program && i < plan->function_count; i++) {
            struct function_plan *function = &plan->functions[i];
            if (strcmp(function->debug->name, "main") == 0 &&
                plan_read_body(process->space->tracer->plan, function))
                return function->body->path;
        }
    }
    return NULL;
}

// A stripped library has no symbol for the version of strcmp that it chose for this processor,
// but the slot through which the program imports it has a name.
static const char *imported_name(const struct space *space, uint64_t address)
{
    vector_each(module, &space->modules.list) {
        const struct module_plan *plan = (*module)->plan;
        size_t count = 0;
        const struct elf_symbol *imports =
            plan->function_count ? elf_file_imports(plan->binary->elf, &count) : NULL;
        for (size_t i = 0; i < count; i++) {
            uint64_t slot;
            if (memory_read(&space->memory, imports[i].address + plan->bias, &slot, sizeof(slot)) &&
                slot == address)
                return module_readable_name(plan, imports[i].name);
        }
    }
    return NULL;
}

const char *process_function_name(const struct process *process, uint64_t address)
{
    const struct module *module = modules_at(process->space, address);
    if (!module)
        return NULL;
    uint64_t start;
    const char *name = module_name_at(module->plan, address, &start);
    if (name)
        return start == address ? name : NULL;
    return imported_name(process->space, address);
}

pid_t process_thread_id(const struct process *process, uint32_t number)
{
    vector_each(thread, &process->space->threads)
        if ((*thread)->process == process && (*thread)->number == number)
            return (*thread)->task.tid;
    return 0;
}
