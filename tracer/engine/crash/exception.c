#include "tracer/engine/crash/exception.h"

#include "base/alloc.h"
#include "dwarf/names/demangle.h"
#include "tracer/cpu/address_space.h"

enum { SEARCHED_BYTES = 64 * 1024, LONGEST_TEXT = 2000, WHAT_SLOT = 2 };

// "GNUCC++" and a byte that is 1 for an exception that std::rethrow_exception has thrown again.
static const uint64_t primary_class = 0x474e5543432b2b00, dependent_class = 0x474e5543432b2b01;

// __cxa_exception of the Itanium ABI. The object follows it.
struct exception_header {
    uint64_t type; // in a dependent exception, the object of the primary one
    uint64_t destructor, handlers[2], next;
    int32_t handler_count, switch_value;
    uint64_t of_personality[4];
    uint64_t exception_class, of_unwinder[3];
};

static bool is_terminating(const struct stack_trace *stack)
{
    static const char *const callers[] = { "std::terminate", "__gxx_personality_v0",
                                           "__cxxabiv1::__terminate" };
    for (size_t i = 0; i < stack->count; i++)
        for (size_t k = 0; stack->frames[i].function && k < COUNT_OF(callers); k++)
            if (strcmp(stack->frames[i].function, callers[k]) == 0)
                return true;
    return false;
}

static uint64_t word_at(const struct memory *memory, uint64_t address)
{
    uint64_t word;
    return memory_read(memory, address, &word, sizeof(word)) ? word : 0;
}

// The pointer to the current exception is a thread-local variable without a symbol, close to the
// thread pointer.
static uint64_t find_object(const struct memory *memory, uint64_t thread_pointer)
{
    struct exception_header header;
    for (uint64_t distance = sizeof(uint64_t); distance < SEARCHED_BYTES;
         distance += sizeof(uint64_t)) {
        uint64_t address = word_at(memory, address_among_thread_locals(thread_pointer, distance));
        if (!address || !memory_read(memory, address, &header, sizeof(header)) ||
            !header.handler_count)
            continue;
        if (header.exception_class == primary_class)
            return address + sizeof(header);
        if (header.exception_class == dependent_class)
            return header.type;
    }
    return 0;
}

static const char *string_at(const struct memory *memory, uint64_t address, struct arena *texts)
{
    AUTO_BUFFER struct buffer text = { 0 };
    memory_read_string(memory, address, LONGEST_TEXT, &text);
    return text.size ? arena_string(texts, buffer_string(&text)) : NULL;
}

// Only where what() is known to return the pointer that follows the vtable's.
static bool holds_its_text(const struct thread *thread, uint64_t object)
{
    const struct memory *memory = &thread->space->memory;
    uint64_t what = word_at(memory, word_at(memory, object) + WHAT_SLOT * sizeof(uint64_t));
    const char *name = process_function_name(thread->process, what);
    return name && (strcmp(name, "std::runtime_error::what") == 0 ||
                    strcmp(name, "std::logic_error::what") == 0);
}

static const char *text_of(const struct thread *thread, const struct uncaught *uncaught,
                           struct arena *texts)
{
    const struct memory *memory = &thread->space->memory;
    uint64_t first = word_at(memory, uncaught->object);
    if (strcmp(uncaught->type, "char const*") == 0)
        return string_at(memory, first, texts);
    if (holds_its_text(thread, uncaught->object))
        return string_at(memory, word_at(memory, uncaught->object + sizeof(uint64_t)), texts);
    if (strcmp(uncaught->type, "int") != 0)
        return NULL;
    AUTO_BUFFER struct buffer number = { 0 };
    buffer_format(&number, "%d", (int)first);
    return arena_string(texts, buffer_string(&number));
}

struct uncaught exception_find(struct thread *thread, const struct stack_trace *stack,
                               struct arena *texts)
{
    const struct memory *memory = &thread->space->memory;
    uint64_t thread_pointer = registers_thread_pointer(task_registers(&thread->task));
    uint64_t object = is_terminating(stack) ? find_object(memory, thread_pointer) : 0;
    uint64_t type_info = object ? word_at(memory, object - sizeof(struct exception_header)) : 0;
    return exception_describe(thread, object, type_info, texts);
}

struct uncaught exception_describe(const struct thread *thread, uint64_t object, uint64_t type_info,
                                   struct arena *texts)
{
    const struct memory *memory = &thread->space->memory;
    const char *mangled =
        type_info ? string_at(memory, word_at(memory, type_info + sizeof(uint64_t)), texts) : NULL;
    AUTO_BUFFER struct buffer type = { 0 };
    if (!mangled || !demangle_type(mangled, &type))
        return (struct uncaught){ 0 };
    struct uncaught uncaught = { object, arena_string(texts, buffer_string(&type)), NULL };
    uncaught.text = text_of(thread, &uncaught, texts);
    return uncaught;
}
