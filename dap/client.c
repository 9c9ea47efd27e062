#include "dap/client.h"

#include "base/alloc.h"
#include "base/file.h"
#include "base/guard.h"
#include "dap/fields.h"

#include <poll.h>
#include <signal.h>
#include <sys/signalfd.h>
#include <unistd.h>

enum { LONGEST_HEADER = 4096, READ_AT_ONCE = 64 << 10 };

void client_init(struct client *self)
{
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGHUP);
    sigaddset(&signals, SIGPIPE);
    sigprocmask(SIG_BLOCK, &signals, NULL);
    *self = (struct client){ 1, 1, .signals = signalfd(-1, &signals, SFD_CLOEXEC) };
}

void client_free(struct client *self)
{
    vector_each(request, &self->requests)
        cJSON_Delete(*request);
    vector_free(&self->requests);
    buffer_free(&self->input);
    close(self->signals);
}

static void send_message(struct client *self, const char *type, cJSON *message, cJSON *body)
{
    AUTO_BUFFER struct buffer out = { 0 };
    field_add_number(message, "seq", (uint64_t)++self->sequence);
    field_add_text(message, "type", type);
    if (body)
        cJSON_AddItemToObject(message, "body", body);
    AUTO_FREE char *text = cJSON_PrintUnformatted(message);
    buffer_format(&out, "Content-Length: %zu\r\n\r\n%s", strlen(text), text);
    self->is_gone |= file_write_all(STDOUT_FILENO, out.bytes, out.size) != 0;
    cJSON_Delete(message);
}

void client_respond(struct client *self, const cJSON *request, cJSON *body, struct error *error)
{
    cJSON *response = cJSON_CreateObject();
    field_add_number(response, "request_seq", (uint64_t)MAX(0, field_number(request, "seq", 0)));
    field_add_text(response, "command", field_text(request, "command", ""));
    cJSON_AddBoolToObject(response, "success", !error);
    if (error) {
        cJSON_Delete(body);
        body = cJSON_CreateObject();
        field_add_text(response, "message", error->message);
    }
    error_free(error);
    send_message(self, "response", response, body);
}

void client_send_event(struct client *self, const char *event, cJSON *body)
{
    cJSON *message = cJSON_CreateObject();
    field_add_text(message, "event", event);
    send_message(self, "event", message, body);
}

void client_print(struct client *self, const char *category, const char *text, size_t size)
{
    cJSON *body = cJSON_CreateObject();
    field_add_text(body, "category", category);
    field_add_lines(body, "output", text, size);
    client_send_event(self, "output", body);
}

void client_say(struct client *self, const char *format, ...)
{
    AUTO_BUFFER struct buffer text = { 0 };
    va_list arguments;
    va_start(arguments, format);
    buffer_vformat(&text, format, arguments);
    va_end(arguments);
    buffer_add_byte(&text, '\n');
    client_print(self, "console", text.bytes, text.size);
}

static void take_body(struct client *self, const char *text, size_t size)
{
    cJSON *message = cJSON_ParseWithLength(text, size);
    if (strcmp(field_text(message, "type", ""), "request") == 0 &&
        field_text(message, "command", NULL)) {
        vector_push(&self->requests, message);
        return;
    }
    client_respond(self, message, NULL,
                   error_new(message ? "this message is no request with a command"
                                     : "this message is not JSON"));
    cJSON_Delete(message);
}

// Returns how many bytes it has used. After a bad header it goes on at the next one.
static size_t take_message(struct client *self, const char *text, size_t size)
{
    static const char field[] = "Content-Length:";
    const char *end = memmem(text, size, "\r\n\r\n", 4);
    if (!end)
        return size > LONGEST_HEADER ? size - LONGEST_HEADER : 0;
    size_t header = (size_t)(end + 4 - text);
    const char *found = memmem(text, header, field, strlen(field)),
               *digits = found ? found + strlen(field) : end;
    char *behind;
    digits += strspn(digits, " ");
    uint64_t length = *digits >= '0' && *digits <= '9' ? strtoull(digits, &behind, 10) : UINT64_MAX;
    if (length == UINT64_MAX || *behind != '\r') {
        client_respond(self, NULL, NULL,
                       error_new("this message has no header with its Content-Length"));
    } else if (length > LONGEST_MESSAGE) {
        client_respond(self, NULL, NULL,
                       error_new("a message may have at most %d bytes", LONGEST_MESSAGE));
        self->skipped = length;
    } else if (length > size - header) {
        return 0;
    } else {
        take_body(self, text + header, length);
        return header + length;
    }
    return header;
}

static void read_input(struct client *self)
{
    struct buffer *input = &self->input;
    ssize_t size = read(STDIN_FILENO, buffer_reserve(input, READ_AT_ONCE), READ_AT_ONCE);
    self->is_gone |= size <= 0;
    input->size += (size_t)MAX(size, 0);
    size_t at = 0;
    for (size_t used = 1; used && at < input->size; at += used) {
        used = MIN(self->skipped, input->size - at);
        self->skipped -= used;
        used = used ? used : take_message(self, input->bytes + at, input->size - at);
    }
    memmove(input->bytes, input->bytes + at, input->size -= at);
}

void client_listen(struct client *self, int other, int milliseconds)
{
    struct pollfd watched[] = { { STDIN_FILENO, .events = POLLIN },
                                { self->signals, .events = POLLIN },
                                { other, .events = POLLIN } };
    if (self->is_gone || poll(watched, COUNT_OF(watched), milliseconds) <= 0)
        return;
    if (watched[0].revents)
        read_input(self);
    self->is_gone |= watched[1].revents != 0;
}

static size_t find_request(const struct client *self, const char *commands)
{
    for (size_t i = 0; i < self->requests.count; i++) {
        AUTO_FREE char *word =
            alloc_format(" %s ", field_text(self->requests.items[i], "command", ""));
        if (!commands || strstr(commands, word))
            return i;
    }
    return SIZE_MAX;
}

bool client_has_asked(const struct client *self, const char *commands)
{
    return find_request(self, commands) != SIZE_MAX;
}

cJSON *client_take(struct client *self, const char *commands)
{
    size_t at = find_request(self, commands);
    cJSON *request = at == SIZE_MAX ? NULL : self->requests.items[at];
    if (request)
        vector_splice(&self->requests, at, at + 1, &request, 0);
    return request;
}

cJSON *client_next(struct client *self)
{
    while (!self->requests.count && !self->is_gone)
        client_listen(self, -1, -1);
    return client_take(self, NULL);
}
