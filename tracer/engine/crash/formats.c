#include "tracer/engine/crash/formats.h"

#include "base/alloc.h"
#include "tracer/cpu/effect.h"

#include <string.h>

const struct format_function *format_function_named(const char *name)
{
    static const struct format_function functions[] = {
        { "printf", 0, 0 },        { "fprintf", 1, 1 },       { "dprintf", 1, 0 },
        { "sprintf", 1, 1 },       { "snprintf", 2, 1 },      { "asprintf", 1, 1 },
        { "syslog", 1, 0 },        { "warn", 0, 0 },          { "warnx", 0, 0 },
        { "err", 1, 0 },           { "errx", 1, 0 },          { "__printf_chk", 1, 0 },
        { "__fprintf_chk", 2, 1 }, { "__sprintf_chk", 3, 1 }, { "__snprintf_chk", 4, 1 },
        { "scanf", 0, 0 },         { "fscanf", 1, 1 },        { "sscanf", 1, 1 },
    };
    if (name && strncmp(name, "__isoc", strlen("__isoc")) == 0)
        name = strrchr(name, '_') + 1;
    for (size_t i = 0; name && i < COUNT_OF(functions); i++)
        if (strcmp(name, functions[i].name) == 0)
            return &functions[i];
    return NULL;
}

static void follow(struct followed_set *set, unsigned index, bool may_be_null)
{
    set->is_incomplete |= index >= ARGUMENT_REGISTERS;
    if (index >= ARGUMENT_REGISTERS)
        return;
    set->all |= 1U << index;
    set->may_be_null |= (unsigned)may_be_null << index;
}

// Both take the text behind a `%`, and return the conversion's last character.
static const char *take_printed(const char *at, unsigned *next, struct followed_set *set)
{
    for (; *at && strchr("-+ #0123456789.*'IhlLqjzZt", *at); at++)
        *next += *at == '*';
    if (*at && strchr("sSn", *at))
        follow(set, (*next)++, *at != 'n');
    else if (*at && strchr("diouxXbBcCp", *at))
        ++*next;
    else if (!*at || !strchr("eEfFgGaAm%", *at))
        set->is_incomplete = true;
    return at;
}

static const char *take_scanned(const char *at, unsigned *next, struct followed_set *set)
{
    bool is_stored = *at != '*' && *at != '%';
    at += strspn(at, "*'0123456789mhlLqjzt");
    set->is_incomplete |= !*at || *at == '$';
    if (is_stored)
        follow(set, (*next)++, false);
    if (*at != '[')
        return at;
    at += 1 + (at[1] == '^');
    return *at ? strchrnul(at + 1, ']') : at;
}

struct followed_set format_followed(const struct format_function *function, const char *format)
{
    struct followed_set set = { .all = function->pointers | 1U << function->format };
    unsigned next = function->format + 1;
    bool scans = strstr(function->name, "scanf");
    for (const char *at = format; at && *at; at += *at != 0)
        if (*at == '%')
            at = (scans ? take_scanned : take_printed)(at + 1, &next, &set);
    return set;
}
