#include "tracer/record/moment.h"

#include "base/alloc.h"

size_t kept_moment_size(const struct moment *moment)
{
    size_t bytes = moment->values ? moment->values->size : 0;
    if (moment->kind == EVENT_IO)
        bytes = moment->io->size + strlen(moment->io->label) + 1;
    return sizeof(struct kept_moment) + RECORD_PADDED(bytes);
}

struct kept_moment *moment_keep(const struct moment *moment, void *memory)
{
    struct kept_moment *kept = memory;
    kept->moment = *moment;
    if (moment->kind == EVENT_IO) {
        char *content = (char *)kept->bytes;
        kept->io = *moment->io;
        kept->io.content = memcpy(content, moment->io->content, moment->io->size);
        kept->io.label =
            memcpy(content + kept->io.size, moment->io->label, strlen(moment->io->label) + 1);
        kept->moment.io = &kept->io;
    } else if (moment->values) {
        kept->values = *moment->values;
        kept->values.variables = memcpy(kept->bytes, moment->values->variables, kept->values.size);
        kept->moment.values = &kept->values;
    }
    return kept;
}

struct kept_moment *moment_copy(const struct moment *moment)
{
    return moment_keep(moment, alloc_resize(NULL, kept_moment_size(moment)));
}
