#include "run/run.h"

#include "base/alloc.h"

// What the readers of one log share.
struct opened_log {
    struct log_file file;
    struct schema schema;
    struct value_limits limits;
    uint64_t version;
    void (*progress)(uint64_t step, uint64_t step_count);
};

struct run {
    struct opened_log *log;
    struct run *second; // for run_recall()
    bool is_second;
    size_t most_pages;
    size_t next_chunk; // 0 until the first is read
    struct buffer operations;
    struct replay replay;
    struct variables variables;
    struct event event; // with its values, if `has_values`
    bool has_values;
    bool is_at_event; // nothing has been read behind the latest
};

static struct run *create_reader(struct opened_log *log, bool skips_memory)
{
    struct run *run = NEW(struct run);
    run->log = log;
    run->most_pages = MOST_READ_PAGES / 2;
    run->replay =
        (struct replay){ &log->schema, log->file.head.forgets, .skips_memory = skips_memory };
    run->replay.memory.stored.file = &log->file;
    variables_init(&run->variables, &run->replay, &log->file.head, log->limits, &log->version);
    return run;
}

static struct error *read_schema(struct opened_log *log)
{
    AUTO_BUFFER struct buffer bytes = { 0 };
    uint64_t size = 0;
    vector_each(chunk, &log->file.schemas) {
        if ((size += chunk->header.size) > MOST_SCHEMA_BYTES)
            return log_file_damage(&log->file, chunk);
        struct error *error = log_file_read(&log->file, chunk, &bytes);
        if (error)
            return error;
        if (!schema_take(&log->schema, cursor_over(bytes.bytes, bytes.size)))
            return log_file_damage(&log->file, chunk);
    }
    return NULL;
}

static void close_log(struct opened_log *log)
{
    schema_free(&log->schema);
    log_file_free(&log->file);
    free(log);
}

struct error *run_open(const struct log_input *input, const struct run_options *options,
                       struct run **ret, uint64_t *damaged_at)
{
    struct opened_log *log = NEW(struct opened_log);
    schema_init(&log->schema, options->catalog);
    struct error *error = log_file_open(&log->file, input);
    if (!error)
        error = read_schema(log);
    if (damaged_at)
        *damaged_at = log->file.damaged_at;
    *ret = NULL;
    if (error) {
        close_log(log);
        return error;
    }
    const struct limit_choice *shown = &options->shown;
    const struct value_limits *recorded = &log->file.head.limits;
    log->limits =
        (struct value_limits){ (shown->has_depth ? &shown->limits : recorded)->depth,
                               (shown->has_elements ? &shown->limits : recorded)->elements,
                               (shown->has_text ? &shown->limits : recorded)->text };
    *ret = create_reader(log, options->skips_memory);
    return NULL;
}

void run_close(struct run *run)
{
    if (!run)
        return;
    run_close(run->second);
    variables_free(&run->variables);
    replay_free(&run->replay);
    buffer_free(&run->operations);
    if (!run->is_second)
        close_log(run->log);
    free(run);
}

const struct log_file *run_file(const struct run *run)
{
    return &run->log->file;
}

const struct schema *run_schema(const struct run *run)
{
    return &run->log->schema;
}

uint64_t run_step_count(const struct run *run)
{
    return run->log->file.step_count;
}

uint32_t run_thread_count(const struct run *run)
{
    // A log that was cut off may define a thread that it has no step of.
    const struct schema *schema = &run->log->schema;
    size_t count = schema->thread_starts.count;
    while (count && schema->thread_starts.items[count - 1] >= run_step_count(run))
        count--;
    return (uint32_t)count;
}

static const struct stored_chunk *present_chunk(const struct run *run)
{
    return &run->log->file.steps.items[run->next_chunk - 1];
}

static uint64_t end_step(const struct stored_chunk *chunk)
{
    return chunk->header.first_step + chunk->header.step_count;
}

static struct error *read_chunk(struct run *run, size_t number, bool restarts)
{
    struct log_file *file = &run->log->file;
    const struct stored_chunk *chunk = &file->steps.items[number];
    run->next_chunk = number + 1;
    run->is_at_event = false;
    if (run->log->progress)
        run->log->progress(chunk->header.first_step, file->step_count);
    struct error *error = log_file_read(file, chunk, &run->operations);
    if (restarts)
        replay_restart(&run->replay, number, chunk->header.first_step);
    run->replay.operations = cursor_over(run->operations.bytes, run->operations.size);
    if (error)
        cursor_fail(&run->replay.operations);
    return error;
}

