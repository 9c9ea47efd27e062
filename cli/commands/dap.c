#include "cli/commands/commands.h"
#include "cli/reading/reading.h"
#include "dap/server.h"
#include "playback/partial.h"

static int run(const struct command *self, char **words)
{
    int status;
    if (reading_parse(self, words, 0, NULL, &status))
        server_run(&(struct server_options){ partial_describe });
    return status;
}

const struct command dap_command = {
    .name = "dap",
    .operands = "",
    .summary = "Serve an editor, which can then step through a run in both directions.",
    .details =
        "It speaks the Debug Adapter Protocol on stdin and stdout, so the editor starts it. A "
        "launch has a \"trace\" to open, or a \"program\" to record first.",
    .options = (const struct option_spec *const[]){ NULL },
    .run = run,
};
