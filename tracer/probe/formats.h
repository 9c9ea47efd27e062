// What printf() and scanf() do through their further arguments.
#pragma once
#include "tracer/probe/capture_state.h"

// Each adds spans, and returns false if the call may have written more than those. `number` is that
// of the format among the arguments.
bool format_add_printed_spans(struct capture *capture, unsigned number, bool has_list);
bool format_add_scanned_spans(struct capture *capture, unsigned number);

// The count of bytes before the NUL, or `most`.
uint64_t text_length(const struct capture *capture, uint64_t address, uint64_t most);
