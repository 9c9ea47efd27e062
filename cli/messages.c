#include "cli/messages.h"

#include "base/alloc.h"
#include "base/file.h"
#include "base/path.h"
#include "base/utf8.h"

#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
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
    // One write, so that the program's own output cannot split the line. If it fails, who to tell?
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

char *shell_word(const char *word)
{
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+./,:@";
    if (*word && !word[strspn(word, plain)])
        return alloc_string(word);
    AUTO_BUFFER struct buffer shown = { 0 };
    utf8_add_printable(&shown, word, strlen(word));
    // say() spells odd bytes as \xFF, which a shell reads back only inside $'...'.
    bool has_odd_bytes = shown.size != strlen(word);
    struct buffer quoted = { 0 };
    buffer_add_string(&quoted, has_odd_bytes ? "$'" : "'");
    for (; *word; word++) {
        if (*word == '\'')
            buffer_add_string(&quoted, has_odd_bytes ? "\\'" : "'\\''");
        else if (*word == '\\' && has_odd_bytes)
            buffer_add_string(&quoted, "\\\\");
        else
            buffer_add_byte(&quoted, *word);
    }
    buffer_add_byte(&quoted, '\'');
    return buffer_string(&quoted);
}

char *command_text(const char *program, const char *const *arguments, size_t count)
{
    enum { LONGEST_COMMAND = 80 };
    AUTO_BUFFER struct buffer text = { 0 };
    for (size_t i = 0; i <= count && text.size <= LONGEST_COMMAND; i++) {
        char *word = shell_word(i ? arguments[i - 1] : path_file_name(program));
        buffer_format(&text, "%s%s", i ? " " : "", word);
        free(word);
    }
    if (text.size > LONGEST_COMMAND) {
        text.size = utf8_whole_prefix(text.bytes, LONGEST_COMMAND);
        buffer_add_string(&text, "…");
    }
    return alloc_string(buffer_string(&text));
}
