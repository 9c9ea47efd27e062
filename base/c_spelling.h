// Spells the way into a variable as C does: a[2], s.field, p->next, *p, (*p)[1]. Each function
// makes the path that is all of the buffer one hop longer.
#pragma once
#include "base/buffer.h"

#include <stdint.h>

void c_spell_target(struct buffer *path);
void c_spell_member(struct buffer *path, const char *name);

// NULL is an index that is not known.
void c_spell_index(struct buffer *path, const int64_t *index);
