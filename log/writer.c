#include "log/writer.h"

#include "base/alloc.h"
#include "log/chunk.h"
#include "log/places.h"
#include "log/writer_state.h"

// A reader replays half a chunk to reach a step, and compression wants it long. The first few
// are shorter, so that a disk that is nearly full still gets some steps.
enum {
    USUAL_CHUNK_SIZE = 1 << 20,
    FIRST_CHUNK_SIZE = 64 << 10,
    FIRST_RESERVE = 4 << 10,
    SMALL_CHUNK = 64
};

static void end_log(struct log_writer *writer, enum log_state state)
{
    writer->totals.state = state;
    writer->quick_size = 0;
}

static void begin_chunk(struct log_writer *writer)
{
    struct chunk_store *store = writer->options.store;
    if (store && store->begin_steps)
        store->begin_steps(store, &writer->stacks, writer->io_bytes);
    AUTO_BUFFER struct buffer key_frame = { 0 };
    stacks_put(&key_frame, &writer->stacks);
    mirror_put_key_frame(&writer->mirror, &key_frame);
    writer->operations.size = writer->schema.out.size = 0;
    writer->schema_mark = writer->operations_mark = writer->reserved_size = writer->quick_size = 0;
    put_number(&writer->operations, OP_KEY_FRAME);
    put_bytes(&writer->operations, key_frame.bytes, key_frame.size);
    writer->key_frame_size = writer->operations.size;
    writer->chunk++;
    writer->places_epoch++;
    writer->logged_writer = writer->has_logged_unseen = 0;
    writer->first_step = writer->totals.steps;
    writer->io_bytes = writer->logged_thread = writer->visited.count = writer->contents = 0;
    size_t size = (size_t)FIRST_CHUNK_SIZE << MIN(writer->chunk - 1, 16);
    writer->full_size = MIN(writer->options.chunk_size, size) + 2 * key_frame.size;
}

struct log_writer *log_writer_create(const struct log_options *options)
{
    struct log_writer *writer = NEW(struct log_writer);
    writer->options = *options;
    writer->options.chunk_size = options->chunk_size ? options->chunk_size : USUAL_CHUNK_SIZE;
    writer->output = (struct log_output){ options->store, .budget = options->budget };
    writer->schema =
        (struct schema_writer){ options->source, options->new_path, .context = options->context };
    begin_chunk(writer);
    return writer;
}

void log_writer_destroy(struct log_writer *writer)
{
    if (!writer)
        return;
    output_free(&writer->output);
    schema_writer_free(&writer->schema);
    mirror_free(&writer->mirror);
    stacks_free(&writer->stacks);
    map_free(&writer->threads);
    buffer_free(&writer->operations);
    vector_free(&writer->visited);
    free(writer);
}

const struct log_totals *log_totals(const struct log_writer *writer)
{
    return &writer->totals;
}

static void pack_head(const struct log_head *head, struct buffer *out)
{
    AUTO_BUFFER struct buffer contents = { 0 };
    log_head_put(&contents, head);
    chunk_pack(out, (struct chunk_header){ .kind = CHUNK_HEAD }, &contents);
}

static int compare_numbers(const void *a, const void *b)
{
    return COMPARE(*(const uint32_t *)a, *(const uint32_t *)b);
}

// By this, a search passes over the chunks that cannot hold what it looks for.
static void put_visited(struct log_writer *writer, struct buffer *out)
{
    AUTO_BUFFER struct buffer record = { 0 };
    uint32_t previous = 0;
    put_number(&record, writer->contents);
    vector_sort(&writer->visited, compare_numbers);
    vector_each(number, &writer->visited) {
        put_number(&record, *number - previous);
        previous = *number;
    }
    put_number(out, SCHEMA_VISITED);
    put_bytes(out, record.bytes, record.size);
}

static void pack_steps(struct log_writer *writer, struct buffer *out)
{
    AUTO_BUFFER struct buffer schema = { 0 };
    buffer_add(&schema, writer->schema.out.bytes, writer->schema.out.size);
    if (!writer->options.head.forgets)
        put_visited(writer, &schema);
    if (!writer->output.size)
        pack_head(&writer->options.head, out);
    if (schema.size)
        chunk_pack(out, (struct chunk_header){ .kind = CHUNK_SCHEMA }, &schema);
    chunk_pack(out,
               (struct chunk_header){ .kind = CHUNK_STEPS,
                                      .first_step = writer->first_step,
                                      .step_count = writer->totals.steps - writer->first_step },
               &writer->operations);
}

