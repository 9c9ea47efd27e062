// A trace as one web page, which needs no server and no network.
#pragma once
#include "writer/export/export.h"
#include "writer/export/page/contents.h"

// A browser must hold all of it at once.
enum { HTML_MOST_STEPS = 3000000, HTML_MOST_BYTES = 256 << 20, HTML_MOST_TRACE_GIGABYTES = 2 };

// Refuses at once a whole trace that would take long to be found too large.
MUST_USE struct error *html_check_size(uint64_t trace_bytes);

struct html_options {
    struct page_sources sources;
    const char *signal; // the name of that which ended the run, if one did
    bool has_log;
    uint32_t depth; // of the pointers that a value's text follows
};

// finish() fails, naming the filters, if the trace is beyond those limits.
struct sink *html_create(const struct export_context *context, const struct html_options *options);

// The listener must get the objects of each step before the sink gets the step.
struct object_listener *html_listener(struct sink *html);

// Returns how many steps the sink had taken when it reached those limits, or 0 if it has not.
uint64_t html_fitting_steps(const struct sink *html);
