// The rules for one entry's text, fields and values. It has been decoded without a fault.
#pragma once
#include "reader/check/inspection.h"

// Finds what the lenient reader accepts in a parsed entry, but CodeTracer does not.
void inspect_spelling(struct inspection *inspection, const struct json_entry *entry);

// NULL, or what is wrong with the JSON text's encoding at *offset.
const char *encoding_fault(const char *text, size_t size, size_t *offset);
