#include "query/why/chain_text.h"

#include "base/utf8.h"

static const struct {
    const char *name, *words, *before_operands;
} SOURCES[] = {
    [SOURCE_COPY] = { "copy", .words = "" },
    [SOURCE_CONSTANT] = { "constant", .words = "a constant" },
    [SOURCE_COMPUTED] = { "computed", "computed", " from " },
    [SOURCE_INPUT] = { "input", .words = "input, read by " },
    [SOURCE_LIBRARY] = { "library", "from ", ", with " },
    [SOURCE_UNPROVEN] = { "unproven", "its source cannot be proved", "; the line has " },
    [SOURCE_UNSET] = { "unset", .words = "nothing has written it" },
    [SOURCE_INITIAL] = { "initial",
                         .words = "it has been so ever since the recording first saw it" },
    [SOURCE_UNSEEN] = { "unseen", .words = "its write was not seen" },
    [SOURCE_UNPLACED] = { "unseen",
                          .words = "its elements have no addresses; try `ctrace history`" },
    [SOURCE_THREADS] = { "threads", .words = "another thread or process may have done this" },
    [SOURCE_CUT] = { "cut", .words = "a copy; `ctrace why` at this step goes on" },
};

const char *link_source_name(enum link_source source)
{
    return SOURCES[source].name;
}

static void add_name(struct buffer *out, const char *before, const char *name)
{
    buffer_add_string(out, before);
    utf8_add_printable(out, name, strlen(name));
}

void link_add_source(struct buffer *out, const struct chain_link *link)
{
    buffer_add_string(out, SOURCES[link->source].words);
    if (link->source == SOURCE_INPUT || link->source == SOURCE_LIBRARY)
        add_name(out, "", link->callee);
    vector_each(operand, &link->operands) {
        const char *before = SOURCES[link->source].before_operands;
        add_name(out, operand == link->operands.items && before ? before : ", ", operand->name);
        buffer_format(out, " = %s", operand->value);
    }
}

void link_add_text(struct buffer *out, const struct chain_link *link)
{
    AUTO_BUFFER struct buffer note = { 0 };
    if (link->kind == LINK_PASSED)
        add_name(&note, "passed to ", link->passed_to);
    if (link->kind == LINK_IN_CALL || link->kind == LINK_MADE)
        buffer_add_string(&note,
                          link->kind == LINK_MADE ? "its block was made here" : "during this call");
    buffer_add_string(&note, note.size && link->source != SOURCE_COPY ? "; " : "");
    link_add_source(&note, link);
    add_name(out, "", link->object.name);
    buffer_format(out, note.size ? " = %s  (%s)" : " = %s", link->object.value,
                  buffer_string(&note));
}
