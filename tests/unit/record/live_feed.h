// A feed whose log is stored nowhere, and is read back to a sink as it is written.
#pragma once
#include "run/live.h"
#include "tracer/record/feed/feed.h"

// It must not move while it is open.
struct live_feed {
    struct feed *feed;
    struct log_sites sites;
    struct live_run *live;
};

// This fills in the `sites` of the options, and the listener of their log.
void live_feed_open(struct live_feed *self, const struct log_sites *sites,
                    struct feed_options options, struct catalog *catalog, struct sink *sink);
void live_feed_close(struct live_feed *self);
