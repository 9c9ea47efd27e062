#include "cli/recording/stack_text.h"

#include "base/alloc.h"
#include "base/file.h"
#include "base/path.h"
#include "base/place.h"
#include "base/short_text.h"
#include "base/utf8.h"
#include "cli/common/messages.h"
#include "model/source_lines.h"
#include "model/value_text.h"
#include "session/crash/stack_frames.h"

#include <ctype.h>

enum { MOST_FRAME_LINES = 30, LONGEST_CYCLE = 12, TEXT_LIMIT = 60, LINE_LIMIT = 300 };

static const char *shortened(struct buffer *text)
{
    if (text->size > LINE_LIMIT) {
        text->size = utf8_whole_prefix(text->bytes, LINE_LIMIT);
        buffer_add_string(text, "...");
    }
    return buffer_string(text);
}

static void add_source_line(const char *path, uint32_t line, struct buffer *out)
{
    struct source_lines source = { 0 };
    error_free(file_read(path, &source.text));
    source_lines_split(&source);
    struct source_line found = source_lines_at(&source, line);
    while (found.size && isspace((unsigned char)found.text[found.size - 1]))
        found.size--;
    size_t indent = found.size ? strspn(found.text, " \t") : 0;
    for (size_t i = indent; i < found.size; i++)
        buffer_add_byte(out, (char)(found.text[i] == '\t' ? ' ' : found.text[i]));
    source_lines_free(&source);
}

static void add_frame(const struct stack_frame *frame, struct buffer *out)
{
    if (frame->path)
        buffer_format(out, "%s at %s:%u", frame->function, place_path(frame->path), frame->line);
    else if (frame->function)
        buffer_format(out, "%s in %s", frame->function, path_file_name(frame->module));
    else if (frame->module)
        buffer_format(out, "%s+%#lx", path_file_name(frame->module), frame->offset);
    else
        buffer_format(out, "0x%lx, which is in no program or library", frame->pc);
}

// A call and those inlined into it have one address.
static bool is_same_place(const struct stack_frame *a, const struct stack_frame *b)
{
    return a->pc == b->pc && a->function == b->function && a->line == b->line;
}

// How many frames from `at` on only repeat the few before them.
static size_t repeated_frames(const struct stack_trace *stack, size_t at)
{
    size_t most = 0;
    for (size_t cycle = 1; cycle <= MIN(at, LONGEST_CYCLE); cycle++) {
        size_t count = 0;
        while (at + count < stack->count &&
               is_same_place(&stack->frames[at + count], &stack->frames[at + count - cycle]))
            count++;
        most = count > 4 * cycle ? MAX(most, count) : most;
    }
    return most;
}

void say_stack(const struct stack_trace *stack)
{
    size_t end = stack->count, at = 0;
    for (size_t i = 0; i < stack->count; i++) // what calls main() is of no interest
        if (stack->frames[i].path && strcmp(stack->frames[i].function, "main") == 0)
            end = i + 1;
    say("stack, innermost call first:");
    for (size_t lines = 0; at < end && lines < MOST_FRAME_LINES; lines++) {
        AUTO_BUFFER struct buffer text = { 0 };
        size_t repeated = repeated_frames(stack, at);
        if (repeated) {
            at += repeated;
            say("  ... the same again, %s%s frames", at == end && stack->is_cut ? "over " : "",
                count_text(repeated).text);
            continue;
        }
        add_frame(&stack->frames[at], &text);
        say("  #%-2zu %s", at++, buffer_string(&text));
    }
    if (at < end)
        say("  ... and %s%s more frames", stack->is_cut ? "over " : "", count_text(end - at).text);
}

void say_values(const char *function, const struct variable *variables, size_t count)
{
    if (count)
        say("values in %s:", function);
    for (size_t i = 0; i < count; i++) {
        AUTO_BUFFER struct buffer text = { 0 };
        value_text(&text, variables[i].value, TEXT_LIMIT);
        say("  %s = %s", variables[i].name->text, shortened(&text));
    }
}

void say_source_line(const char *path, uint32_t line)
{
    AUTO_BUFFER struct buffer source = { 0 };
    add_source_line(path, line, &source);
    say("  %s:%u  %s", place_path(path), line, shortened(&source));
}

void add_recorded_place(const struct stack_trace *stack, struct buffer *out)
{
    const struct stack_frame *frame = innermost_recorded_frame(stack);
    if (!frame) {
        buffer_add_string(out, "code that is not recorded");
        return;
    }
    add_frame(frame, out);
    if (frame > stack->frames && frame[-1].function)
        buffer_format(out, ", inside %s", frame[-1].function);
}
