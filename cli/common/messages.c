#include "cli/common/messages.h"

#include "base/file.h"
#include "base/utf8.h"

#include <unistd.h>

void say(const char *format, ...)
{
    AUTO_BUFFER struct buffer text = { 0 }, line = { 0 };
    va_list arguments;
    va_start(arguments, format);
    buffer_vformat(&text, format, arguments);
    va_end(arguments);
    buffer_add_string(&line, "ctrace: ");
    utf8_add_printable(&line, text.bytes, text.size);
    buffer_add_byte(&line, '\n');
    // One write, so that the program's own output cannot split the line. There is nowhere to
    // report a failure.
    (void)!file_write_all(STDERR_FILENO, line.bytes, line.size);
}

void say_warning(void *context, const char *message)
{
    (void)context;
    say("warning: %s", message);
}

int say_failure(struct error *error, int status)
{
    say("%s", error->message);
    error_free(error);
    return status;
}
