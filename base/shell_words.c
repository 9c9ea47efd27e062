#include "base/shell_words.h"

#include "base/alloc.h"
#include "base/buffer.h"
#include "base/path.h"
#include "base/utf8.h"

#include <stdbool.h>

char *shell_word(const char *word)
{
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+./,:@";
    if (*word && !word[strspn(word, plain)])
        return alloc_string(word);
    AUTO_BUFFER struct buffer shown = { 0 };
    utf8_add_printable(&shown, word, strlen(word));
    // A message spells odd bytes as \xFF, which a shell reads back only inside $'...'.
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