// The replay is dry. Sets *has_more unless that is the end of the log.
static struct error *turn_chunk(struct run *run, bool *has_more)
{
    struct log_file *file = &run->log->file;
    const struct replay *replay = &run->replay;
    *has_more = run->next_chunk < file->steps.count;
    if (run->next_chunk &&
        (replay->operations.has_failed || replay->steps != end_step(present_chunk(run))))
        return log_file_damage(file, present_chunk(run));
    if (!*has_more)
        return NULL;
    // What is forgotten here can be fetched again.
    return read_chunk(run, run->next_chunk,
                      !run->next_chunk || replay->memory.pages.by_number.count > run->most_pages);
}

static struct error *take_memory_error(struct run *run)
{
    struct error *error = run->replay.memory.error;
    run->replay.memory.error = NULL;
    if (error)
        cursor_fail(&run->replay.operations);
    return error;
}

struct error *run_next(struct run *run, const struct event **event)
{
    struct error *error = take_memory_error(run);
    bool has_more = true;
    while (!error && has_more && !replay_next(&run->replay))
        error = turn_chunk(run, &has_more);
    if (!error && has_more && run->replay.steps > end_step(present_chunk(run)))
        error = log_file_damage(&run->log->file, present_chunk(run));
    run->has_values = false;
    if (has_more)
        variables_move_on(&run->variables);
    run->is_at_event = !error && has_more;
    *event = run->is_at_event ? &run->replay.event : NULL;
    return error;
}

