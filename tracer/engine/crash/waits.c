#include "tracer/engine/crash/waits.h"

#include "tracer/plan/crash/c_path.h"

#include <linux/futex.h>
#include <pthread.h>
#include <string.h>
#include <sys/syscall.h>

// The start of glibc's pthread_mutex_t.
struct mutex {
    int32_t lock, count, owner;
};

// The C library's inner functions have no symbols, so a few frames are searched.
static bool is_in_call_of(const struct stack_trace *stack, const char *function)
{
    enum { DEEPEST_CALL = 5 };
    for (size_t i = 0; i < stack->count && i < DEEPEST_CALL; i++)
        if (stack->frames[i].function && strstr(stack->frames[i].function, function))
            return true;
    return false;
}

static const char *name_in_module(const struct module_plan *module, uint64_t address,
                                  struct arena *texts)
{
    struct debug_info *debug = module->binary->debug;
    const struct debug_static *found =
        debug ? debug_info_static_at(debug, address - module->bias, false) : NULL;
    if (!found)
        return NULL;
    const struct debug_variable *variable = debug_info_static_variable(debug, found);
    struct c_path path = { texts, variable->name, false, variable->type,
                           address - module->bias - found->address };
    while (path.type->kind == DEBUG_ARRAY || path.offset ||
           path.type->size > sizeof(pthread_mutex_t)) {
        if (path.type->kind == DEBUG_ARRAY && path.type->element->size) {
            c_path_enter_element(&path);
        } else if (!c_path_enter_member(&path)) {
            return NULL;
        }
    }
    return c_path_text(&path);
}

void waits_find(struct thread *thread, struct arena *texts, struct thread_dump *dump)
{
    struct syscall call = syscall_now(task_registers(&thread->task));
    int operation = (int)call.arguments[1] & FUTEX_CMD_MASK;
    struct mutex mutex;
    if (call.number != SYS_futex || call.arguments[3] ||
        (operation != FUTEX_WAIT && operation != FUTEX_WAIT_BITSET) ||
        !memory_read(&thread->space->memory, call.arguments[0], &mutex, sizeof(mutex)))
        return;
    if (operation == FUTEX_WAIT_BITSET) {
        // Others wait in this way too, but none for a word that holds the id of a thread.
        dump->awaited = (pid_t)call.arguments[2];
        dump->wait = dump->awaited > 2 ? WAITS_FOR_THREAD : WAITS_FOR_NOTHING;
    } else if (is_in_call_of(&dump->stack, "pthread_mutex_lock") && mutex.lock) {
        dump->wait = WAITS_FOR_MUTEX;
        dump->awaited = mutex.owner;
        dump->mutex = call.arguments[0];
        vector_each(module, &thread->space->modules.list)
            if (!dump->mutex_name)
                dump->mutex_name = name_in_module((*module)->plan, dump->mutex, texts);
    }
}
