#include "query/diff/memory_errors.h"

#include "base/utf8.h"

#include <ctype.h>

// Lines move in an edit, so the numbers behind a colon do not count.
static bool are_alike(const char *a, const char *b)
{
    while (*a && *a == *b) {
        bool has_line = *a == ':';
        a++, b++;
        while (has_line && isdigit((unsigned char)*a))
            a++;
        while (has_line && isdigit((unsigned char)*b))
            b++;
    }
    return *a == *b;
}

static const struct bad_access_note *first_own_error(const struct comparison *self, unsigned side)
{
    vector_each(own, &self->runs[side].memory_errors) {
        bool is_shared = false;
        vector_each(other, &self->runs[!side].memory_errors)
            is_shared |= are_alike(own->text, other->text);
        if (!is_shared)
            return own;
    }
    return NULL;
}

void check_memory_errors(struct comparison *self)
{
    for (unsigned side = 2; side--;) {
        const struct bad_access_note *note = first_own_error(self, side);
        if (!note)
            continue;
        struct finding *finding = &self->result->findings[FINDING_MEMORY];
        *finding =
            (struct finding){ true, .kind = FINDING_MEMORY, .thread = note->thread, .side = side };
        finding->places[side] = note->place;
        utf8_add_printable(&finding->texts[side], note->text, strlen(note->text));
        return;
    }
}
