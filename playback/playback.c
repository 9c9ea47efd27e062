#include "playback/playback.h"

#include "playback/partial.h"

struct limit_choice limit_choice_of(const struct limit_settings *limits)
{
    if (!limits)
        return (struct limit_choice){ 0 };
    return (struct limit_choice){ limits->depth != NOT_GIVEN,
                                  limits->elements != NOT_GIVEN,
                                  limits->text != NOT_GIVEN,
                                  { (uint32_t)limits->depth, (uint32_t)limits->elements,
                                    (uint32_t)limits->text } };
}

void playback_note(const struct playback *playback, const char *format, ...)
{
    AUTO_BUFFER struct buffer line = { 0 };
    va_list arguments;
    va_start(arguments, format);
    buffer_vformat(&line, format, arguments);
    va_end(arguments);
    playback->listener->note(playback->listener->context, buffer_string(&line));
}

void playback_note_partial(const struct playback *playback, const char *path,
                           const struct run_facts *facts, bool has_counts)
{
    AUTO_BUFFER struct buffer text = { 0 };
    partial_describe(&text, path, facts);
    if (text.size)
        playback_note(playback, "%s%s", buffer_string(&text),
                      has_counts ? "; the counts are partial too" : "");
}

struct error *playback_open(struct playback *playback, const char *path,
                            const struct playback_options *options,
                            const struct playback_listener *listener)
{
    *playback = (struct playback){ .path = path, .listener = listener };
    struct reader_options wanted = { .catalog = &playback->catalog,
                                     .in_true_order = options->in_true_order,
                                     .log_in_true_order = options->log_in_true_order,
                                     .without_values = options->without_values,
                                     .shown = limit_choice_of(options->limits),
                                     .warn = listener->warn,
                                     .warn_context = listener->context };
    struct error *error = reader_open(playback->path, &wanted, &playback->reader);
    if (error) {
        playback_close(playback);
        return error;
    }
    playback->in_true_order =
        wanted.in_true_order || (wanted.log_in_true_order && reader_run(playback->reader));
    if (!options->is_quiet)
        playback_note_partial(playback, playback->path, reader_facts(playback->reader),
                              options->has_counts);
    return NULL;
}

void playback_close(struct playback *playback)
{
    reader_close(playback->reader);
    catalog_free(&playback->catalog);
    *playback = (struct playback){ .path = playback->path, .listener = playback->listener };
}

bool playback_source_bytes(void *reader, const char *path, struct buffer *out)
{
    return reader_source_bytes(reader, path, out);
}
