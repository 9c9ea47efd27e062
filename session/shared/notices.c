#include "session/shared/notices.h"

#include "base/alloc.h"
#include "base/guard.h"

#include <errno.h>
#include <string.h>

enum { MOST_NAMED_SOURCES = 8 };

// Returns whether the text is new to the set.
static bool add_to_set(struct text_map *set, const char *text)
{
    void **slot = text_map_slot(set, text, strlen(text));
    bool is_new = !*slot;
    *slot = set;
    return is_new;
}

void notices_warn(void *context, const char *message)
{
    struct notices *notices = context;
    if (add_to_set(&notices->warnings, message))
        notices->listener->warning(notices->listener->context, message);
}

void notices_warn_of_source(void *context, const char *message)
{
    struct notices *notices = context;
    if (!add_to_set(&notices->missing_sources, message))
        return;
    size_t count = ++notices->missing_source_count;
    bool names_remedy = count == 1 && strstr(message, strerror(ENOENT));
    AUTO_FREE char *line = alloc_format(
        "%s%s", message, names_remedy ? "; if it is elsewhere, use --source-map FROM=TO" : "");
    notices_warn(notices, count > MOST_NAMED_SOURCES ? "more source files are missing" : line);
}

void notices_fail(struct notices *notices, struct error *error)
{
    notices->listener->failure(notices->listener->context, error->message);
    error_free(error);
    notices->has_failed = true;
}

void notices_free(struct notices *notices)
{
    text_map_free(&notices->warnings);
    text_map_free(&notices->missing_sources);
}
