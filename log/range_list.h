// Sets of addresses: the memory that a process can read, or that a step has seen.
#pragma once
#include "base/vector.h"
#include "log/codec.h"
#include "values/walk/ranges.h"

// Sorted, and none touches the next.
typedef VECTOR(struct readable_range) range_list;

// How many bytes from the address on lie in one of the ranges.
uint64_t ranges_extent(const range_list *list, uint64_t address);

// Sorts ranges of any kind, and joins those that touch.
void ranges_tidy(range_list *list);

// Whether any of [start, end) lies in one of these tidy ranges.
bool ranges_overlap(const range_list *list, uint64_t start, uint64_t end);

void ranges_put(struct buffer *out, const range_list *list);

// Replaces what the list holds.
void ranges_take(struct cursor *cursor, range_list *list);
