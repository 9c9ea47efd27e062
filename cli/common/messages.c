#include "cli/common/messages.h"

#include "base/clock.h"
#include "base/file.h"
#include "base/short_text.h"
#include "base/utf8.h"

#include <stdio.h>
#include <unistd.h>

// There is one terminal, and so one line of progress.
static bool shows_progress;
static uint64_t progress_at;

void progress_line_begin(void)
{
    progress_at = isatty(STDERR_FILENO) ? clock_now() + SECOND : 0;
}

void progress_line_show(const char *doing, uint64_t step, uint64_t step_count)
{
    if (!progress_at || clock_now() < progress_at)
        return;
    fflush(stdout);
    fprintf(stderr, "\rctrace: %s, at step %s of %s\033[K", doing, count_text(step).text,
            count_text(step_count).text);
    shows_progress = true;
    progress_at = clock_now() + 100 * MILLISECOND;
}

void progress_line_erase(void)
{
    if (shows_progress)
        fputs("\r\033[K", stderr);
    shows_progress = false;
}

void say(const char *format, ...)
{
    progress_line_erase();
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
