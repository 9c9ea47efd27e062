// Where blocks end in the source. gcc moves code past the statements that it belongs to, so a
// block's addresses do not tell which statements lie in it.
#pragma once
#include "dwarf/data/function_body.h"

// Sets `last_line` in all scopes of the body.
void find_block_lines(struct function_body *body);
