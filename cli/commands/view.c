#include "base/alloc.h"
#include "base/file.h"
#include "base/guard.h"
#include "base/unfinished.h"
#include "cli/commands/commands.h"
#include "cli/common/browser.h"
#include "cli/common/interruption.h"
#include "cli/common/messages.h"
#include "cli/reading/reading.h"
#include "playback/export/to_file.h"
#include "writer/files/trace_folder.h"

#include <errno.h>
#include <stdio.h>

// In the trace's folder, the page is as private as the trace, and is deleted with it.
static struct error *export_to_default(struct playback *playback,
                                       const struct export_settings *settings, char **path)
{
    const char *folder = reader_folder(playback->reader);
    if (access(folder, W_OK) == 0) {
        *path = alloc_format("%s/" TRACE_PAGE, folder);
        return export_to_html(playback, settings, *path);
    }
    AUTO_FREE char *made = alloc_format("%s/ctrace-XXXXXX", file_temporary_folder());
    if (!unfinished_folder(made))
        return error_os(
            errno, "cannot write to the trace's folder, nor make %s; name a file with -o", made);
    *path = alloc_format("%s/" TRACE_PAGE, made);
    struct error *error = export_to_html(playback, settings, *path);
    if (error)
        rmdir(made);
    unfinished_forget(made);
    return error;
}

static struct error *view(const struct export_settings *settings, const char *folder)
{
    if (settings->output && strcmp(settings->output, "-") == 0)
        return error_new("a browser needs a file; `ctrace export html -o -` writes to stdout");
    struct playback playback;
    struct error *error = reading_open(
        &playback, folder,
        &(struct playback_options){ &settings->filters.limits, .log_in_true_order = true });
    if (error)
        return error;
    AUTO_FREE char *path = settings->output ? alloc_string(settings->output) : NULL;
    error = path ? export_to_html(&playback, settings, path)
                 : export_to_default(&playback, settings, &path);
    playback_close(&playback);
    if (error)
        return error;
    AUTO_FREE char *absolute = realpath(path, NULL);
    puts(absolute ? absolute : path);
    if (!absolute || !browser_open(absolute))
        say("no browser could be started; open that file in one, or name one in BROWSER");
    return NULL;
}

static int run(const struct command *self, char **words)
{
    struct export_settings settings = { .filters.limits = LIMITS_NOT_GIVEN };
    int status;
    if (reading_parse(self, words, 1, &settings, &status)) {
        clear_up_if_interrupted();
        struct error *error = view(&settings, words[0]);
        status = error ? say_failure(error, STATUS_TROUBLE) : 0;
    }
    filter_settings_free(&settings.filters);
    return status;
}

static const struct option_spec own_options[] = {
    { "-o", "--output", "FILE", NULL, "Write the page here, in place of DIR/" TRACE_PAGE ".",
      FORM_TEXT, .offset = offsetof(struct export_settings, output) },
    { 0 },
};

const struct command view_command = {
    .name = "view",
    .operands = "[DIR]",
    .summary = "Open a trace in a web browser.",
    .details = "Writes the page of `ctrace export html`, prints its path, and opens it with "
               "BROWSER or, on a desktop, with xdg-open. The exit status is 0, or 2 for trouble.",
    .options =
        (const struct option_spec *const[]){ own_options, filter_options, limit_options, NULL },
    .run = run,
};
