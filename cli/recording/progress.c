#include "cli/recording/progress.h"

#include "base/alloc.h"
#include "base/clock.h"
#include "base/file.h"
#include "base/guard.h"
#include "base/short_text.h"
#include "cli/common/messages.h"

#include <sys/stat.h>
#include <termios.h>

enum { FIRST_AFTER = SECOND, INTERVAL = 200 * MILLISECOND };

#define ERASE_LINE "\r\033[K"

void progress_begin(struct progress *progress, bool is_wanted, bool shares_terminal)
{
    struct stat out;
    *progress = (struct progress){
        .is_enabled = is_wanted && isatty(STDERR_FILENO),
        .stdout_is_pipe =
            shares_terminal && fstat(STDOUT_FILENO, &out) == 0 && S_ISFIFO(out.st_mode),
        .next_at = clock_now() + FIRST_AFTER,
    };
    for (int fd = 0; fd <= STDERR_FILENO; fd++)
        progress->is_terminal[fd] = shares_terminal && isatty(fd);
}

bool progress_is_due(const struct progress *progress)
{
    return progress->is_enabled && !progress->line_is_taken && clock_now() >= progress->next_at;
}

// Nothing is drawn from the background, or over a program that draws the screen itself.
static bool may_draw(void)
{
    struct termios modes;
    pid_t foreground = tcgetpgrp(STDERR_FILENO);
    return (foreground < 0 || foreground == getpgrp()) && tcgetattr(STDERR_FILENO, &modes) == 0 &&
           modes.c_lflag & ICANON;
}

void progress_show(struct progress *progress, uint64_t steps, uint64_t bytes)
{
    progress->next_at = clock_now() + INTERVAL;
    if (!may_draw())
        return;
    AUTO_FREE char *line =
        alloc_format(ERASE_LINE "ctrace: recording, %s steps%s%s ", count_text(steps).text,
                     bytes ? ", " : "", bytes ? size_text(bytes).text : "");
    progress->is_shown = file_write_all(STDERR_FILENO, line, strlen(line)) == 0;
}

void progress_erase(struct progress *progress)
{
    if (progress->is_shown)
        progress->is_shown = file_write_all(STDERR_FILENO, ERASE_LINE, strlen(ERASE_LINE)) != 0;
}

void progress_before_transfer(struct progress *progress, int fd)
{
    if (!progress->is_enabled || fd < 0 || fd > STDERR_FILENO)
        return;
    // Whoever reads the pipe may print at any time.
    bool feeds_pipe = fd == STDOUT_FILENO && progress->stdout_is_pipe;
    if (progress->is_terminal[fd] || feeds_pipe) {
        progress_erase(progress);
        progress->next_at = MAX(progress->next_at, clock_now() + INTERVAL);
    }
    if (fd == STDIN_FILENO && progress->is_terminal[fd]) // the user's Enter ends the prompt
        progress->line_is_taken = false;
}

void progress_note_output(struct progress *progress, int fd, const char *bytes, size_t size)
{
    if (size && progress->is_terminal[fd])
        progress->line_is_taken = bytes[size - 1] != '\n';
}
