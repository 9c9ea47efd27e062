#include "cli/common/terminal.h"

#include "base/guard.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/wait.h>

static bool is_capable_terminal(int fd)
{
    const char *kind = getenv("TERM");
    return isatty(fd) && !(kind && strcmp(kind, "dumb") == 0);
}

bool terminal_wants_color(enum color_choice choice, int fd)
{
    const char *no_color = getenv("NO_COLOR");
    if (choice != COLOR_AUTO)
        return choice == COLOR_ALWAYS;
    return is_capable_terminal(fd) && !(no_color && *no_color);
}

size_t terminal_width(int fd)
{
    struct winsize size;
    return ioctl(fd, TIOCGWINSZ, &size) == 0 ? size.ws_col : 0;
}

// Returns only if there is no shell.
static void become_pager(const char *command, int input)
{
    // A pager that does not exist must not swallow the text.
    static const char script[] = "trap : INT; eval \"$1\"; [ $? -ne 127 ] || exec cat";
    static const char less[] = "command -v less >/dev/null && exec less; exec cat";
    dup2(input, STDIN_FILENO);
    setenv("LESS", "FRX", 0); // quit if one screen holds all, pass colours, leave the text there
    execl("/bin/sh", "sh", "-c", script, "sh", command ? command : less, NULL);
}

// The shell must not get the terminal back while the pager still reads keys from it.
static void end_after_pager(int signal_number)
{
    close(STDOUT_FILENO);
    close(STDERR_FILENO);
    while (wait(NULL) < 0 && errno == EINTR)
        ;
    if (signal_number == SIGPIPE) // the user has seen enough
        _exit(0);
    signal(signal_number, SIG_DFL);
    raise(signal_number);
}

static void handle_endings(sighandler_t handler)
{
    signal(SIGPIPE, handler);
    if (signal(SIGINT, handler) == SIG_IGN)
        signal(SIGINT, SIG_IGN);
}

// Returns a copy of what `fd` was.
static int redirect(int fd, int to)
{
    int saved = fcntl(fd, F_DUPFD_CLOEXEC, 0);
    dup2(to, fd);
    return saved;
}

static void restore(int fd, int saved)
{
    AUTO_CLOSE int original = saved;
    if (original >= 0)
        dup2(original, fd);
}

void pager_start(struct pager *pager)
{
    const char *command = getenv("PAGER");
    bool is_wanted = command ? *command && strcmp(command, "cat") != 0 && isatty(STDOUT_FILENO)
                             : is_capable_terminal(STDOUT_FILENO);
    int ends[2];
    *pager = (struct pager){ 0 };
    if (!is_wanted || pipe2(ends, O_CLOEXEC) != 0)
        return;
    AUTO_CLOSE int input = ends[0], output = ends[1];
    fflush(stdout);
    pid_t pid = fork();
    if (pid == 0) {
        become_pager(command, input);
        _exit(127);
    }
    if (pid < 0)
        return;
    pager->pid = pid;
    pager->terminal = redirect(STDOUT_FILENO, output);
    pager->messages = isatty(STDERR_FILENO) ? redirect(STDERR_FILENO, output) : -1;
    setvbuf(stdout, NULL, _IOLBF, 0); // so that messages come in their place
    handle_endings(end_after_pager);
}

void pager_end(struct pager *pager)
{
    fflush(stdout);
    if (!pager->pid)
        return;
    restore(STDOUT_FILENO, pager->terminal);
    restore(STDERR_FILENO, pager->messages);
    while (waitpid(pager->pid, NULL, 0) < 0 && errno == EINTR)
        ;
    handle_endings(SIG_DFL);
    pager->pid = 0;
}
