// Reads a log as it is written, and hands a sink its events with their values. So what is streamed
// during a recording is just what a reader of the log gets afterwards.
#pragma once
#include "log/head.h"
#include "model/sink.h"

struct live_run;

// The catalog and the sink are borrowed.
struct live_run *live_run_create(const struct log_head *head, struct catalog *catalog,
                                 struct sink *sink);
void live_run_destroy(struct live_run *live);

// The `take` of a log_listener. Once the sink has refused an event, it gets no more.
void live_run_take(void *context, struct cursor schema, struct cursor operations);
