#include "cli/reading/reading.h"

#include "cli/commands.h"
#include "cli/help/help.h"
#include "cli/messages.h"
#include "cli/reading/partial.h"

#include <signal.h>

static struct error *check_operands(const struct command *command, char **words, size_t most)
{
    for (size_t i = 0; words[i]; i++)
        if (i == most)
            return error_new("%s takes only %s, but was also given '%s'", command->name,
                             command->operands, words[i]);
    return NULL;
}

// Whoever started ctrace may have ignored or blocked the signal.
static void die_of_closed_pipes(void)
{
    sigset_t only_pipe;
    sigemptyset(&only_pipe);
    sigaddset(&only_pipe, SIGPIPE);
    signal(SIGPIPE, SIG_DFL);
    sigprocmask(SIG_UNBLOCK, &only_pipe, NULL);
}

bool reading_parse(const struct command *command, char **words, size_t most_operands,
                   void *settings, int *status)
{
    die_of_closed_pipes();
    bool wants_help;
    struct error *error = options_parse(command, words, settings, &wants_help);
    if (!error && !wants_help)
        error = check_operands(command, words, most_operands);
    if (!error && wants_help)
        help_print_command(command, stdout);
    *status = error ? say_failure(error, STATUS_TROUBLE) : 0;
    return !*status && !wants_help;
}

#define LIMIT(member) .offset = offsetof(struct limit_settings, member)

// clang-format off
const struct option_spec limit_options[] = {
    { "--depth", NULL, "N", NULL,
      "Pointers followed from a variable, if not as in the recording. What only an earlier step saw "
      "is marked.", FORM_NUMBER, LIMIT(depth), .most = MOST_LOG_DEPTH },
    { "--elements", NULL, "N", NULL, "Most values shown of one variable, likewise.",
      FORM_NUMBER, LIMIT(elements), .least = 1, .most = MOST_LOG_ELEMENTS },
    { "--text", NULL, "N", NULL, "Most bytes shown of one string, likewise.",
      FORM_NUMBER, LIMIT(text), .most = MOST_LOG_TEXT },
    { 0 },
};
// clang-format on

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

struct error *reading_open(struct reading *reading, const char *path,
                           const struct reading_options *options)
{
    *reading = (struct reading){ .path = path ? path : DEFAULT_TRACE };
    struct reader_options wanted = { .catalog = &reading->catalog,
                                     .in_true_order = options->in_true_order,
                                     .log_in_true_order = options->log_in_true_order,
                                     .without_values = options->without_values,
                                     .shown = limit_choice_of(options->limits),
                                     .warn = say_warning };
    struct error *error = reader_open(reading->path, &wanted, &reading->reader);
    if (error) {
        reading_close(reading);
        return error;
    }
    reading->in_true_order =
        wanted.in_true_order || (wanted.log_in_true_order && reader_run(reading->reader));
    if (!options->is_quiet)
        partial_say(reading->path, reader_facts(reading->reader), options->has_counts);
    return NULL;
}

void reading_close(struct reading *reading)
{
    if (reading->reader)
        reader_close(reading->reader);
    catalog_free(&reading->catalog);
    *reading = (struct reading){ .path = reading->path };
}

bool reading_source_bytes(void *reader, const char *path, struct buffer *out)
{
    return reader_source_bytes(reader, path, out);
}
