#include "dap/recording.h"

#include "base/alloc.h"
#include "base/clock.h"
#include "base/file.h"
#include "base/guard.h"
#include "base/path.h"
#include "dap/fields.h"
#include "log/format.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { TICK = 250, PATIENCE = 3 * 1000 / TICK, KEPT_MESSAGES = 16 << 10, CANNOT_START = 125 };

typedef VECTOR(const char *) argument_list;

static struct error *add_words(argument_list *words, const cJSON *arguments, const char *name)
{
    const cJSON *list = field(arguments, name), *word;
    bool is_sound = !list || cJSON_IsNull(list) || cJSON_IsArray(list);
    cJSON_ArrayForEach(word, list) {
        is_sound &= cJSON_IsString(word);
        vector_push(words, word->valuestring);
    }
    return is_sound ? NULL
                    : error_new("\"%s\" must be a list of strings, as in [\"a\", \"b\"]", name);
}

static struct error *choose_folder(struct editor_recording *self, const cJSON *arguments)
{
    const char *named = field_text(arguments, "trace", NULL),
               *cwd = field_text(arguments, "cwd", ".");
    const cJSON *option;
    cJSON_ArrayForEach(option, field(arguments, "options"))
        if (cJSON_IsString(option) && (strncmp(option->valuestring, "-o", 2) == 0 ||
                                       strncmp(option->valuestring, "--output", 8) == 0))
            return error_new("to keep the trace, name its folder as "
                             "\"trace\", and not among the \"options\"");
    AUTO_FREE char *folder = realpath(cwd, NULL);
    if (!folder)
        return error_os(errno, "cannot run the program in %s", cwd);
    self->temporary = named ? NULL : alloc_format("%s/ctrace-dap-XXXXXX", file_temporary_folder());
    if (self->temporary && !mkdtemp(self->temporary))
        return error_os(errno, "cannot make a folder in %s", file_temporary_folder());
    AUTO_FREE char *here = getcwd(NULL, 0),
                   *own = named ? NULL : alloc_format("%s/trace", self->temporary);
    self->folder = named ? path_resolve(folder, named) : path_resolve(here ? here : "/", own);
    return NULL;
}

static _Noreturn void become_recorder(const char *const *words, const cJSON *arguments,
                                      int messages)
{
    const cJSON *variable;
    sigset_t none;
    int nothing = open("/dev/null", O_RDWR | O_CLOEXEC);
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    setpgid(0, 0);
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    cJSON_ArrayForEach(variable, field(arguments, "env"))
        if (variable->string)
            cJSON_IsString(variable) ? setenv(variable->string, variable->valuestring, true)
                                     : unsetenv(variable->string);
    if (dup2(nothing, STDIN_FILENO) >= 0 && dup2(nothing, STDOUT_FILENO) >= 0 &&
        dup2(messages, STDERR_FILENO) >= 0 && chdir(field_text(arguments, "cwd", ".")) == 0)
        execv("/proc/self/exe", (char *const *)words);
    dprintf(messages, "ctrace: cannot start a recording: %m\n");
    _exit(CANNOT_START);
}

static void send_progress(struct client *client, const char *event, const char *message)
{
    if (!client->shows_progress)
        return;
    cJSON *body = cJSON_CreateObject();
    field_add_text(body, "progressId", "recording");
    field_add_text(body, "message", message);
    if (strcmp(event, "progressStart") == 0) {
        field_add_text(body, "title", "Recording");
        cJSON_AddTrueToObject(body, "cancellable");
    }
    client_send_event(client, event, body);
}

// Keeps the end of what ctrace and the program write to stderr.
static void read_messages(int fd, struct buffer *kept)
{
    for (ssize_t size, turns = 0;
         turns < 64 && (size = read(fd, buffer_reserve(kept, KEPT_MESSAGES), KEPT_MESSAGES)) > 0;
         turns++) {
        size_t all = kept->size + (size_t)size;
        kept->size = MIN(all, KEPT_MESSAGES);
        memmove(kept->bytes, kept->bytes + all - kept->size, kept->size);
    }
}

