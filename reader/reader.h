// Turns a stored trace back into its events: from its log if it has one, else from trace.json. That
// may be compressed, cut off, hostile, or the work of another CodeTracer recorder.
//
// Events keep every promise of model/event.h. The made-up calls (<toplevel>, <thread N>) and the
// returns that only close them yield no events, and a crash that was moved to the end of the file
// comes as an EVENT_IO of its own thread. Variables have their addresses wherever the trace has
// them, and slots and versions that a sink can rely on: an equal version means an equal value.
//
// The folder's layers, each of which uses only those before it: folder/, the files of a trace;
// json/, from bytes to a tree for each element; decode/, from those to the model's terms; events/,
// which puts events together from them; and then this module, and check/.
#pragma once
#include "model/run_facts.h"
#include "model/sink.h"
#include "model/source_text.h"
#include "run/run.h"

struct trace_reader;

struct reader_options {
    struct catalog *catalog;   // must outlive the reader
    bool in_true_order;        // interleave the threads, rather than one after another
    bool log_in_true_order;    // likewise, but only if the trace has a log
    bool without_values;       // steps, calls and returns come without any, which is faster
    struct limit_choice shown; // only for a log
    // Gets one line if the trace is cut off or holds something that is skipped.
    void (*warn)(void *context, const char *message);
    void *warn_context;
};

// `path` is a trace's folder, or its log, trace.json or trace.json.zst.
MUST_USE struct error *reader_open(const char *path, const struct reader_options *options,
                                   struct trace_reader **ret);
void reader_close(struct trace_reader *reader);

// Sets *event, which is valid until the next call, or to NULL at the end. A failure names the file,
// the byte offset and the cause.
MUST_USE struct error *reader_next(struct trace_reader *reader, const struct event **event);

// Hands the sink all further events, or as many as it takes. Does not finish it.
MUST_USE struct error *reader_emit_all(struct trace_reader *reader, struct sink *sink);

// NULL unless the trace is read from its log. Whoever moves the run must not mix that with the
// above.
struct run *reader_run(const struct trace_reader *reader);

const char *reader_folder(const struct trace_reader *reader);
const struct run_facts *reader_facts(const struct trace_reader *reader);

// From the trace's own copies alone, never through `..` or a link.
struct source_text reader_sources(struct trace_reader *reader);

// Adds the whole of the trace's copy of a source to `out`. Returns false if it has none.
struct buffer;
bool reader_source_bytes(struct trace_reader *reader, const char *path, struct buffer *out);
