#include "base/error.h"

#include "base/alloc.h"
#include "base/buffer.h"

#include <stdarg.h>
#include <string.h>

static struct error *error_from(int errnum, const char *format, va_list arguments)
{
    AUTO_BUFFER struct buffer text = { 0 };
    buffer_vformat(&text, format, arguments);
    if (errnum)
        buffer_format(&text, ": %s", strerror(errnum));
    struct error *error = alloc_zeroed(1, sizeof(*error) + text.size + 1);
    error->errnum = errnum;
    memcpy(error->message, buffer_string(&text), text.size + 1);
    return error;
}

struct error *error_new(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    struct error *error = error_from(0, format, arguments);
    va_end(arguments);
    return error;
}

struct error *error_os(int errnum, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    struct error *error = error_from(errnum, format, arguments);
    va_end(arguments);
    return error;
}

struct error *error_first(struct error *earlier, struct error *later)
{
    if (!earlier)
        return later;
    error_free(later);
    return earlier;
}

void error_free(struct error *error)
{
    free(error);
}
