#pragma once
#include "base/buffer.h"

#include <stdbool.h>
#include <stddef.h>

void base64_add(struct buffer *out, const void *bytes, size_t size);

// `out` needs room for `letters` bytes. The padding may be missing. Returns false for other text.
bool base64_decode(const char *text, size_t letters, char *out, size_t *size);
