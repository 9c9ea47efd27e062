// Writes the log of one process: its events in their true order, and what is new of its memory.
#pragma once
#include "base/error.h"
#include "log/options.h"
#include "log/range_list.h"
#include "model/event.h"

struct log_writer;

struct log_writer *log_writer_create(const struct log_options *options);
void log_writer_destroy(struct log_writer *writer);

const struct log_totals *log_totals(const struct log_writer *writer);

// Threads are known by a key: any number but 0 that no other thread of the log has had. A thread
// starts with a call. Once the log is not open, these add nothing.

struct log_visit {
    uint32_t thread;
    const struct log_site *site;
    bool is_marked;         // a step is repeated; a return is abandoned
    uint64_t frame_address; // 0 if it is not known
    bool has_fixed_places;  // at each such visit of the site they are the same, from the frame
};

// Whether a visit with fixed places can do without its observation.
bool log_knows_places(const struct log_writer *writer, const struct log_site *site);

// NULL until the log has had a visit of the site.
struct defined_site *log_defined_site(const struct log_writer *writer, const struct log_site *site);

// `seen` has a place for each variable of the site. Its list of reads is used up.
void log_add_visit(struct log_writer *writer, const struct log_visit *visit,
                   struct observation *seen);
// The same for an event that is due by log_expects() of quick.h.
void log_add_expected(struct log_writer *writer, struct defined_site *site, uint64_t frame_address,
                      struct observation *seen);
void log_add_io(struct log_writer *writer, uint32_t thread, const struct io_event *io);
// See model/thrown.h.
void log_note_throw(struct log_writer *writer, uint32_t key, const char *type, const char *text);
void log_add_thread_end(struct log_writer *writer, uint32_t key);

// These take effect with the next event.
void log_note_mappings(struct log_writer *writer, const range_list *mappings);
void log_note_stale(struct log_writer *writer, const range_list *stale); // see OP_STALE
void log_note_code_change(struct log_writer *writer, bool is_exec);

// The listener wants no more.
void log_stop_listening(struct log_writer *writer);

// Stores the events that the store does not have yet.
void log_flush(struct log_writer *writer);

// Stores the rest, and the index. Returns the failure that ended the log, if one did.
MUST_USE struct error *log_finish(struct log_writer *writer);
