#include "writer/export/graphery.h"

#include "base/alloc.h"
#include "base/path.h"
#include "model/value_copy.h"
#include "writer/export/graphery_records.h"

#include <inttypes.h>
#include <stddef.h>

struct watched_frame {
    const struct function *function;
    struct variable *variables; // a copy of those of its latest step
    size_t variable_count;
    uint64_t step;                        // its latest
    VECTOR(struct graphery_write) writes; // that the line of that step has made
    uint32_t line;
    bool owes_record; // for `line`, once that has run
    size_t hidden;    // what `innermost` held for its function before
};

struct graphery {
    struct sink sink, watcher;
    struct export_context context;
    struct graphery_options options;
    struct graphery_records records;
    const struct source_file *source; // NULL until the first step is chosen; then `thread` is fixed
    uint32_t thread;
    VECTOR(struct watched_frame) frames;
    VECTOR(size_t) innermost; // by a function's index: the depth of its latest open call, or 0
    uint64_t chosen, owed;
    uint64_t in_other_threads, in_other_files, beyond_limit;
};

static void pay_record(struct graphery *graphery, struct watched_frame *owing)
{
    if (!owing->owes_record)
        return;
    vector_each(depth, &graphery->innermost) {
        const struct watched_frame *frame = *depth ? &graphery->frames.items[*depth - 1] : NULL;
        if (!frame || (frame != owing && frame->function->file != graphery->source))
            continue;
        for (size_t i = 0; i < frame->variable_count; i++)
            graphery_records_show(&graphery->records, frame->function->name, &frame->variables[i]);
    }
    graphery_records_add(&graphery->records, owing->line, owing->writes.items, owing->writes.count);
    owing->owes_record = false;
    owing->writes.count = 0;
    graphery->owed--;
}

static bool is_at_limit(const struct graphery *graphery)
{
    return graphery->options.max_records && graphery->chosen >= graphery->options.max_records;
}

static void set_variables(struct graphery *graphery, const struct variable *variables, size_t count)
{
    struct watched_frame *frame = vector_last(&graphery->frames);
    if (is_at_limit(graphery) && !frame->owes_record)
        return; // any record that is still owed comes after this frame has returned or moved on
    free(frame->variables);
    frame->variables = variables_copy(variables, count);
    frame->variable_count = count;
}

static void enter_frame(struct graphery *graphery, const struct call_event *call)
{
    size_t *innermost = vector_at(&graphery->innermost, call->function->index);
    vector_push(&graphery->frames,
                (struct watched_frame){ .function = call->function, .hidden = *innermost });
    *innermost = graphery->frames.count;
    set_variables(graphery, call->arguments, call->argument_count);
}

static void drop_frame(struct graphery *graphery)
{
    struct watched_frame *frame = &graphery->frames.items[--graphery->frames.count];
    graphery->innermost.items[frame->function->index] = frame->hidden;
    free(frame->variables);
    vector_free(&frame->writes);
}

// A frame's last line has no next step, so its record shows the latest values that are known.
static void leave_frame(struct graphery *graphery)
{
    vector_last(&graphery->frames)->writes.count = 0; // those values are from before them
    pay_record(graphery, vector_last(&graphery->frames));
    drop_frame(graphery);
}

static bool is_stdout(const struct io_event *io)
{
    return io->kind == IO_WRITE && !io->failed && strcmp(io->label, "stderr") != 0;
}

// A line's writes may come to light only at the first step of a function that it calls.
static void collect_writes(struct graphery *graphery)
{
    enum { MOST_WRITES = 1000, NEAREST_FRAMES = 2 };
    const struct graphery_options *options = &graphery->options;
    size_t count = graphery->frames.count;
    struct graphery_write write;
    for (size_t i = 0; options->find_write && options->find_write(options->context, i, &write);
         i++) {
        for (size_t depth = count - MIN(count, NEAREST_FRAMES); depth < count; depth++) {
            struct watched_frame *frame = &graphery->frames.items[depth];
            if (write.size && frame->owes_record && frame->step == write.step &&
                frame->writes.count < MOST_WRITES)
                vector_push(&frame->writes, write);
        }
    }
}

static void watch_thread(struct graphery *graphery, const struct event *event)
{
    if (event->kind == EVENT_CALL || event->kind == EVENT_STEP || event->kind == EVENT_RETURN)
        collect_writes(graphery);
    if (event->kind == EVENT_CALL) {
        enter_frame(graphery, &event->call);
    } else if (event->kind == EVENT_IO && is_stdout(&event->io)) {
        buffer_add(&graphery->records.output, event->io.content, event->io.size);
    } else if (event->kind == EVENT_RETURN && graphery->frames.count) {
        leave_frame(graphery);
    } else if (event->kind == EVENT_STEP && graphery->frames.count) {
        set_variables(graphery, event->step.variables, event->step.variable_count);
        if (!event->step.repeated)
            pay_record(graphery, vector_last(&graphery->frames));
        vector_last(&graphery->frames)->step = event->number;
    }
}

