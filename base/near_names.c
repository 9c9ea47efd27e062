#include "base/near_names.h"

#include "base/alloc.h"
#include "base/guard.h"

#include <ctype.h>

// Edits of one character, or swaps of two neighbours, without regard to case.
static size_t edit_distance(const char *a, const char *b)
{
    size_t width = strlen(b) + 1;
    AUTO_FREE size_t *rows = alloc_zeroed(3 * width, sizeof(*rows));
    size_t *older = rows, *old = rows + width, *row = rows + 2 * width;
    for (size_t k = 0; k < width; k++)
        row[k] = k;
    for (size_t i = 0; a[i]; i++) {
        size_t *spare = older;
        older = old;
        old = row;
        row = spare;
        row[0] = i + 1;
        for (size_t k = 1; k < width; k++) {
            size_t replaced =
                old[k - 1] + (tolower((unsigned char)a[i]) != tolower((unsigned char)b[k - 1]));
            row[k] = MIN(replaced, MIN(old[k], row[k - 1]) + 1);
            if (i && k > 1 && a[i] == b[k - 2] && a[i - 1] == b[k - 1])
                row[k] = MIN(row[k], older[k - 2] + 1);
        }
    }
    return row[width - 1];
}

void near_names_offer(struct near_names *near, const char *name)
{
    size_t length = strlen(near->wanted), most = length / 3 + 1;
    size_t distance = edit_distance(near->wanted, name), place = near->count;
    if (distance > most && !(length > 2 && strcasestr(name, near->wanted)))
        return;
    for (size_t i = 0; i < near->count; i++)
        if (strcmp(near->names[i], name) == 0)
            return;
    near->count += near->count < NEAR_NAMES;
    for (; place && near->distances[place - 1] > distance; place--) {
        if (place < NEAR_NAMES) {
            near->names[place] = near->names[place - 1];
            near->distances[place] = near->distances[place - 1];
        }
    }
    if (place < NEAR_NAMES) {
        near->names[place] = name;
        near->distances[place] = distance;
    }
}

void near_names_suggest(const struct near_names *near, struct buffer *out)
{
    for (size_t i = 0; i < near->count; i++)
        buffer_format(out, "%s%s",
                      !i                    ? "; did you mean "
                      : i + 1 < near->count ? ", "
                                            : " or ",
                      near->names[i]);
    if (near->count)
        buffer_add_byte(out, '?');
}
