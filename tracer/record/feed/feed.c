#include "tracer/record/feed/feed.h"

#include "base/alloc.h"
#include "base/inline.h"
#include "log/quick.h"
#include "log/tail.h"
#include "model/value_copy.h"
#include "run/excerpt.h"
#include "run/live.h"
#include "tracer/plan/tables/lean_sites.h"
#include "tracer/plan/variables/unset.h"
#include "tracer/record/feed/stale_memory.h"

// Short chunks let `last` drop steps soon, and each costs a fresh copy of what its steps show.
enum { TAIL_CHUNK_SIZE = 256 << 10 };

// What the log has made of one site of the plan. Each is NULL until it has had such a visit.
struct logged_site {
    struct defined_site *own;  // a step on the site's own line, or a return
    struct defined_site *call; // of the function or the inlined call that the site is in
};

struct feed {
    struct feed_options options;
    struct log_writer *log; // NULL once it is finished
    const struct log_totals *log_totals;
    struct chunk_store *tail;  // for `last`
    struct feed_totals totals; // once it is finished
    struct tracker *tracker;
    struct observation observation;
    range_list mappings;
    struct stale_memory stale;
    struct last_step last_step;
    uint32_t latest_thread;
    VECTOR(uint32_t) thread_keys;      // the engine's, from thread 1 on
    VECTOR(struct logged_site) logged; // by the number of the plan's site
};

static const struct log_site *ending_site(void *context, uint32_t number)
{
    return log_sites_ending(((struct feed *)context)->options.sites, number);
}

static const char *function_name(void *context, uint64_t address)
{
    const struct function_namer *namer = &((struct feed *)context)->options.namer;
    return namer->name ? namer->name(namer->context, address) : NULL;
}

static uint64_t thread_id(void *context, uint32_t thread)
{
    const struct feed *feed = context;
    const struct function_namer *namer = &feed->options.namer;
    uint32_t key = thread - 1 < feed->thread_keys.count ? feed->thread_keys.items[thread - 1] : 0;
    return namer->thread_id ? namer->thread_id(namer->context, key) : 0;
}

uint32_t feed_add_thread(struct feed *feed, uint32_t key)
{
    vector_push(&feed->thread_keys, key);
    return (uint32_t)feed->thread_keys.count;
}

struct feed *feed_create(const struct feed_options *options)
{
    struct feed *feed = NEW(struct feed);
    struct shapes *shapes = &options->sites->plan->shapes;
    feed->options = *options;
    feed->options.log.source =
        (struct log_source){ shapes, ending_site, function_name, feed, thread_id };
    feed->options.log.head.limits = shapes->limits;
    feed->observation = (struct observation){ shapes, .is_near = options->log.head.is_near };
    struct log_options log = feed->options.log;
    if (options->last) {
        log =
            (struct log_options){ log.head, log.source, feed->tail = tail_create(options->last),
                                  .chunk_size = log.chunk_size ? log.chunk_size : TAIL_CHUNK_SIZE };
        log.head.forgets = true;
    }
    feed->log = log_writer_create(&log);
    feed->log_totals = log_totals(feed->log);
    feed->options.memory.plan = options->sites->plan;
    feed->options.memory.keeps_no_writes = options->last;
    feed->options.memory.wants_whole &= !options->last && !options->log.head.is_near;
    const struct feed *parent = options->parent;
    if (parent && parent->log && !feed_is_open(parent)) // it has stopped following the heap
        tracker_set_log(parent->tracker, NULL);
    feed->tracker = tracker_create(&feed->options.memory, parent ? parent->tracker : NULL);
    tracker_set_log(feed->tracker, feed->log);
    return feed;
}

static void free_log(struct feed *feed)
{
    tracker_set_log(feed->tracker, NULL);
    log_writer_destroy(feed->log);
    tail_destroy(feed->tail);
    vector_free(&feed->logged);
    feed->log = NULL;
    feed->tail = NULL;
}

void feed_destroy(struct feed *feed)
{
    free_log(feed);
    tracker_destroy(feed->tracker);
    observation_free(&feed->observation);
    vector_free(&feed->mappings);
    stale_memory_free(&feed->stale);
    vector_free(&feed->thread_keys);
    free(feed);
}

bool feed_is_open(const struct feed *feed)
{
    return feed->log && feed->log_totals->state == LOG_OPEN;
}

struct tracker *feed_tracker(const struct feed *feed)
{
    return feed->tracker;
}