static bool watch(struct sink *self, const struct event *event)
{
    struct graphery *graphery =
        (struct graphery *)((char *)self - offsetof(struct graphery, watcher));
    if (!graphery->source && event->kind == EVENT_CALL && event->thread != graphery->thread) {
        while (graphery->frames.count)
            drop_frame(graphery);
        graphery->records.output.size = 0;
        graphery->thread = event->thread;
    }
    if (event->thread == graphery->thread && (graphery->owed || !is_at_limit(graphery)))
        watch_thread(graphery, event);
    return !graphery->records.errnum;
}

static bool watcher_needs_values(const struct sink *self, const struct event *event)
{
    const struct graphery *graphery =
        (const struct graphery *)((const char *)self - offsetof(struct graphery, watcher));
    if (!is_at_limit(graphery))
        return true;
    return event->kind == EVENT_STEP && event->thread == graphery->thread &&
           graphery->frames.count && vector_last(&graphery->frames)->owes_record;
}

static bool is_named_by(const char *path, const char *name)
{
    return path_ends_with(path, strncmp(name, "./", 2) == 0 ? name + 2 : name);
}

static void choose_step(struct graphery *graphery, uint32_t thread, const struct source_file *file,
                        uint32_t line)
{
    const struct graphery_options *options = &graphery->options;
    if (thread != graphery->thread || (options->thread && thread != options->thread)) {
        graphery->in_other_threads++;
        return;
    }
    if (!graphery->source && (!options->source || is_named_by(file->path, options->source)))
        graphery->source = file;
    if (file != graphery->source) {
        graphery->in_other_files++;
    } else if (is_at_limit(graphery)) {
        graphery->beyond_limit++;
    } else if (graphery->frames.count) {
        vector_last(&graphery->frames)->line = MAX(line, 1); // 0 marks the first record
        vector_last(&graphery->frames)->owes_record = true;
        graphery->chosen++;
        graphery->owed++;
    }
}

static bool emit(struct sink *self, const struct event *event)
{
    struct graphery *graphery = (struct graphery *)self;
    if (event->kind == EVENT_STEP && !event->step.repeated)
        choose_step(graphery, event->thread, event->step.file, event->step.line);
    else if (event->kind == EVENT_CALL && !event->call.repeated)
        choose_step(graphery, event->thread, event->call.function->file,
                    event->call.function->line);
    return !graphery->records.errnum;
}

static void note_left_out(const struct graphery *graphery, uint64_t steps, const char *which)
{
    if (steps)
        export_note(&graphery->context, "left out %" PRIu64 " step%s %s", steps,
                    export_plural(steps), which);
}

static struct error *why_nothing(const struct graphery *graphery)
{
    if (graphery->in_other_files)
        return error_new("none of the steps is in %s; `ctrace show --lines` lists the sources",
                         graphery->options.source);
    if (graphery->in_other_threads)
        return error_new("none of the steps is in thread %" PRIu64, graphery->options.thread);
    return error_new("there is no step to export");
}

static bool needs_values(const struct sink *self, const struct event *event)
{
    (void)self, (void)event;
    return false;
}

static struct error *finish(struct sink *self)
{
    struct graphery *graphery = (struct graphery *)self;
    if (!graphery->source)
        return why_nothing(graphery);
    while (graphery->frames.count)
        leave_frame(graphery);
    export_note(&graphery->context,
                "the records are lines of %s in thread %" PRIu32
                "; results, and all input and output but stdout, are left out",
                graphery->source->path, graphery->thread);
    note_left_out(graphery, graphery->in_other_files, "in other files; choose with --source");
    note_left_out(graphery, graphery->in_other_threads, "of other threads; choose with --thread");
    note_left_out(graphery, graphery->beyond_limit,
                  "at the end; choose with --entry or --steps, or raise --records");
    return graphery_records_write(&graphery->records, graphery->context.file);
}

static void destroy(struct sink *self)
{
    struct graphery *graphery = (struct graphery *)self;
    while (graphery->frames.count)
        drop_frame(graphery);
    vector_free(&graphery->frames);
    vector_free(&graphery->innermost);
    graphery_records_free(&graphery->records);
    free(graphery);
}

struct sink *graphery_create(const struct export_context *context,
                             const struct graphery_options *options)
{
    static const struct sink_ops OPS = {
        .emit = emit, .finish = finish, .needs_values = needs_values, .destroy = destroy
    };
    static const struct sink_ops WATCHER_OPS = { .emit = watch,
                                                 .needs_values = watcher_needs_values };
    struct graphery *graphery = NEW(struct graphery);
    *graphery = (struct graphery){
        .sink.ops = &OPS, .watcher.ops = &WATCHER_OPS, .context = *context, .options = *options
    };
    return &graphery->sink;
}

struct sink *graphery_watcher(struct sink *graphery)
{
    return &((struct graphery *)graphery)->watcher;
}