static void append(struct log_writer *writer, const struct buffer *chunks)
{
    if (!output_append(&writer->output, chunks)) {
        end_log(writer, LOG_FAILED);
        writer->totals.steps = writer->first_step;
    }
    writer->totals.bytes = writer->output.size;
    writer->first_step = writer->totals.steps;
    writer->operations_mark = 0;
}

// The steps have been stored, and the next chunk needs the memory that they leave.
static void end_chunk(struct log_writer *writer)
{
    AUTO_BUFFER struct buffer pages = { 0 };
    if (writer->totals.state != LOG_OPEN)
        return;
    if (writer->options.head.forgets) {
        mirror_forget(&writer->mirror);
    } else if (writer->options.store) {
        mirror_pack_pages(&writer->mirror, &pages);
        if (output_reserve(&writer->output, pages.size))
            append(writer, &pages);
        else
            end_log(writer, LOG_OVER_BUDGET);
    }
    begin_chunk(writer);
}

// Stores the events up to the marks.
static void store_steps(struct log_writer *writer)
{
    AUTO_BUFFER struct buffer chunks = { 0 };
    if (!writer->operations_mark || !writer->options.store)
        return;
    writer->schema.out.size = writer->schema_mark;
    writer->operations.size = writer->operations_mark;
    pack_steps(writer, &chunks);
    append(writer, &chunks);
}

void log_tell_listener(struct log_writer *writer, size_t schema_mark, size_t operations_mark)
{
    const struct log_listener *listener = &writer->options.listener;
    const struct buffer *schema = &writer->schema.out, *operations = &writer->operations;
    listener->take(
        listener->context,
        cursor_over(schema->size ? schema->bytes + schema_mark : NULL, schema->size - schema_mark),
        cursor_over(operations->bytes + operations_mark, operations->size - operations_mark));
}

// Near the end of the budget, only compressing tells whether the latest event fits. The first one
// always does.
static bool fits_when_packed(struct log_writer *writer)
{
    AUTO_BUFFER struct buffer chunks = { 0 };
    pack_steps(writer, &chunks);
    return output_reserve(&writer->output, chunks.size) ||
           (!writer->operations_mark && !writer->output.size);
}

static void admit_slowly(struct log_writer *writer, uint64_t steps)
{
    size_t size = filled_size(writer);
    size_t wanted = MAX(size + size / 2, FIRST_RESERVE);
    bool has_room =
        output_reserve(&writer->output, chunk_bound(wanted) + 2 * chunk_bound(SMALL_CHUNK));
    if (size > LARGEST_CHUNK || (!has_room && !fits_when_packed(writer))) {
        writer->totals.steps -= steps;
        end_log(writer, LOG_OVER_BUDGET);
        return;
    }
    writer->reserved_size = MIN(wanted, writer->full_size);
    writer->quick_size = 0;
    accept_events(writer);
    if (!has_room || size >= writer->full_size)
        log_flush(writer);
}

// Ends the operations of one event, which has taken so many steps.
static inline void admit(struct log_writer *writer, uint64_t steps)
{
    writer->totals.steps += steps;
    if (filled_size(writer) < writer->reserved_size)
        accept_events(writer);
    else
        admit_slowly(writer, steps);
}

void log_admit_facts(struct log_writer *writer)
{
    admit(writer, 0);
}

void log_stop_listening(struct log_writer *writer)
{
    writer->options.listener.take = NULL;
}

static struct log_thread *add_thread(struct log_writer *writer, uint32_t key)
{
    writer->latest = stacks_add(&writer->stacks, ++writer->thread_count);
    map_put(&writer->threads, key, writer->latest);
    schema_add_thread(&writer->schema, key, writer->totals.steps);
    return writer->latest;
}

// In CodeTracer's files, each further thread starts with a step of its own.
static inline bool take_fuel(struct log_writer *writer, bool is_new_thread)
{
    uint64_t threads = writer->thread_count + is_new_thread;
    if (writer->options.fuel && writer->totals.steps + threads > writer->options.fuel)
        end_log(writer, LOG_OUT_OF_FUEL);
    return writer->totals.state == LOG_OPEN;
}

static ALWAYS_INLINE void put_places(struct log_writer *writer, const struct fact_context *context,
                                     const struct observation *seen, bool are_fixed)
{
    const struct variable_place *places = seen->places.items;
    struct last_place *const *lasts = context->site->places;
    const uint32_t chunk = context->chunk;
    const uint64_t frame_address = context->frame_address;
    for (size_t i = 0, count = seen->places.count; i < count; i++) {
        struct last_place *last = lasts[i];
        if (!place_is_last(last, &places[i], chunk, frame_address)) {
            writer->places_epoch += last->is_relied_on && last->chunk == chunk;
            place_put(context->out, i, last, &places[i], chunk, frame_address);
        }
        if (are_fixed)
            last->is_relied_on = true;
    }
    if (are_fixed)
        context->site->places_epoch = writer->places_epoch;
}