// A pause is a Ctrl-C, which leaves a trace of all so far. What ignores that is killed.
static void await_end(struct editor_recording *self, struct client *client, pid_t child, int fd,
                      struct buffer *messages)
{
    AUTO_FREE char *log = alloc_format("%s/" LOG_FILE, self->folder);
    uint64_t next_tick = 0;
    int ticks = 0; // since it was asked to end
    siginfo_t ending = { 0 };
    while (waitid(P_PID, (id_t)child, &ending, WEXITED | WNOHANG | WNOWAIT) == 0 &&
           !ending.si_pid) {
        struct pollfd pipe = { fd, .events = POLLIN };
        bool is_closed = poll(&pipe, 1, client->is_gone ? TICK : 0) > 0 && pipe.revents == POLLHUP;
        client_listen(client, is_closed ? -1 : fd, is_closed ? 1 : TICK);
        read_messages(fd, messages);
        if (clock_now() < next_tick)
            continue;
        next_tick = clock_now() + (uint64_t)TICK * MILLISECOND;
        bool is_leaving = client->is_gone || client_has_asked(client, " disconnect terminate ");
        if ((is_leaving || client_has_asked(client, " pause cancel ")) && ticks++ % PATIENCE == 0)
            kill(-child, ticks > 2 * PATIENCE      ? SIGKILL
                         : is_leaving || ticks > 1 ? SIGTERM
                                                   : SIGINT);
        struct stat status;
        AUTO_FREE char *size =
            alloc_format("%.1f MB", stat(log, &status) == 0 ? (double)status.st_size / 1e6 : 0);
        send_progress(client, "progressUpdate", size);
    }
    read_messages(fd, messages);
    if (ticks)
        kill(-child, SIGKILL);
    waitpid(child, NULL, 0);
}

// ctrace's own lines, but for its advice on commands.
static void own_messages(struct buffer *all, struct buffer *out)
{
    char *rest = buffer_string(all);
    for (const char *line; (line = strsep(&rest, "\n"));)
        if ((line = strstr(line, "ctrace: ")) && !strstr(line, " with: "))
            buffer_format(out, "%s%s", out->size ? "\n" : "", line + strlen("ctrace: "));
}

static struct error *run_recorder(struct editor_recording *self, struct client *client,
                                  const cJSON *arguments, const char *const *words)
{
    AUTO_BUFFER struct buffer messages = { 0 }, own = { 0 };
    AUTO_FREE char *log = alloc_format("%s/" LOG_FILE, self->folder);
    struct stat before = { 0 }, after;
    int ends[2];
    stat(log, &before);
    if (pipe2(ends, O_CLOEXEC) < 0)
        return error_os(errno, "cannot start a recording");
    pid_t child = fork();
    if (!child)
        become_recorder(words, arguments, ends[1]);
    struct error *error = child < 0 ? error_os(errno, "cannot start a recording") : NULL;
    close(ends[1]);
    if (!error) {
        setpgid(child, child);
        fcntl(ends[0], F_SETFL, O_NONBLOCK);
        send_progress(client, "progressStart", field_text(arguments, "program", ""));
        await_end(self, client, child, ends[0], &messages);
        send_progress(client, "progressEnd", "");
    }
    close(ends[0]);
    own_messages(&messages, &own);
    if (!error && (stat(log, &after) < 0 || after.st_ino == before.st_ino))
        return error_new("%s", own.size ? buffer_string(&own) : "the recording has left no trace");
    if (!error && own.size)
        client_say(client, "%s", buffer_string(&own));
    return error;
}

struct error *recording_make(struct editor_recording *self, struct client *client,
                             const cJSON *arguments)
{
    argument_list words = { 0 };
    struct error *error = choose_folder(self, arguments);
    const char *const start[] = { "ctrace", "record", "-o", self->folder, "--compress" };
    vector_splice(&words, 0, 0, start, COUNT_OF(start) - !self->temporary);
    if (!error && !(error = add_words(&words, arguments, "options"))) {
        vector_push(&words, "--");
        vector_push(&words, field_text(arguments, "program", ""));
        error = add_words(&words, arguments, "args");
        vector_push(&words, NULL);
    }
    error = error ? error : run_recorder(self, client, arguments, words.items);
    vector_free(&words);
    return error;
}

void recording_free(struct editor_recording *self)
{
    if (self->temporary)
        file_remove_tree(self->temporary);
    free(self->temporary);
    free(self->folder);
    *self = (struct editor_recording){ 0 };
}
