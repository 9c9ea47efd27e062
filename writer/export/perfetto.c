#include "writer/export/perfetto.h"

#include "base/alloc.h"
#include "base/near_names.h"
#include "base/vector.h"
#include "writer/json_text.h"
#include "writer/text/phrases.h"

#include <ctype.h>
#include <inttypes.h>

// A step lasts a microsecond. Whatever has no step of its own gets a fraction of one.
enum { TICKS_PER_STEP = 1000, AT_START = 0, IN_THE_MIDDLE = 500, NEAR_THE_END = 900 };

enum { PROCESS_ID = 1 }; // not the real one, so that two runs of a program export alike

struct lane {
    uint32_t number;
    VECTOR(const struct function *) open_calls;
};

struct counter {
    const char *name;
    struct buffer latest; // empty until it has had a number
    struct near_names near;
    bool is_seen;
};

struct perfetto {
    struct sink sink;
    struct export_context context;
    struct buffer *out;
    struct map lanes;
    VECTOR(struct counter) counters;
    VECTOR(bool) is_offered; // by the index of a name
    uint64_t next_tick, latest_order, unfinished;
};

// Leaves `args` open.
static void begin_event(struct perfetto *trace, const char *phase, const char *name,
                        uint32_t thread, uint64_t tick)
{
    struct buffer *out = trace->out;
    buffer_format(out, "{\"ph\":\"%s\",\"name\":", phase);
    json_add_string(out, name);
    buffer_format(out, ",\"pid\":%d,\"tid\":%" PRIu32 ",\"ts\":%" PRIu64, PROCESS_ID, thread,
                  tick / TICKS_PER_STEP);
    if (tick % TICKS_PER_STEP)
        buffer_format(out, ".%03u", (unsigned)(tick % TICKS_PER_STEP));
    buffer_add_string(out, *phase == 'I' ? ",\"s\":\"t\",\"args\":{" : ",\"args\":{");
}

static void begin_timed(struct perfetto *trace, const char *phase, const char *name,
                        const struct lane *lane, unsigned offset)
{
    uint64_t tick = MAX(trace->next_tick, trace->latest_order * TICKS_PER_STEP + offset);
    trace->next_tick = tick + 1;
    buffer_add_string(trace->out, ",\n");
    begin_event(trace, phase, name, lane->number, tick);
}

static void end_event(struct perfetto *trace)
{
    buffer_add_string(trace->out, "}}");
}

static struct lane *lane_of(struct perfetto *trace, uint32_t thread)
{
    struct lane *lane = map_get(&trace->lanes, thread);
    if (lane)
        return lane;
    lane = NEW(struct lane);
    lane->number = thread;
    map_put(&trace->lanes, thread, lane);
    buffer_add_string(trace->out, ",\n");
    begin_event(trace, "M", "thread_name", thread, 0);
    buffer_format(trace->out, "\"name\":\"thread %" PRIu32 "\"}}", thread);
    return lane;
}

static void add_call(struct perfetto *trace, struct lane *lane, const struct event *event)
{
    const struct call_event *call = &event->call;
    struct buffer *out = trace->out;
    vector_push(&lane->open_calls, call->function);
    begin_timed(trace, "B", call->function->name, lane, AT_START);
    // No argument can have a name with a blank in it.
    buffer_format(out, "\"at step\":\"%" PRIu64 "\",\"defined in\":\"", event->number);
    json_add_escaped(out, call->function->file->path, strlen(call->function->file->path));
    buffer_format(out, ":%" PRIu32 "\"", call->function->line);
    for (size_t i = 0; i < call->argument_count; i++) {
        buffer_add_byte(out, ',');
        json_add_string(out, call->arguments[i].name->text);
        buffer_add_byte(out, ':');
        export_add_value(out, call->arguments[i].value, 0);
    }
    end_event(trace);
}

// `result` is NULL for a call that was still open at the end.
static void add_return(struct perfetto *trace, struct lane *lane, const struct return_event *result)
{
    const struct function *function = lane->open_calls.items[--lane->open_calls.count];
    begin_timed(trace, "E", function->name, lane, NEAR_THE_END);
    if (!result || result->abandoned) {
        buffer_format(trace->out, "\"never returned\":\"%s\"", result ? "abandoned" : "open");
    } else if (result->value) {
        buffer_add_string(trace->out, "\"return\":");
        export_add_value(trace->out, result->value, 0);
    }
    end_event(trace);
}

static const char *io_name(const struct io_event *io)
{
    if (io->kind == IO_WRITE)
        return *io->label ? io->label : "stdout";
    if (io->kind == IO_READ)
        return "stdin";
    if (io_is_memory_error(io))
        return "memory error";
    return io_is_fatal_signal(io) ? "fatal signal" : phrase_io_verb(io);
}

static void add_instant(struct perfetto *trace, const struct lane *lane, const struct io_event *io)
{
    struct buffer *out = trace->out;
    begin_timed(trace, "I", io_name(io), lane, IN_THE_MIDDLE);
    buffer_add_string(out, io->failed ? "\"failure\":\"" : "\"content\":\"");
    json_add_escaped(out, io->content, io->size);
    buffer_add_byte(out, '"');
    if (*io->label && !io_is_memory_error(io)) {
        buffer_add_string(out, ",\"file\":");
        json_add_string(out, io->label);
    }
    if (io->omitted)
        buffer_format(out, ",\"more bytes\":\"%" PRIu64 "\"", io->omitted);
    end_event(trace);
}

