#include "tests/unit/record/told_feed.h"

void told_feed_open(struct told_feed *told, const struct log_sites *sites,
                    struct feed_options options, struct catalog *catalog, struct sink *sink)
{
    options.log.head.limits = sites->plan->shapes.limits;
    *told = (struct told_feed){ .sites = *sites,
                                .live = live_run_create(&options.log.head, catalog, sink) };
    options.sites = &told->sites;
    options.log.listener = (struct log_listener){ live_run_hear, told->live };
    told->feed = feed_create(&options);
}

void told_feed_close(struct told_feed *told)
{
    feed_destroy(told->feed);
    live_run_destroy(told->live);
    log_sites_free(&told->sites);
}
