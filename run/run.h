// A recorded run: the one reader of a log, and the one model of its memory. It stands at one event,
// and can go to any step at once. It needs neither the program nor the machine that ran it.
//
// Events come in their true order, and keep every promise of model/event.h.
#pragma once
#include "run/variables.h"

struct run;

// How much of a value is shown. What is not set is as in the recording.
struct limit_choice {
    bool has_depth, has_elements, has_text;
    struct value_limits limits;
};

struct run_options {
    struct catalog *catalog; // must outlive the run
    struct limit_choice shown;
    bool skips_memory; // nothing will ask for values or bytes, which is faster
};

// The run stands before its first step. *damaged_at, if it is wanted, is the byte of a failure, or
// 0.
MUST_USE struct error *run_open(const struct log_input *input, const struct run_options *options,
                                struct run **ret, uint64_t *damaged_at);
void run_close(struct run *run);

const struct log_file *run_file(const struct run *run);
const struct schema *run_schema(const struct run *run);
uint64_t run_step_count(const struct run *run);
uint32_t run_thread_count(const struct run *run);

// Takes the next event, without its values, and sets *event to it, or to NULL at the end. It also
// fails if a value of the event before could not be read.
MUST_USE struct error *run_next(struct run *run, const struct event **event);

// Goes to just before the step, or to the end if there is no such step.
MUST_USE struct error *run_seek(struct run *run, uint64_t step);

// Makes the step, which must exist, the latest event.
MUST_USE struct error *run_go_to(struct run *run, uint64_t step);

// Where the run stands: the open calls, and of the latest visit its site, places and changes.
const struct replay *run_state(const struct run *run);

// Sets the listener for each change of memory, or none for NULL.
void run_listen(struct run *run, struct memory_listener *listener);

// For single values of the latest visit, and for what is certain at it.
struct variables *run_variables(struct run *run);

// The latest event with its values, valid until the next.
const struct event *run_event_with_values(struct run *run);

// Memory as of the latest event. Returns whether all of it was ever seen; the rest reads as 0.
bool run_read(struct run *run, uint64_t address, void *out, uint64_t size);

// The eight bytes there, likewise.
uint64_t run_word(struct run *run, uint64_t address);

// The block or variable that the address lies in, as far as that is known. Else NULL.
const struct region_fact *run_region(struct run *run, uint64_t address);

// Sets *ret to a second reader of the same log, whose latest event is that step. It belongs to the
// first, which it leaves where it is. Going forward with it is cheaper than going back.
MUST_USE struct error *run_recall(struct run *run, uint64_t step, struct run **ret);

// Lets the run leap over whole chunks, for as long as `holds` is true of the calls at their starts.
// Once false, that must stay so. It does not move if that would gain little.
MUST_USE struct error *
run_leap(struct run *run, bool (*holds)(void *context, const struct stacks *stacks), void *context);

// Another reader of the same log, which must be closed before the first.
struct run *run_open_another(struct run *run, bool skips_memory);

// From now on, each reader of this log calls `progress` when it turns to a chunk.
void run_report_progress(struct run *run, void (*progress)(uint64_t step, uint64_t step_count));

// Once it holds more pages than that, it drops them at the next chunk, with the changes that no
// visit has reported yet.
void run_limit_pages(struct run *run, size_t count);

// The chunks of steps are what a search can pass over. This is the first that has the step, or else
// the last.
size_t run_chunk_of(const struct run *run, uint64_t step);
size_t run_present_chunk(const struct run *run);

// Goes to just before its first event.
MUST_USE struct error *run_seek_chunk(struct run *run, size_t chunk);

// Whether it may visit a site whose entry in `sites` is set, or has any of these CHUNK_HAS flags.
// `sites` may be NULL.
bool run_chunk_has(const struct run *run, size_t chunk, const bool *sites, unsigned contents);

// Sets *changes unless the chunk is sure to leave these bytes alone.
MUST_USE struct error *run_chunk_changes(struct run *run, size_t chunk, struct readable_range range,
                                         bool *changes);

// Gives the contents of the log's CHUNK_LINES, or leaves `out` empty if it has none.
MUST_USE struct error *run_read_lines(struct run *run, struct buffer *out);

// Reads the chunks that only a seek would. Fails if one is damaged.
MUST_USE struct error *run_verify_chunks(struct run *run);
