// What is logged of memory between its events. Each takes effect with the next event. Before
// the first step, and once the log is not open, they do nothing.
#pragma once
#include "log/loose_facts.h"
#include "log/writer.h"

// This one counts before the first step too.
void log_note_way(struct log_writer *writer, struct log_way way);

// Code has run in the thread whose writes are not known.
void log_note_unseen(struct log_writer *writer, uint32_t thread);

// The next writes are by this line, as the `maker` of a region names one, and not by that of their
// thread's latest step. That holds until it is 0.
void log_note_writer(struct log_writer *writer, uint32_t line);

// A log that holds only what its steps show keeps just the address and the size, as it does of a
// write that has no bytes. Eight bytes can be read at `bytes`, even if there are fewer.
void log_note_write(struct log_writer *writer, uint32_t thread, const struct memory_read *write);

// Bytes that no line is to be blamed for.
void log_note_bytes(struct log_writer *writer, uint32_t thread, const struct memory_read *bytes);

// See loose_compare().
uint64_t log_note_page(struct log_writer *writer, uint32_t thread, const struct scanned_page *page);

void log_forget(struct log_writer *writer, uint32_t thread, uint64_t start, uint64_t end);
void log_note_range(struct log_writer *writer, struct special_range range);

// The allocator has made or freed this block.
void log_note_block(struct log_writer *writer, uint32_t thread, const struct region_answer *block);

// See region_facts_set() and region_facts_clear().
void log_set_region(struct log_writer *writer, uint32_t thread, const struct region_answer *region,
                    bool has_end);
void log_clear_regions(struct log_writer *writer, uint32_t thread, uint64_t start, uint64_t end);

// The address of a function, or of a vtable, has turned up in memory.
void log_note_function(struct log_writer *writer, uint64_t address);
void log_note_vtable(struct log_writer *writer, uint64_t vtable, struct shape *type);

// What the log knows so far.
const struct mirror *log_mirror(const struct log_writer *writer);

// NULL if it knows no byte of that page.
const struct page_bytes *log_page(struct log_writer *writer, uint64_t address);
