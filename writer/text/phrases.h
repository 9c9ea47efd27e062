// The parts of events as words that are safe on a terminal.
#pragma once
#include "base/buffer.h"
#include "model/value_changes.h"
#include "writer/text/text_sinks.h"

// As parameters of the terminal's SGR sequence.
#define PAINT_BOLD "1"
#define PAINT_FAINT "2"
#define PAINT_RED "1;31"
#define PAINT_GREEN "32"
#define PAINT_YELLOW "33"
#define PAINT_BLUE "1;34"
#define PAINT_MAGENTA "1;35"
#define PAINT_CYAN "36"
#define PAINT_PLAIN "0"

// What follows has this paint, if there is colour.
void phrase_paint(struct buffer *out, const struct text_options *options, const char *paint);

void phrase_name(struct buffer *out, const char *name);

// Right-aligned in `width` cells, with `filler` in front. Returns how many cells it took.
size_t phrase_number(struct buffer *out, uint64_t number, size_t width, char filler);
void phrase_spaces(struct buffer *out, size_t count);

// With tabs as spaces, and without space at the end.
void phrase_source(struct buffer *out, struct source_line line);

// demo.c:5   int size = b->w * b->h;
void phrase_step(struct buffer *out, const struct text_options *options,
                 const struct step_event *step);

// area(b = &{w: 3, h: 4}). `out` holds the row so far, and the arguments share the rest of its
// width, but for `spared` bytes.
void phrase_call(struct buffer *out, const struct text_options *options,
                 const struct call_event *call, size_t spared);

// b->h = 5
void phrase_change(struct buffer *out, const struct text_options *options,
                   const struct value_change *change);

// " = 12" in the rest of the row, or nothing for NULL.
void phrase_result(struct buffer *out, const struct text_options *options,
                   const struct value *value);

// " = 12"
void phrase_equals(struct buffer *out, const struct text_options *options,
                   const struct value *value);

// stdout "lid 12\n"
void phrase_io(struct buffer *out, const struct text_options *options, const struct io_event *io);

// write, read, open, socket, memory or error
const char *phrase_io_verb(const struct io_event *io);

// JSON lets DEL and the C1 controls stand as they are, but a terminal obeys them. Escapes them.
void phrase_escape_controls(struct buffer *json);
