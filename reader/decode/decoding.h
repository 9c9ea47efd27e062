// The state for decoding the trees of a trace. The first fault is kept in `fault`; from then on
// results are harmless stand-ins, or NULL, so that callers need to look only once.
#pragma once
#include "base/vector.h"
#include "model/value.h"
#include "reader/json/tree.h"

enum { LAST_TYPE_KIND = 33 };

// Beside enum value_kind, inside the reader only: what the place `address` holds.
enum { VALUE_CELL = UINT8_MAX };

enum skipped { SKIPPED_EVENT, SKIPPED_IO, SKIPPED_TYPE, SKIPPED_VALUE, SKIPPED_NESTING };

struct decoding {
    struct catalog *catalog;
    const char *workdir;
    VECTOR(const struct source_file *) files;
    VECTOR(const struct function *) functions;
    VECTOR(const struct name *) names;
    VECTOR(const struct type *) types;
    struct map promised_types; // by id: named by another type, and not yet defined
    struct text_map made_up_types;

    struct arena *arena; // where values and texts go
    bool met_cell;       // set when a VALUE_CELL is made
    struct error *fault;
    unsigned skipped_kinds;   // a bit for each enum skipped that has occurred
    struct buffer first_skip; // says what, when one occurs for the first time
};

void decoding_free(struct decoding *decoding);

__attribute__((cold, format(printf, 2, 3))) void decoding_fail(struct decoding *decoding,
                                                               const char *format, ...);
__attribute__((cold, format(printf, 3, 4))) void
decoding_skip(struct decoding *decoding, enum skipped kind, const char *format, ...);

// For "%.*s": as much of a trace's text as a message should quote.
#define QUOTED(text, size) (int)((size) < 60 ? (size) : 60), (text)

// `node` if it is of that kind, and otherwise an empty one that is. `what` names it in the fault.
__attribute__((returns_nonnull)) const struct json_node *decode_as(struct decoding *decoding,
                                                                   const struct json_node *node,
                                                                   enum node_kind kind,
                                                                   const char *what);
uint64_t decode_number(struct decoding *decoding, const struct json_node *node, const char *what);

static inline const struct json_node *member_as(struct decoding *decoding,
                                                const struct json_node *object, const char *key,
                                                enum node_kind kind)
{
    const struct json_node *member = node_member(object, key);
    return member && member->kind == kind ? member : decode_as(decoding, member, kind, key);
}

static inline uint64_t member_number(struct decoding *decoding, const struct json_node *object,
                                     const char *key)
{
    return decode_number(decoding, node_member(object, key), key);
}

// 0 if it is missing or no number: another recorder may give the names of our fields to its own.
uint64_t member_number_or_zero(const struct json_node *object, const char *key);
uint32_t member_line(struct decoding *decoding, const struct json_node *object);

// A terminated copy, with a NUL inside spelt out.
char *decode_text(struct arena *arena, const struct json_node *string);