struct feed_totals feed_totals(const struct feed *feed)
{
    const struct log_totals *log = feed->log_totals;
    if (!feed->log)
        return feed->totals;
    return (struct feed_totals){ log->state, log->steps, 0, feed->tail ? 0 : log->steps,
                                 feed->tail ? 0 : log->bytes };
}

struct last_step feed_last_step(const struct feed *feed)
{
    return feed->last_step;
}

uint32_t feed_latest_thread(const struct feed *feed)
{
    return feed->latest_thread;
}

struct log_writer *feed_log(const struct feed *feed)
{
    return feed->log;
}

static enum place_state unset_state_of(const struct site *site,
                                       const struct variable_plan *variable)
{
    return site->function->unset->with_garbage & variable->unset_bit ? PLACE_GARBAGE : PLACE_UNSET;
}

// For a lean snapshot without values. Fails unless its variables lie at fixed places.
static bool observe_fixed(struct feed *feed, const struct snapshot *snapshot, bool only_arguments)
{
    const struct site *site = snapshot->site;
    const struct table_site *table = table_get(&feed->options.sites->plan->tables, site->table);
    for (uint32_t i = 0; table->is_fixed && i < site->variable_count; i++)
        if (!only_arguments || site->variables[i]->spec.is_argument)
            observation_add_place(&feed->observation,
                                  lean_fixed_place(table,
                                                   table_get(&feed->options.sites->plan->tables,
                                                             site->variables[i]->table),
                                                   snapshot->cfa));
    return table->is_fixed;
}

// The whole way knows of each byte whether it is unset, so it needs no state for the variable.
static inline void observe(struct feed *feed, const struct snapshot *snapshot, bool only_arguments,
                           bool is_whole)
{
    struct observation *seen = &feed->observation;
    const struct site *site = snapshot ? snapshot->site : NULL;
    observation_begin(seen, site ? site->variable_count : 0);
    if (!site)
        return;
    seen->is_partial = snapshot->is_lean;
    if (snapshot->is_lean && !snapshot->size && observe_fixed(feed, snapshot, only_arguments))
        return;
    if (!site->variable_count)
        return;
    const uint8_t *at = snapshot->variables, *end = at + snapshot->size;
    const uint64_t unset = is_whole ? 0 : snapshot->unset;
    for (const struct variable_plan *const *each = site->variables, *const *last =
                                                                        each + site->variable_count;
         each < last; each++) {
        const struct variable_plan *variable = *each;
        if (only_arguments && !variable->spec.is_argument)
            at = observation_skip(at, end);
        else if (unset & variable->unset_bit)
            at = observation_add(seen, &variable->spec, unset_state_of(site, variable), at, end);
        else
            at = observation_add_present(seen, &variable->spec, at, end);
    }
}

static const struct log_site *add_visit(struct feed *feed, struct log_writer *log,
                                        const struct raw_event *event, bool is_whole)
{
    const struct snapshot *values = event->values && event->values->site ? event->values : NULL;
    struct log_visit visit = { event->thread,
                               log_sites_find(feed->options.sites, event, feed->options.number),
                               event->repeated || event->abandoned,
                               event->values ? event->values->cfa : 0,
                               is_whole && values && values->is_lean && !values->size };
    if (is_whole && (!values || (visit.has_fixed_places && log_knows_places(log, visit.site)))) {
        log_add_visit(log, &visit, NULL);
        return visit.site;
    }
    observe(feed, values, event->kind == EVENT_CALL, is_whole);
    if (is_whole)
        tracker_trim(feed->tracker, event->thread, values, &feed->observation);
    log_add_visit(log, &visit, &feed->observation);
    return visit.site;
}

// Whether the event is what a `struct logged_site` has for the site of its values.
static bool is_usual(const struct raw_event *event)
{
    const struct site *site = event->values->site;
    if (event->kind == EVENT_CALL)
        return event->is_inlined ? event->inlined == site->inlined
                                 : event->function == site->function && !site->inlined;
    return event->kind == EVENT_STEP ? event->place == site && !(site->flags & SITE_RETURNS)
                                     : site->flags & SITE_RETURNS;
}

static void add_and_remember(struct feed *feed, const struct raw_event *event)
{
    const struct log_site *site =
        add_visit(feed, feed->log, event, tracker_is_whole(feed->tracker));
    if (!event->values || !event->values->site || !event->values->site->table || !is_usual(event))
        return;
    struct logged_site *logged = vector_at(&feed->logged, event->values->site->number);
    *(event->kind == EVENT_CALL ? &logged->call : &logged->own) = log_defined_site(feed->log, site);
}

