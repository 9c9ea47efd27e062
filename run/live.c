#include "run/live.h"

#include "base/alloc.h"
#include "run/variables.h"

struct live_run {
    struct sink *sink;
    struct schema schema;
    struct replay replay;
    struct variables variables;
    bool is_over;
};

// Sinks know values by their versions, and several of these may feed one.
static uint64_t version;

struct live_run *live_run_create(const struct log_head *head, struct catalog *catalog,
                                 struct sink *sink)
{
    struct live_run *live = NEW(struct live_run);
    live->sink = sink;
    schema_init(&live->schema, catalog);
    live->replay = (struct replay){ &live->schema, .forgets = head->forgets };
    variables_init(&live->variables, &live->replay, head, head->limits, &version);
    replay_restart(&live->replay, 0, 0);
    return live;
}

void live_run_destroy(struct live_run *live)
{
    if (!live)
        return;
    variables_free(&live->variables);
    replay_free(&live->replay);
    schema_free(&live->schema);
    free(live);
}

void live_run_take(void *context, struct cursor schema, struct cursor operations)
{
    struct live_run *live = context;
    live->is_over |= cursor_left(&schema) && !schema_take(&live->schema, schema);
    live->replay.operations = operations;
    while (!live->is_over && replay_next(&live->replay)) {
        struct event event = live->replay.event;
        variables_move_on(&live->variables);
        variables_fill(&live->variables, &event);
        live->is_over = !sink_emit(live->sink, &event);
    }
    live->is_over |= live->replay.operations.has_failed;
}
