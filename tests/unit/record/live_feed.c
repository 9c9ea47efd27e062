#include "tests/unit/record/live_feed.h"

void live_feed_open(struct live_feed *self, const struct log_sites *sites,
                    struct feed_options options, struct catalog *catalog, struct sink *sink)
{
    options.log.head.limits = sites->plan->shapes.limits;
    *self = (struct live_feed){ .sites = *sites,
                                .live = live_run_create(&options.log.head, catalog, sink) };
    options.sites = &self->sites;
    options.log.listener = (struct log_listener){ live_run_take, self->live };
    self->feed = feed_create(&options);
}

void live_feed_close(struct live_feed *self)
{
    feed_destroy(self->feed);
    live_run_destroy(self->live);
    log_sites_free(&self->sites);
}
