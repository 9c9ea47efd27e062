#include "reader/events/stack.h"

#include "reader/decode/values.h"

#include <string.h>

void stack_push(struct stored_thread *thread, const struct function *function, bool is_emitted)
{
    vector_push(&thread->calls,
                (struct stored_call){ function, function->file, function->line, is_emitted, false,
                                      thread->addresses.count, thread->bindings.count });
}

void stack_pop(struct stored_thread *thread)
{
    thread->addresses.count = vector_last(&thread->calls)->first_address;
    thread->bindings.count = vector_last(&thread->calls)->first_binding;
    thread->calls.count--;
}

// Starts at *position, since variables keep their order from one step to the next.
static uint64_t known_address(const struct located_name *known, size_t count, size_t *position,
                              const struct name *name)
{
    for (size_t tried = 0, i = *position; tried < count; tried++, i++) {
        i = i < count ? i : 0;
        if (known[i].name == name) {
            *position = i + 1;
            return known[i].location;
        }
    }
    return 0;
}

void stack_carry_addresses(struct stored_thread *thread, struct variable *variables, size_t count)
{
    size_t first = vector_last(&thread->calls)->first_address;
    size_t known_count = thread->addresses.count - first, position = 0;
    vector_reserve(&thread->addresses, first + count + 1);
    struct located_name *known = thread->addresses.items + first;
    for (size_t i = 0; i < count; i++)
        if (variables[i].address == ADDRESS_AS_BEFORE)
            variables[i].address = known_address(known, known_count, &position, variables[i].name);
    for (size_t i = 0; i < count; i++)
        known[i] = (struct located_name){ variables[i].name, variables[i].address };
    thread->addresses.count = first + count;
}

size_t stack_first_binding(const struct stored_thread *thread)
{
    return thread->calls.count ? vector_last(&thread->calls)->first_binding : 0;
}

static struct located_name *binding_of(struct stored_thread *thread, const struct name *name)
{
    for (size_t i = stack_first_binding(thread); i < thread->bindings.count; i++)
        if (thread->bindings.items[i].name == name)
            return &thread->bindings.items[i];
    return NULL;
}

void stack_bind(struct stored_thread *thread, const struct name *name, uint64_t place)
{
    struct located_name *binding = binding_of(thread, name);
    if (binding)
        binding->location = place;
    else
        vector_push(&thread->bindings, (struct located_name){ name, place });
}

void stack_unbind(struct stored_thread *thread, const struct name *name)
{
    struct located_name *binding = binding_of(thread, name);
    if (!binding)
        return;
    memmove(binding, binding + 1,
            (size_t)(vector_last(&thread->bindings) - binding) * sizeof(*binding));
    thread->bindings.count--;
}

void stack_clear(struct stored_thread *thread)
{
    vector_free(&thread->calls);
    vector_free(&thread->addresses);
    vector_free(&thread->bindings);
}
