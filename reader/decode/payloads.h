// What each kind of entry holds.
#pragma once
#include "reader/decode/decoding.h"
#include "reader/decode/entry.h"

// Fills in the entry from its tree.
void entry_decode(struct decoding *decoding, struct json_entry *entry);
