// A feed whose log is stored nowhere, and is read back to a sink as it is written.
#pragma once
#include "run/live.h"
#include "tracer/record/feed.h"

// It must not move while it is open.
struct told_feed {
    struct feed *feed;
    struct log_sites sites;
    struct live_run *live;
};

// This fills in the `sites` of the options, and the listener of their log.
void told_feed_open(struct told_feed *told, const struct log_sites *sites,
                    struct feed_options options, struct catalog *catalog, struct sink *sink);
void told_feed_close(struct told_feed *told);
