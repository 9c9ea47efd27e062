#include "base/short_text.h"

#include "base/alloc.h"

#include <stdio.h>
#include <string.h>

struct short_text count_text(uint64_t count)
{
    struct short_text digits, grouped = { "" };
    int length = snprintf(digits.text, sizeof(digits.text), "%lu", count);
    char *out = grouped.text;
    for (int i = 0; i < length; i++) {
        if (i && (length - i) % 3 == 0)
            *out++ = ',';
        *out++ = digits.text[i];
    }
    return grouped;
}

struct short_text size_text(uint64_t bytes)
{
    static const char *const units[] = { "bytes", "KB", "MB", "GB", "TB" };
    double size = (double)bytes;
    size_t unit = 0;
    for (; size >= 1000 && unit + 1 < COUNT_OF(units); unit++)
        size /= 1024;
    struct short_text text;
    snprintf(text.text, sizeof(text.text), "%.*f %s", unit && size < 10, size, units[unit]);
    return text;
}

struct short_text signal_name(int signal)
{
    struct short_text name;
    const char *known = sigabbrev_np(signal);
    if (known)
        snprintf(name.text, sizeof(name.text), "SIG%s", known);
    else
        snprintf(name.text, sizeof(name.text), "signal %d", signal);
    return name;
}