void feed_add(struct feed *feed, const struct raw_event *event)
{
    if (!feed_is_open(feed))
        return;
    if (event->kind == EVENT_IO)
        log_add_io(feed->log, event->thread, event->io);
    else if (event->kind == EVENT_THREAD_END)
        log_add_thread_end(feed->log, event->thread);
    else
        add_and_remember(feed, event);
    if (event->kind == EVENT_STEP || event->kind == EVENT_CALL)
        feed->latest_thread = event->thread;
    if (event->kind == EVENT_STEP && event->values &&
        event->values->site->flags & (SITE_STATEMENT | SITE_ARGUMENTS))
        feed->last_step =
            (struct last_step){ event->values->site, event->thread, feed->log_totals->steps - 1 };
}

static inline const struct logged_site *logged_site(const struct feed *feed,
                                                    const struct snapshot *snapshot)
{
    static const struct logged_site none;
    uint32_t number = snapshot->site->number;
    return number < feed->logged.count ? &feed->logged.items[number] : &none;
}

static NEVER_INLINE bool add_with_values(struct feed *feed, uint32_t thread,
                                         const struct snapshot *snapshot, struct defined_site *site)
{
    bool is_whole = tracker_is_whole(feed->tracker);
    if (!log_expects(feed->log, thread, site, snapshot->cfa))
        return false;
    observe(feed, snapshot, site->kind == VISIT_CALL, is_whole);
    if (is_whole)
        tracker_trim(feed->tracker, thread, snapshot, &feed->observation);
    // What the tracker has logged may have ended the chunk.
    if (is_whole && !log_expects(feed->log, thread, site, snapshot->cfa))
        return false;
    log_add_expected(feed->log, site, snapshot->cfa, &feed->observation);
    return true;
}

static ALWAYS_INLINE bool add_quickly(struct feed *feed, uint32_t thread,
                                      const struct snapshot *snapshot, bool is_call)
{
    const struct logged_site *logged = logged_site(feed, snapshot);
    struct defined_site *site = is_call ? logged->call : logged->own;
    if (!site)
        return false;
    if (snapshot->size)
        return add_with_values(feed, thread, snapshot, site);
    if (!snapshot->is_lean || !tracker_is_whole(feed->tracker))
        return false;
    return is_call ? log_quick_call(feed->log, thread, site, snapshot->cfa)
                   : log_quick_step(feed->log, thread, site, snapshot->cfa);
}

ALWAYS_INLINE bool feed_quick_step(struct feed *feed, uint32_t thread,
                                   const struct snapshot *snapshot)
{
    if (!add_quickly(feed, thread, snapshot, false))
        return false;
    feed->latest_thread = thread;
    feed->last_step = (struct last_step){ snapshot->site, thread, feed->log_totals->steps - 1 };
    return true;
}

ALWAYS_INLINE bool feed_quick_call(struct feed *feed, uint32_t thread,
                                   const struct snapshot *snapshot)
{
    if (!add_quickly(feed, thread, snapshot, true))
        return false;
    feed->latest_thread = thread;
    return true;
}

ALWAYS_INLINE bool feed_quick_return(struct feed *feed, uint32_t thread,
                                     const struct snapshot *snapshot)
{
    struct defined_site *site = logged_site(feed, snapshot)->own;
    bool is_whole = tracker_is_whole(feed->tracker);
    if (!site || snapshot->is_lean != is_whole)
        return false;
    if (!snapshot->site->variable_count)
        return log_quick_return(feed->log, thread, site, NULL);
    const struct variable_spec *result = &snapshot->site->variables[0]->spec;
    struct memory_read value;
    if (!record_is_plain(result, snapshot->variables, snapshot->variables + snapshot->size,
                         &value) ||
        value.address || value.size > sizeof(uint64_t) || !(is_whole || result->shape->is_number))
        return false;
    struct variable_place place = { 0, PLACE_PRESENT, (uint32_t)value.size, value.bytes };
    if (!result->shape->is_number)
        tracker_notice_place(feed->tracker, thread, result, &place);
    return log_quick_return(feed->log, thread, site, &place);
}

static NEVER_INLINE void note_stale(struct feed *feed, uint32_t thread,
                                    const struct snapshot *snapshot)
{
    if (snapshot)
        stale_memory_visit(&feed->stale, thread, snapshot);
    else
        stale_memory_leave(&feed->stale, thread);
    if (feed->log)
        log_note_stale(feed->log, &feed->stale.ranges);
}

