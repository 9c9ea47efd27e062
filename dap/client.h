// The editor at the other end of stdin and stdout: its requests, and what is sent to it.
#pragma once
#include "base/buffer.h"
#include "base/error.h"
#include "base/vector.h"

#include <cjson/cJSON.h>
#include <stdbool.h>
#include <stdint.h>

enum { LONGEST_MESSAGE = 4 << 20 };

struct client {
    int first_line, first_column; // 0 or 1, as the editor counts
    bool shows_progress;
    bool is_gone; // it has closed its end, or ctrace has got a signal to stop

    // The rest is private.
    int signals;
    int64_t sequence;
    struct buffer input;
    uint64_t skipped;         // bytes of a message that is too long, which are yet to come
    VECTOR(cJSON *) requests; // those that wait
};

// From here on, the signals that would end ctrace only make the client gone.
void client_init(struct client *self);
void client_free(struct client *self);

// The next request, which the caller deletes; NULL once the client is gone. Any other message gets
// its error at once.
cJSON *client_next(struct client *self);

// Reads what comes within so many milliseconds, or until `other` is readable, which may be -1.
void client_listen(struct client *self, int other, int milliseconds);
// Whether a request waits that is any of these, which have spaces around them.
bool client_has_asked(const struct client *client, const char *commands);
// Takes the first such out of its turn, or returns NULL.
cJSON *client_take(struct client *self, const char *commands);

// Both delete what they are given. `body` and `error` may be NULL.
void client_respond(struct client *self, const cJSON *request, cJSON *body, struct error *error);
void client_send_event(struct client *self, const char *event, cJSON *body);

// A line in the debug console.
__attribute__((format(printf, 2, 3))) void client_say(struct client *self, const char *format, ...);
void client_print(struct client *self, const char *category, const char *text, size_t size);