// Spells the number anew, because the text of a trace is not trusted to be JSON.
static char *put_number(char *at, const struct value *value)
{
    if (value->kind == VALUE_INT || value->kind == VALUE_BOOL)
        return signed_text(at, value->integer);
    if (value->kind != VALUE_FLOAT || !value->count || value->count >= NUMBER_TEXT_SIZE)
        return at;
    *(char *)mempcpy(at, value->text, value->count) = '\0';
    char *end = double_text(at, strtod(at, NULL));
    return isdigit((unsigned char)end[-1]) ? end : at;
}

static void add_count(struct perfetto *trace, const struct lane *lane, struct counter *counter,
                      const struct value *value)
{
    char number[NUMBER_TEXT_SIZE];
    size_t size = (size_t)(put_number(number, value) - number);
    counter->is_seen = true;
    if (!size || (size == counter->latest.size && memcmp(number, counter->latest.bytes, size) == 0))
        return;
    counter->latest.size = 0;
    buffer_add(&counter->latest, number, size);
    begin_timed(trace, "C", counter->name, lane, AT_START);
    buffer_format(trace->out, "\"value\":%.*s}}", (int)size, number);
}

static void add_counts(struct perfetto *trace, const struct lane *lane,
                       const struct variable *variables, size_t count)
{
    for (size_t i = 0; trace->counters.count && i < count; i++) {
        const struct name *name = variables[i].name;
        bool *is_offered = vector_at(&trace->is_offered, name->index);
        vector_each(counter, &trace->counters) {
            if (strcmp(counter->name, name->text) == 0)
                add_count(trace, lane, counter, variables[i].value);
            else if (!*is_offered)
                near_names_offer(&counter->near, name->text);
        }
        *is_offered = true;
    }
}

static void close_lane(struct perfetto *trace, struct lane *lane)
{
    trace->unfinished += lane->open_calls.count;
    while (lane->open_calls.count) {
        add_return(trace, lane, NULL);
        export_file_pass_on(trace->context.file);
    }
}

static void free_lane(struct lane *lane)
{
    vector_free(&lane->open_calls);
    free(lane);
}

static bool emit(struct sink *self, const struct event *event)
{
    struct perfetto *trace = (struct perfetto *)self;
    if (event->kind == EVENT_GAP)
        return true;
    struct lane *lane = lane_of(trace, event->thread);
    trace->latest_order = MAX(trace->latest_order, event->order);
    if (event->kind == EVENT_CALL) {
        add_call(trace, lane, event);
        add_counts(trace, lane, event->call.arguments, event->call.argument_count);
    } else if (event->kind == EVENT_STEP) {
        add_counts(trace, lane, event->step.variables, event->step.variable_count);
    } else if (event->kind == EVENT_RETURN && lane->open_calls.count) {
        add_return(trace, lane, &event->result);
    } else if (event->kind == EVENT_IO) {
        add_instant(trace, lane, &event->io);
    } else if (event->kind == EVENT_THREAD_END && !lane->open_calls.count) {
        map_remove(&trace->lanes, lane->number);
        free_lane(lane);
    }
    return export_file_pass_on(trace->context.file);
}

static void note_idle_counter(const struct perfetto *trace, const struct counter *counter)
{
    AUTO_BUFFER struct buffer hint = { 0 };
    if (!counter->is_seen)
        near_names_suggest(&counter->near, &hint);
    export_note(&trace->context, "there is no counter for %s: %s%s", counter->name,
                counter->is_seen ? "it is never a finite number" : "no variable has that name",
                buffer_string(&hint));
}

static bool needs_values(const struct sink *self, const struct event *event)
{
    return event->kind != EVENT_STEP || ((const struct perfetto *)self)->counters.count;
}

static struct error *finish(struct sink *self)
{
    struct perfetto *trace = (struct perfetto *)self;
    map_each(entry, &trace->lanes)
        close_lane(trace, entry->value);
    buffer_add_string(trace->out, "\n]}\n");
    export_note(&trace->context, "the clock counts steps, not time: a microsecond is one line run; "
                                 "lines and locals are left out");
    if (trace->unfinished)
        export_note(&trace->context, "closed %" PRIu64 " call%s that had not returned",
                    trace->unfinished, export_plural(trace->unfinished));
    vector_each(counter, &trace->counters)
        if (!counter->latest.size)
            note_idle_counter(trace, counter);
    return NULL;
}

static void destroy(struct sink *self)
{
    struct perfetto *trace = (struct perfetto *)self;
    map_each(entry, &trace->lanes)
        free_lane(entry->value);
    map_free(&trace->lanes);
    vector_each(counter, &trace->counters)
        buffer_free(&counter->latest);
    vector_free(&trace->counters);
    vector_free(&trace->is_offered);
    free(trace);
}

struct sink *perfetto_create(const struct export_context *context, const char *const *watched,
                             size_t watched_count)
{
    static const struct sink_ops OPS = {
        .emit = emit, .finish = finish, .needs_values = needs_values, .destroy = destroy
    };
    struct perfetto *trace = NEW(struct perfetto);
    *trace =
        (struct perfetto){ .sink.ops = &OPS, .context = *context, .out = &context->file->text };
    for (size_t i = 0; i < watched_count; i++)
        vector_push(&trace->counters,
                    (struct counter){ .name = watched[i], .near.wanted = watched[i] });
    buffer_add_string(trace->out, "{\"otherData\":{\"clock\":\"one microsecond is one step\"},\n"
                                  "\"traceEvents\":[\n");
    begin_event(trace, "M", "process_name", 1, 0);
    buffer_add_string(trace->out, "\"name\":");
    json_add_string(trace->out, export_program_name(context->facts));
    end_event(trace);
    return &trace->sink;
}