// The first that has the step, or that starts behind it; or else the last.
static size_t chunk_of(const struct log_file *file, uint64_t step)
{
    size_t low = 0, high = file->steps.count - 1;
    while (low < high) {
        size_t middle = (low + high) / 2;
        const struct stored_chunk *chunk = &file->steps.items[middle];
        if (end_step(chunk) > step ||
            (chunk->header.first_step >= step && file->input.may_have_gaps))
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

struct error *run_seek(struct run *run, uint64_t step)
{
    struct replay *replay = &run->replay;
    const struct log_file *file = &run->log->file;
    size_t chunk = chunk_of(file, step);
    run->is_at_event = false;
    // The next chunk is worth reading up to, as the memory at hand stays.
    bool is_near = run->next_chunk && replay->steps <= step && !replay->operations.has_failed &&
                   chunk + 1 >= run->next_chunk && chunk < run->next_chunk + !file->head.forgets;
    struct error *error = take_memory_error(run);
    if (!error && !is_near)
        error = read_chunk(run, chunk, true);
    // A log with gaps may start with a chunk that has only input and output, and that is kept.
    bool stops_at_any = file->input.may_have_gaps && !file->steps.items[chunk].header.step_count;
    for (bool has_more = true; !error && has_more;) {
        while (replay->steps < step && replay_next(replay))
            continue;
        enum replay_outlook outlook = replay_approach(replay);
        if (outlook == REPLAY_IS_DRY)
            error = turn_chunk(run, &has_more);
        else if (outlook == REPLAY_HAS_STEP || stops_at_any)
            break;
        else
            replay_next(replay);
    }
    return error;
}

const struct replay *run_state(const struct run *run)
{
    return &run->replay;
}

void run_listen(struct run *run, struct memory_listener *listener)
{
    run->replay.listener = listener;
}

struct variables *run_variables(struct run *run)
{
    return &run->variables;
}

const struct event *run_event_with_values(struct run *run)
{
    if (!run->has_values) {
        run->event = run->replay.event;
        variables_fill(&run->variables, &run->event);
        run->has_values = true;
    }
    return &run->event;
}

bool run_read(struct run *run, uint64_t address, void *out, uint64_t size)
{
    return run_memory_read(&run->replay.memory, address, out, size);
}

uint64_t run_word(struct run *run, uint64_t address)
{
    uint64_t word;
    const struct page *page = pages_find(&run->replay.memory.pages, address >> LOG_PAGE_BITS);
    if (page && page->read.is_complete && page->data &&
        part_in_page(address, sizeof(word)) == sizeof(word))
        memcpy(&word, page->data->bytes + address % LOG_PAGE_SIZE, sizeof(word));
    else
        run_read(run, address, &word, sizeof(word));
    return word;
}

const struct region_fact *run_region(struct run *run, uint64_t address)
{
    const struct page *page;
    return run_memory_region(&run->replay.memory, address, &page);
}

struct error *run_go_to(struct run *run, uint64_t step)
{
    const struct event *event = &run->replay.event;
    if (run->is_at_event && event->kind <= EVENT_CALL && event->number == step)
        return NULL;
    struct error *error = run_seek(run, step);
    if (!error)
        error = run_next(run, &event);
    if (!error && (!event || event->number != step || event->kind > EVENT_CALL))
        error = log_file_damage(&run->log->file, present_chunk(run));
    return error;
}

struct run *run_open_another(struct run *run, bool skips_memory)
{
    struct run *another = create_reader(run->log, skips_memory);
    another->is_second = true;
    return another;
}

struct error *run_recall(struct run *run, uint64_t step, struct run **ret)
{
    if (!run->second)
        run->second = run_open_another(run, run->replay.skips_memory);
    return run_go_to(*ret = run->second, step);
}

void run_report_progress(struct run *run, void (*progress)(uint64_t step, uint64_t step_count))
{
    run->log->progress = progress;
}

void run_limit_pages(struct run *run, size_t count)
{
    run->most_pages = count;
}

size_t run_chunk_of(const struct run *run, uint64_t step)
{
    return chunk_of(&run->log->file, step);
}

size_t run_present_chunk(const struct run *run)
{
    return run->next_chunk - 1;
}

struct error *run_seek_chunk(struct run *run, size_t chunk)
{
    struct error *error = take_memory_error(run);
    return error ? error : read_chunk(run, chunk, true);
}

bool run_chunk_has(const struct run *run, size_t chunk, const bool *sites, unsigned contents)
{
    const struct schema *schema = &run->log->schema;
    if (chunk >= schema->visited.count)
        return true;
    struct cursor record = schema->visited.items[chunk];
    if (take_number(&record) & contents)
        return true;
    for (uint64_t site = 0; sites && cursor_left(&record);)
        if ((site += take_number(&record)) < schema->sites.count && sites[site])
            return true;
    return false;
}

// A write without its bytes leaves no mark on the pages.
struct error *run_chunk_changes(struct run *run, size_t chunk, struct readable_range range,
                                bool *changes)
{
    *changes = run->log->file.head.is_near;
    return *changes ? NULL : stored_pages_change(&run->replay.memory.stored, chunk, range, changes);
}

static struct error *read_stacks(struct run *run, size_t number, struct stacks *stacks)
{
    enum { USUAL_KEY_FRAME = 8 << 10 };
    struct log_file *file = &run->log->file;
    const struct stored_chunk *chunk = &file->steps.items[number];
    AUTO_BUFFER struct buffer bytes = { 0 };
    for (size_t size = USUAL_KEY_FRAME;; size = SIZE_MAX) {
        struct error *error = log_file_read_start(file, chunk, size, &bytes);
        if (error)
            return error;
        struct cursor cursor = cursor_over(bytes.bytes, bytes.size);
        bool is_key_frame = take_number(&cursor) == OP_KEY_FRAME;
        struct cursor frame = take_part(&cursor);
        if (cursor.has_failed && size == USUAL_KEY_FRAME)
            continue;
        stacks_take(&frame, stacks, chunk->header.first_step);
        return is_key_frame && !frame.has_failed ? NULL : log_file_damage(file, chunk);
    }
}

struct error *run_leap(struct run *run, bool (*holds)(void *context, const struct stacks *stacks),
                       void *context)
{
    struct stacks stacks = { 0 };
    struct error *error = NULL;
    // It holds before `low`, and not from `high` on. The first try is the most likely to fail.
    size_t low = run->next_chunk + 1, high = run->log->file.steps.count;
    for (size_t middle = low; !error && low < high; middle = (low + high) / 2) {
        error = read_stacks(run, middle, &stacks);
        if (!error && holds(context, &stacks))
            low = middle + 1;
        else
            high = middle;
    }
    stacks_free(&stacks);
    if (error || low == run->next_chunk + 1)
        return error;
    error = read_chunk(run, low - 1, true);
    replay_approach(&run->replay);
    return error;
}

struct error *run_read_lines(struct run *run, struct buffer *out)
{
    struct log_file *file = &run->log->file;
    return file->lines.count ? log_file_read(file, file->lines.items, out) : NULL;
}

struct error *run_verify_chunks(struct run *run)
{
    struct log_file *file = &run->log->file;
    const chunk_list *lists[] = { &file->page_blocks, &file->page_lists, &file->lines };
    AUTO_BUFFER struct buffer bytes = { 0 };
    struct error *error = NULL;
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        for (size_t k = 0; !error && k < lists[i]->count; k++)
            error = log_file_read(file, &lists[i]->items[k], &bytes);
    return error;
}