// Returns the address of the frame that the visit is in.
static inline uint64_t put_visit(struct buffer *out, const struct log_visit *visit, uint32_t site,
                                 uint64_t known_address)
{
    enum visit_kind kind = visit->site->kind;
    uint64_t address =
        visit->frame_address && kind != VISIT_RETURN ? visit->frame_address : known_address;
    if (visit->is_marked)
        put_number(out, OP_MARK);
    if (kind == VISIT_STEP && address != known_address) {
        put_number(out, OP_FRAME_ADDRESS);
        put_difference(out, address, known_address);
    }
    put_number(out, OP_VISIT + (uint64_t)site);
    if (kind == VISIT_CALL)
        put_difference(out, address, known_address);
    return address;
}

// Each step takes a byte at least, so a size can stand for the fuel that is left.
static void allow_quick_events(struct log_writer *writer, const struct log_thread *thread)
{
    uint64_t size = writer->reserved_size - MIN(writer->reserved_size, QUICK_ROOM),
             used = writer->totals.steps + writer->thread_count, fuel = writer->options.fuel;
    if (fuel)
        size = MIN(size, writer->operations.size + MIN(size, fuel - MIN(fuel, used)));
    if (writer->totals.state != LOG_OPEN || writer->logged_thread != thread->number ||
        !thread->frames.count || size <= writer->operations.size)
        size = 0;
    else if (size != writer->quick_size)
        buffer_reserve(&writer->operations, size + QUICK_ROOM - writer->operations.size);
    writer->quick_size = size;
}

struct defined_site *log_defined_site(const struct log_writer *writer, const struct log_site *site)
{
    return site->index < writer->schema.sites.count ? writer->schema.sites.items[site->index]
                                                    : NULL;
}

bool log_knows_places(const struct log_writer *writer, const struct log_site *site)
{
    const struct defined_site *defined = log_defined_site(writer, site);
    return defined && defined->places_epoch == writer->places_epoch;
}

// All of a visit but its own number.
static ALWAYS_INLINE void finish_visit(struct log_writer *writer, struct log_thread *thread,
                                       struct defined_site *site, uint64_t frame_address,
                                       struct observation *seen, bool has_fixed_places)
{
    uint64_t step = writer->totals.steps;
    const struct fact_context context = {
        &writer->operations, &writer->schema, thread, site, writer->chunk, step, frame_address
    };
    begin_visit(writer, site);
    if (seen) {
        put_places(writer, &context, seen, has_fixed_places);
        mirror_see(&writer->mirror, &context, seen);
    }
    if (seen && (seen->derived.count || seen->code.count))
        schema_add_names(&writer->schema, seen, step);
    if (site->kind == VISIT_RETURN)
        thread_return(thread);
    else if (site->kind == VISIT_CALL)
        thread_call(thread, site->number, step, frame_address);
    else
        thread_step(thread, site->number, step, frame_address);
    if (seen && site->kind != VISIT_RETURN)
        mirror_remember(&writer->mirror, seen, step, thread->frames.count);
    admit(writer, site->kind != VISIT_RETURN);
}

void log_add_expected(struct log_writer *writer, struct defined_site *site, uint64_t frame_address,
                      struct observation *seen)
{
    put_quick_number(writer, OP_VISIT + (uint64_t)site->number);
    if (site->kind == VISIT_CALL)
        put_quick_number(writer, zigzag(frame_address - thread_frame_address(writer->latest)));
    finish_visit(writer, writer->latest, site, frame_address, seen, false);
}

void log_add_visit(struct log_writer *writer, const struct log_visit *visit,
                   struct observation *seen)
{
    struct log_thread *thread = thread_of(writer, visit->thread);
    enum visit_kind kind = visit->site->kind;
    if (writer->totals.state != LOG_OPEN || (kind != VISIT_CALL && !thread_top(thread)) ||
        (kind != VISIT_RETURN && !take_fuel(writer, !thread)))
        return;
    if (!thread)
        thread = add_thread(writer, visit->thread);
    put_thread(writer, thread);
    struct defined_site *site = schema_site(&writer->schema, visit->site);
    if (site->visited_in != writer->chunk)
        vector_push(&writer->visited, site->number);
    site->visited_in = writer->chunk;
    uint64_t address =
        put_visit(&writer->operations, visit, site->number, thread_frame_address(thread));
    finish_visit(writer, thread, site, address, seen, visit->has_fixed_places);
    if (!writer->quick_size || !thread->frames.count)
        allow_quick_events(writer, thread);
}

