// Finds a scope's children by address or by line. Each site looks for its blocks, and generated
// code may have thousands of them side by side.
#pragma once
#include "base/arena.h"
#include "dwarf/data/function_body.h"

// Sets the scope's `child_index`, once its children are read.
void child_index_make(struct arena *arena, struct debug_scope *scope);

// The children from `first` up to, and without, `end`.
struct child_span {
    size_t first, end;
};

// No child outside this span holds or touches the address.
struct child_span debug_scope_children_near(const struct debug_scope *scope, uint64_t address);

// The line of the block's first declaration; 0 for an inlined call, or if that is not in `path`.
uint32_t debug_scope_first_line(const struct debug_scope *block, const char *path);

// The highest first line of a child that is below `line`, or 0.
uint32_t debug_scope_latest_line(const struct debug_scope *scope, const char *path, uint32_t line);

// The span, widened to all blocks whose first line is 0 or lies between `from` and `to`.
struct child_span debug_scope_add_lines(const struct debug_scope *scope, struct child_span span,
                                        const char *path, uint32_t from, uint32_t to);

// The innermost inlined call below `scope` that holds the address, or NULL.
const struct debug_scope *debug_scope_inlined_at(const struct debug_scope *scope, uint64_t address);