ALWAYS_INLINE void feed_note_stale(struct feed *feed, uint32_t thread,
                                   const struct snapshot *snapshot)
{
    if (feed->stale.owed.count || (snapshot && snapshot->site->stale_count))
        note_stale(feed, thread, snapshot);
}

const struct plan *feed_plan(const struct feed *feed)
{
    return feed->options.sites->plan;
}

// The stack may grow into its range at any time.
void feed_note_mappings(struct feed *feed, const struct readable_ranges *ranges)
{
    feed->mappings.count = 0;
    for (uint64_t i = 0; i < ranges->count; i++)
        vector_push(&feed->mappings, ranges->ranges[i]);
    vector_push(&feed->mappings, ranges->stack);
    ranges_tidy(&feed->mappings);
    if (feed->log)
        log_note_mappings(feed->log, &feed->mappings);
}

void feed_flush(struct feed *feed)
{
    if (feed->log && !feed->tail)
        log_flush(feed->log);
}

static struct error *finish_log(struct feed *feed, struct log_writer *log)
{
    struct error *error = log_finish(log);
    feed->totals.state = log_totals(log)->state;
    feed->totals.logged = log_totals(log)->steps;
    feed->totals.bytes = log_totals(log)->bytes;
    return error;
}

static struct error *write_excerpt(struct feed *feed, struct run *run, uint64_t first)
{
    struct log_options options = feed->options.log;
    struct error *error = excerpt_head(run, first, &options.head);
    if (error)
        return error;
    struct excerpt *excerpt = excerpt_create(run);
    options.source = excerpt_source(excerpt);
    options.fuel = 0;
    struct log_writer *log = log_writer_create(&options);
    error = excerpt_write(excerpt, first, log);
    error = error_first(error, finish_log(feed, log));
    log_writer_destroy(log);
    excerpt_destroy(excerpt);
    uint64_t *number = &feed->last_step.number;
    *number = *number < first ? UINT64_MAX : *number - first + options.head.lead_in;
    feed->totals.dropped = first;
    return error;
}

static struct error *write_tail(struct feed *feed)
{
    AUTO_BUFFER struct buffer kept = { 0 };
    uint64_t steps = feed->totals.steps, first = tail_gather(feed->tail, &kept);
    struct log_input input = { "the last steps", -1, kept.bytes, kept.size, .may_have_gaps = true };
    struct catalog catalog = { 0 };
    struct run *run;
    free_log(feed);
    struct error *error =
        run_open(&input, &(struct run_options){ .catalog = &catalog }, &run, NULL);
    if (!error)
        error = write_excerpt(feed, run, MAX(first, steps - MIN(steps, feed->options.last)));
    run_close(run);
    catalog_free(&catalog);
    return error;
}

struct error *feed_finish(struct feed *feed)
{
    if (!feed->log)
        return NULL;
    struct error *error = finish_log(feed, feed->log);
    feed->totals.steps = feed->totals.logged;
    if (!error && feed->tail && feed->totals.steps)
        error = write_tail(feed);
    free_log(feed);
    return error;
}

struct frame_copy {
    struct sink sink;
    struct variable *variables;
    size_t count;
};

static bool copy_step(struct sink *sink, const struct event *event)
{
    struct frame_copy *copy = (struct frame_copy *)sink;
    if (event->kind != EVENT_STEP)
        return true;
    copy->count = event->step.variable_count;
    copy->variables = variables_copy(event->step.variables, copy->count);
    return false;
}

// Only a log can be decoded, so the snapshot goes through a temporary one.
struct variable *feed_read(struct feed *feed, const struct snapshot *snapshot,
                           struct catalog *catalog, size_t *count)
{
    static const struct sink_ops ops = { .emit = copy_step };
    struct frame_copy copy = { .sink.ops = &ops };
    struct log_options options = { feed->options.log.head, .source = feed->options.log.source };
    struct live_run *live = live_run_create(&options.head, catalog, &copy.sink);
    options.listener = (struct log_listener){ live_run_take, live };
    struct log_writer *log = log_writer_create(&options);
    log_note_mappings(log, &feed->mappings);
    range_list stale = stale_memory_with(&feed->stale, snapshot);
    log_note_stale(log, &stale);
    vector_free(&stale);
    add_visit(feed, log, &(struct raw_event){ EVENT_CALL, 1, .function = snapshot->site->function },
              false);
    add_visit(feed, log,
              &(struct raw_event){ EVENT_STEP, 1, .place = snapshot->site, .values = snapshot },
              false);
    log_writer_destroy(log);
    live_run_destroy(live);
    *count = copy.count;
    return copy.variables;
}
