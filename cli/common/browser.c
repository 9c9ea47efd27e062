#include "cli/common/browser.h"

#include "base/alloc.h"
#include "base/guard.h"

#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>

static bool is_set(const char *variable)
{
    const char *value = getenv(variable);
    return value && *value;
}

// The browser must not hold on to the terminal, or to a pipe that someone waits for.
static bool start(char *const *words)
{
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    sigset_t all;
    pid_t pid;
    sigfillset(&all);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigdefault(&attributes, &all);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID | POSIX_SPAWN_SETSIGDEF);
    posix_spawn_file_actions_init(&actions);
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
        posix_spawn_file_actions_addopen(&actions, fd, "/dev/null", O_RDWR, 0);
    bool has_started = posix_spawnp(&pid, words[0], &actions, &attributes, words, environ) == 0;
    posix_spawn_file_actions_destroy(&actions);
    posix_spawnattr_destroy(&attributes);
    return has_started;
}

// No shell sees the path. It takes the place of a word %s, or else comes last.
static bool start_command(char *command, const char *path)
{
    enum { MOST_WORDS = 32 };
    char *words[MOST_WORDS + 2] = { 0 };
    size_t count = 0;
    bool has_path = false;
    for (char *rest, *word = strtok_r(command, " ", &rest); word && count < MOST_WORDS;
         word = strtok_r(NULL, " ", &rest)) {
        bool is_path = count && strcmp(word, "%s") == 0;
        words[count++] = is_path ? (char *)path : word;
        has_path |= is_path;
    }
    words[count] = has_path ? NULL : (char *)path;
    return count && start(words);
}

bool browser_open(const char *absolute_path)
{
    AUTO_FREE char *commands = alloc_string(is_set("BROWSER") ? getenv("BROWSER") : "");
    for (char *rest, *command = strtok_r(commands, ":", &rest); command;
         command = strtok_r(NULL, ":", &rest))
        if (start_command(command, absolute_path))
            return true;
    return (is_set("DISPLAY") || is_set("WAYLAND_DISPLAY")) &&
           start((char *[]){ "xdg-open", (char *)absolute_path, NULL });
}
