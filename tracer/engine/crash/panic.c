#include "tracer/engine/crash/panic.h"

#include "base/alloc.h"
#include "base/utf8.h"
#include "tracer/plan/module.h"

enum { LONGEST_MESSAGE = 2000, VTABLE_WORDS = 8, STR_WORDS = 2, STRING_WORDS = 3 };

// std describes no types, so the name of the payload's method take_box shows what it is.
static void add_method_name(const struct space *space, uint64_t vtable, struct buffer *out)
{
    uint64_t methods[VTABLE_WORDS] = { vtable }; // LTO may pass a method instead of its table
    if (!modules_at(space, vtable))
        memory_read(&space->memory, vtable, methods, sizeof(methods));
    for (size_t i = 0; i < VTABLE_WORDS; i++) {
        const struct module *module = modules_at(space, methods[i]);
        uint64_t start;
        const char *name = module ? module_name_at(module->plan, methods[i], &start) : NULL;
        if (name && strstr(name, "::take_box")) {
            buffer_add_string(out, name);
            return;
        }
    }
}

// The order of the fields differs between versions. The address is the largest, and the length is
// at most the capacity.
static void add_text(const struct space *space, const uint64_t *words, size_t count,
                     struct buffer *message)
{
    uint64_t address = 0, length = UINT64_MAX;
    for (size_t i = 0; i < count; i++) {
        address = MAX(address, words[i]);
        length = MIN(length, words[i]);
    }
    size_t size = MIN(length, LONGEST_MESSAGE);
    char *text = buffer_reserve(message, size);
    if (!memory_read(&space->memory, address, text, size))
        return;
    message->size += size < length ? utf8_whole_prefix(text, size) : size;
    buffer_add_string(message, size < length ? "..." : "");
}

static uint64_t distance(uint64_t a, uint64_t b)
{
    return a > b ? a - b : b - a;
}

bool panic_read(const struct space *space, uint64_t payload, uint64_t vtable,
                struct buffer *message)
{
    AUTO_BUFFER struct buffer method = { 0 };
    uint64_t words[STRING_WORDS + 1];
    add_method_name(space, vtable, &method);
    const char *name = buffer_string(&method);
    if (!memory_read(&space->memory, payload, words, sizeof(words)))
        return true;
    if (strstr(name, "FormatStringPayload")) {
        // Before or behind its String lies a pointer to the arguments, which are nearby.
        bool is_behind = distance(words[0], payload) < distance(words[STRING_WORDS], payload);
        add_text(space, words + is_behind, STRING_WORDS, message);
    } else if (strstr(name, "StaticStrPayload") || strstr(name, "take_box<&str>")) {
        add_text(space, words, STR_WORDS, message);
    } else if (strstr(name, "take_box<String>")) {
        add_text(space, words, STRING_WORDS, message);
    }
    return !strstr(name, "RewrapBox");
}
