// The folder's layers, each of which uses only those before it: common/; help/ and answers/, which
// make texts; reading/ and recording/, which the two kinds of command share; commands/; this file.
#include "base/alloc.h"
#include "base/near_names.h"
#include "cli/commands/commands.h"
#include "cli/common/messages.h"
#include "cli/help/help.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

enum { STATUS_USAGE = 2 };

// In the order of the help.
static command_list all_commands = { &record_command, &attach_command, &list_command,
                                     &show_command,   &print_command,  &stack_command,
                                     &why_command,    &find_command,   &history_command,
                                     &diff_command,   &export_command, &view_command,
                                     &dap_command,    &check_command,  NULL };

static int run_command(const char *name, char **words)
{
    struct near_names near = { .wanted = name };
    for (size_t i = 0; all_commands[i]; i++) {
        if (strcmp(all_commands[i]->name, name) == 0)
            return all_commands[i]->run(all_commands[i], words);
        near_names_offer(&near, all_commands[i]->name);
    }
    AUTO_BUFFER struct buffer advice = { 0 };
    near_names_suggest(&near, &advice);
    if (!advice.size && strchr(name, '/'))
        buffer_add_string(&advice, "; to record a program, put `record` before it");
    say("there is no %s %s%s", name[0] == '-' ? "option" : "command", name,
        advice.size ? buffer_string(&advice) : "; see `ctrace --help`");
    return STATUS_USAGE;
}

static int generate(char **words)
{
    static const struct {
        const char *name;
        void (*print)(command_list commands, FILE *out);
    } files[] = { { "man", help_print_manual_page },
                  { "bash", help_print_bash_completion },
                  { "zsh", help_print_zsh_completion } };
    for (size_t i = 0; words[0] && !words[1] && i < COUNT_OF(files); i++) {
        if (strcmp(words[0], files[i].name) != 0)
            continue;
        files[i].print(all_commands, stdout);
        return 0;
    }
    say("--generate needs one of " GENERATED_FILES);
    return STATUS_USAGE;
}

// Otherwise a trace could get the number of stderr, and messages would land in it. A program that
// ctrace starts still finds them closed, and a write to stdout still fails.
static void occupy_closed_descriptors(void)
{
    for (int fd = 0; fd <= STDERR_FILENO; fd++)
        if (fcntl(fd, F_GETFD) < 0)
            open("/dev/null", (fd == STDOUT_FILENO ? O_RDONLY : O_RDWR) | O_CLOEXEC);
}

static int dispatch(int argc, char **argv)
{
    if (argc < 2) {
        help_print_overview(all_commands, stderr);
        return STATUS_USAGE;
    }
    if (strcmp(argv[1], "--version") == 0) {
        puts("ctrace " CTRACE_VERSION);
        return 0;
    }
    if (strcmp(argv[1], "--generate") == 0)
        return generate(argv + 2);
    bool wants_help = strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0 ||
                      strcmp(argv[1], "help") == 0;
    if (!wants_help)
        return run_command(argv[1], argv + 2);
    if (argc > 2)
        return run_command(argv[2], (char *[]){ "--help", NULL });
    help_print_overview(all_commands, stdout);
    return 0;
}

int main(int argc, char **argv)
{
    occupy_closed_descriptors();
    int status = dispatch(argc, argv);
    errno = EIO; // stdio does not keep the reason of an earlier failure
    if ((fflush(stdout) == 0 && !ferror(stdout)) || status >= STATUS_TROUBLE)
        return status;
    return say_failure(error_os(errno, "cannot write to stdout"), STATUS_TROUBLE);
}
