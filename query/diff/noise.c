#include "query/diff/noise.h"

#include "base/alloc.h"
#include "base/utf8.h"
#include "model/value_compare.h"

#include <ctype.h>

static size_t address_length(const char *text, size_t size)
{
    size_t length = 2;
    if (size < 2 || text[0] != '0' || text[1] != 'x')
        return 0;
    while (length < size && isxdigit((unsigned char)text[length]))
        length++;
    return length == strlen("0x7ffd12345678") ? length : 0;
}

enum { OWN_PROGRAM, OWN_SOURCES, OWN_WORKDIR, OWN_ADDRESS, OWN_KINDS };

// How many bytes at the start of the text are something of this kind.
static size_t own_length(const struct noise *noise, unsigned side, unsigned kind, const char *text,
                         size_t size)
{
    if (kind == OWN_ADDRESS)
        return address_length(text, size);
    const struct run_facts *facts = &noise->inputs[side].facts;
    const char *path = kind == OWN_PROGRAM   ? facts->program
                       : kind == OWN_WORKDIR ? facts->workdir
                                             : noise->sources[side];
    if (!path || !size || *text != *path)
        return 0;
    const char *end = kind == OWN_SOURCES ? strrchr(path, '/') : path + strlen(path);
    size_t length = end ? (size_t)(end - path) : 0;
    return length > 1 && length <= size && memcmp(text, path, length) == 0 ? length : 0;
}

static bool skip_own(const struct noise *noise, const struct source_line texts[2], size_t at[2])
{
    for (unsigned kind = 0; kind < OWN_KINDS; kind++) {
        size_t a = own_length(noise, 0, kind, texts[0].text + at[0], texts[0].size - at[0]);
        size_t b = a ? own_length(noise, 1, kind, texts[1].text + at[1], texts[1].size - at[1]) : 0;
        if (b) {
            at[0] += a;
            at[1] += b;
            return true;
        }
    }
    return false;
}

bool noise_texts_differ(const struct noise *noise, const struct source_line texts[2], size_t at[2])
{
    at[0] = at[1] = 0;
    if (texts[0].size == texts[1].size &&
        (!texts[0].size || memcmp(texts[0].text, texts[1].text, texts[0].size) == 0))
        return false;
    while (at[0] < texts[0].size && at[1] < texts[1].size) {
        if (skip_own(noise, texts, at))
            continue;
        if (texts[0].text[at[0]] != texts[1].text[at[1]])
            return true;
        at[0]++;
        at[1]++;
    }
    return at[0] < texts[0].size || at[1] < texts[1].size;
}

static bool looks_like_address(int64_t number)
{
    return number >= 0x550000000000 && number < 0x800000000000;
}

bool noise_is_number(const struct noise *noise, const struct value *a, const struct value *b)
{
    if (a->kind != VALUE_INT || b->kind != VALUE_INT)
        return false;
    return (looks_like_address(a->integer) && looks_like_address(b->integer)) ||
           (a->integer && a->integer == noise->inputs[0].facts.pid &&
            b->integer == noise->inputs[1].facts.pid);
}

bool noise_is_type(const struct type *type)
{
    static const char *const words[] = { "FILE",          "_IO_FILE",      "DIR",     "uintptr_t",
                                         "intptr_t",      "pid_t",         "sem_t",   "sigset_t",
                                         "ucontext_t",    "va_list",       "jmp_buf", "sigjmp_buf",
                                         "__jmp_buf_tag", "__va_list_tag", "mtx_t",   "cnd_t",
                                         "thrd_t" };
    if (!type || !type->name)
        return false;
    for (const char *word = type->name; *word; word += strspn(word, " *[")) {
        size_t length = strcspn(word, " *[");
        if (strncmp(word, "pthread_", strlen("pthread_")) == 0)
            return true;
        for (size_t i = 0; i < COUNT_OF(words); i++)
            if (strlen(words[i]) == length && memcmp(word, words[i], length) == 0)
                return true;
        word += length;
    }
    return false;
}

bool noise_is_clean_text(const char *text, size_t size)
{
    for (size_t at = 0, length; at < size; at += length) {
        uint8_t byte = (uint8_t)text[at];
        length = utf8_length(text + at, size - at);
        if (!length || (iscntrl(byte) && !isspace(byte) && byte != '\033'))
            return false;
        if (byte == '\\' && at + 3 < size && text[at + 1] == 'x') // as a trace spells a stray byte
            return false;
    }
    return true;
}

bool noise_is_argument(const struct noise *noise, unsigned side, const struct value *text)
{
    const struct run_facts *facts = &noise->inputs[side].facts;
    for (size_t i = 0; text->count && i < facts->argument_count; i++)
        if (memmem(facts->arguments[i], strlen(facts->arguments[i]), text->text, text->count))
            return true;
    return false;
}

static uint64_t hash_leaf(uint64_t hash, const struct value *value)
{
    static const uint64_t odd = 0x9e3779b97f4a7c15;
    if (value_is_pointer(value))
        return (hash ^ value_target(value)) * odd + 1;
    if (value->kind == VALUE_INT || value->kind == VALUE_BOOL)
        return (hash ^ (uint64_t)value->integer) * odd + 1;
    for (uint32_t i = 0; i < value->count; i++)
        hash = (hash ^ (uint8_t)value->text[i]) * odd;
    return hash + 1;
}

// Real data may well have such a value, so it is known again only in the same member or element.
static bool is_common(const struct value *value)
{
    return value->kind == VALUE_STRING ||
           (value->kind == VALUE_INT && value->integer > -4096 && value->integer < 4096);
}

static uint64_t hash_leftover(const struct value *a, const struct value *b, uint64_t position)
{
    return hash_leaf(hash_leaf(is_common(a) && is_common(b) ? position << 20 : 0, a), b);
}

static size_t leftover_index(uint64_t hash)
{
    return (hash >> 40) % NOISE_LEFTOVERS;
}

void noise_add_leftover(struct noise *noise, const struct value *a, const struct value *b,
                        uint64_t position)
{
    uint64_t hash = hash_leftover(a, b, position);
    if (position || !is_common(a) || !is_common(b))
        noise->leftovers[leftover_index(hash)] = hash;
}

bool noise_is_leftover(const struct noise *noise, const struct value *a, const struct value *b,
                       uint64_t position)
{
    uint64_t hash = hash_leftover(a, b, position);
    return noise->leftovers[leftover_index(hash)] == hash;
}

void noise_add_block(struct noise *noise, uint64_t address)
{
    noise->blocks[(address >> 4) % NOISE_BLOCKS] = address;
}

bool noise_has_block(const struct noise *noise, uint64_t address)
{
    const struct region_fact *region = noise->run ? run_region(noise->run, address) : NULL;
    return noise->blocks[(address >> 4) % NOISE_BLOCKS] == address ||
           (region && region->kind == REGION_HEAP);
}