// Returns the thread if it can have an event, and makes the next operations its own.
static struct log_thread *begin_event(struct log_writer *writer, uint32_t key, enum op op)
{
    struct log_thread *thread = writer->totals.state == LOG_OPEN ? thread_of(writer, key) : NULL;
    if (thread) {
        put_thread(writer, thread);
        put_number(&writer->operations, op);
    }
    return thread;
}

void log_add_io(struct log_writer *writer, uint32_t thread, const struct io_event *io)
{
    struct buffer *out = &writer->operations;
    if (!begin_event(writer, thread, OP_IO))
        return;
    put_number(out, io->kind);
    put_number(out, io->failed);
    put_number(out, io->omitted);
    put_bytes(out, io->label, strlen(io->label));
    put_bytes(out, io->content, io->size);
    writer->contents |= io->kind == IO_ERROR ? CHUNK_HAS_ERROR
                        : io->failed         ? CHUNK_HAS_FAILED_CALL
                                             : CHUNK_HAS_IO;
    writer->io_bytes += io->size + sizeof(*io);
    admit(writer, 0);
}

void log_note_throw(struct log_writer *writer, uint32_t key, const char *type, const char *text)
{
    const struct log_thread *thread = map_get(&writer->threads, key);
    if (thread && thread->frames.count)
        schema_add_throw(&writer->schema,
                         &(struct thrown){ thread->number, thread->stepped_at,
                                           vector_last(&thread->frames)->stepped_at, type, text });
}

void log_add_thread_end(struct log_writer *writer, uint32_t key)
{
    struct log_thread *thread = begin_event(writer, key, OP_THREAD_END);
    if (!thread)
        return;
    map_remove(&writer->threads, key);
    stacks_remove(&writer->stacks, thread);
    writer->latest = NULL;
    writer->quick_size = 0;
    admit(writer, 0);
}

void log_note_mappings(struct log_writer *writer, const range_list *mappings)
{
    if (writer->totals.state == LOG_OPEN)
        mirror_note_mappings(&writer->mirror, &writer->operations, mappings);
}

void log_note_stale(struct log_writer *writer, const range_list *stale)
{
    if (writer->totals.state == LOG_OPEN)
        mirror_note_stale(&writer->mirror, &writer->operations, stale);
}

void log_note_code_change(struct log_writer *writer, bool is_exec)
{
    if (writer->totals.state != LOG_OPEN || !writer->totals.steps)
        return;
    schema_forget_code(&writer->schema, writer->totals.steps, is_exec);
    put_number(&writer->operations, OP_CODE_CHANGE);
    admit(writer, 0);
}

static bool has_unstored(const struct log_writer *writer)
{
    return writer->operations.size > MAX(writer->operations_mark, writer->key_frame_size);
}

void log_flush(struct log_writer *writer)
{
    // The pages that are stored next have all facts so far.
    if (writer->totals.state == LOG_OPEN && writer->totals.steps && has_unstored(writer))
        admit(writer, 0);
    if (writer->totals.state != LOG_OPEN || !writer->operations_mark)
        return;
    store_steps(writer);
    end_chunk(writer);
}

// A log does without them rather than pass its budget.
static void store_lines(struct log_writer *writer)
{
    AUTO_BUFFER struct buffer lines = { 0 }, chunk = { 0 };
    writer->options.list_lines(writer->options.context, &lines);
    if (lines.size > LARGEST_CHUNK)
        return;
    chunk_pack(&chunk, (struct chunk_header){ .kind = CHUNK_LINES }, &lines);
    if (output_reserve(&writer->output, chunk.size))
        output_append(&writer->output, &chunk);
}

struct error *log_finish(struct log_writer *writer)
{
    if (writer->totals.state != LOG_FAILED)
        store_steps(writer);
    if (writer->totals.state != LOG_FAILED && writer->output.size && writer->options.list_lines)
        store_lines(writer);
    struct error *error = writer->options.store ? output_finish(&writer->output) : NULL;
    writer->totals.bytes = writer->output.size;
    if (writer->totals.state == LOG_OPEN)
        end_log(writer, error ? LOG_FAILED : LOG_FINISHED);
    return error;
}
