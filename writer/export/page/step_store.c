#include "writer/export/page/step_store.h"

#include "base/utf8.h"
#include "writer/export/page/numbers.h"

enum step_record {
    RECORD_STEP,
    RECORD_CALL,
    RECORD_RETURN,
    RECORD_EVENT,
    RECORD_THREAD,
    RECORD_NUMBER,
    RECORD_CALLER,
    RECORD_CERTAIN
};
enum { CODE_BITS = 3 };
enum { STEP_IS_REPEATED = 1, STEP_IS_ENTRY = 2, STEP_HAS_LIST = 4 };
enum { RETURN_HAS_VALUE = 1, RETURN_IS_ABANDONED = 2, RETURN_HAS_TARGET = 4 };

struct thread_lists {
    VECTOR(uint64_t) lists; // for each open call, a digest of its latest variables, or 0
};

static void begin(struct step_store *store, enum step_record code, unsigned flags)
{
    buffer_add_byte(&store->bytes, (char)(code | flags << CODE_BITS));
}

static struct thread_lists *enter_thread(struct step_store *store, uint32_t number)
{
    if (number != store->thread) {
        store->thread = number;
        begin(store, RECORD_THREAD, 0);
        page_add_number(&store->bytes, number);
    }
    return vector_at(&store->threads, number);
}

// Locals count back from the newest object, so that the lists of all calls of a function are alike.
static void add_variables(struct step_store *store)
{
    uint32_t base = store->objects.object_count;
    store->record.size = 0;
    for (size_t i = 0; i < store->variable_count; i++) {
        const struct named_object *each = &store->variables[i];
        page_add_number(&store->record, contents_name(store->values.contents, each->name));
        page_add_number(&store->record, each->is_static ? 2 * (uint64_t)each->object + 1
                                                        : 2 * (uint64_t)(base - each->object));
    }
    page_add_number(&store->bytes, base - store->base);
    store->base = base;
    page_add_bytes(&store->bytes, store->record.bytes, store->record.size);
}

static void add_place(struct step_store *store, enum step_record code, struct thread_lists *thread,
                      uint32_t place, unsigned flags)
{
    uint64_t digest = 1;
    for (size_t i = 0; i < store->variable_count; i++)
        digest = page_mix(digest, (uint64_t)store->variables[i].name->index << 32 |
                                      store->variables[i].object);
    bool has_list = digest != *vector_last(&thread->lists);
    *vector_last(&thread->lists) = digest;
    begin(store, code, flags | (has_list ? STEP_HAS_LIST : 0));
    page_add_number(&store->bytes, place);
    if (has_list)
        add_variables(store);
}

static void add_step(struct step_store *store, struct thread_lists *thread, uint64_t number,
                     uint32_t place, unsigned flags)
{
    if (number != store->next_number) {
        begin(store, RECORD_NUMBER, 0);
        page_add_number(&store->bytes, number);
    }
    store->next_number = number + 1;
    store->objects.step = ++store->step_count;
    store->objects.number = number;
    add_place(store, RECORD_STEP, thread, place, flags);
}

// A call that is emitted late is no step of the page.
static void add_call(struct step_store *store, struct thread_lists *thread,
                     const struct event *event)
{
    const struct function *function = event->call.function;
    struct page_contents *contents = store->values.contents;
    vector_push(&thread->lists, 0);
    store->call_count++;
    begin(store, RECORD_CALL, 0);
    page_add_number(&store->bytes, contents_function(contents, function));
    if (!event->call.repeated)
        add_step(store, thread, event->number,
                 contents_place(contents, function->file, function->line), STEP_IS_ENTRY);
}

static void add_return(struct step_store *store, const struct return_event *result)
{
    begin(store, RECORD_RETURN,
          (result->value ? RETURN_HAS_VALUE : 0) | (result->abandoned ? RETURN_IS_ABANDONED : 0) |
              (store->result ? RETURN_HAS_TARGET : 0));
    if (store->result)
        page_add_number(&store->bytes, store->result - 1);
    store->result = 0;
    if (!result->value)
        return;
    store->record.size = 0;
    value_store_add(&store->values, result->value, &store->record);
    page_add_bytes(&store->bytes, store->record.bytes, store->record.size);
}

static bool starts_colour(const char *bytes, size_t size)
{
    size_t at = 2;
    if (size < 3 || bytes[0] != '\033' || bytes[1] != '[')
        return false;
    while (at < size - 1 && (bytes[at] == ';' || (bytes[at] >= '0' && bytes[at] <= '9')))
        at++;
    return bytes[at] == 'm';
}

// Control codes are spelt out, except for those that lay out the text, and colours in output.
static void add_printable(struct step_store *store, const char *bytes, size_t size, bool is_output)
{
    store->record.size = 0;
    for (size_t start = 0, at = 0; at <= size; at++) {
        if (at < size && bytes[at] != '\n' && bytes[at] != '\t' &&
            !(is_output && starts_colour(bytes + at, size - at)))
            continue;
        utf8_add_printable(&store->record, bytes + start, at - start);
        buffer_add(&store->record, bytes + at, at < size);
        start = at + 1;
    }
    page_add_bytes(&store->bytes, store->record.bytes, store->record.size);
}

static void add_event(struct step_store *store, const struct io_event *io)
{
    begin(store, RECORD_EVENT, io->failed);
    page_add_number(&store->bytes, io->kind);
    page_add_number(&store->bytes, page_address(io->omitted));
    add_printable(store, io->label, strlen(io->label), false);
    add_printable(store, io->content, io->size, io->kind == IO_WRITE);
}

void step_store_add(struct step_store *store, const struct event *event)
{
    if (event->kind == EVENT_GAP)
        store->steps_left_out += event->steps_left_out;
    if (event->kind > EVENT_IO)
        return;
    struct thread_lists *thread = enter_thread(store, event->thread);
    if (event->kind == EVENT_CALL) {
        add_call(store, thread, event);
    } else if (event->kind == EVENT_IO) {
        add_event(store, &event->io);
    } else if (event->kind == EVENT_STEP && thread->lists.count) {
        add_step(store, thread, event->number,
                 contents_place(store->values.contents, event->step.file, event->step.line),
                 event->step.repeated ? STEP_IS_REPEATED : 0);
    } else if (thread->lists.count) {
        thread->lists.count--;
        add_return(store, &event->result);
    }
}

static void on_begin(struct object_listener *self, const struct object_layout *layout,
                     uint64_t address, bool is_private)
{
    object_store_begin(&((struct step_store *)self)->objects, layout, address, is_private);
}

static void on_escape(struct object_listener *self, uint32_t object)
{
    object_store_escape(&((struct step_store *)self)->objects, object);
}

static void on_change(struct object_listener *self, const struct cell_change *change)
{
    object_store_change(&((struct step_store *)self)->objects, change);
}

static void on_overrun(struct object_listener *self, uint32_t object, uint64_t address)
{
    object_store_overrun(&((struct step_store *)self)->objects, object, address);
}

// A record holds for all steps up to the next one.
static void on_certain(struct object_listener *self, bool is_whole, const uint64_t *bounds,
                       size_t count)
{
    struct step_store *store = (struct step_store *)self;
    struct buffer *record = &store->record, *latest = &store->certain;
    record->size = 0;
    page_add_number(record, is_whole);
    for (size_t i = 0; i < 2 * count && bounds[i | 1] <= PAGE_LARGEST_NUMBER; i++)
        page_add_number(record, bounds[i] - (i ? bounds[i - 1] : 0));
    if (record->size == latest->size && memcmp(record->bytes, latest->bytes, latest->size) == 0)
        return;
    begin(store, RECORD_CERTAIN, 0);
    page_add_bytes(&store->bytes, record->bytes, record->size);
    latest->size = 0;
    buffer_add(latest, record->bytes, record->size);
}

static void on_variables(struct object_listener *self, const struct named_object *list,
                         size_t count)
{
    ((struct step_store *)self)->variables = list;
    ((struct step_store *)self)->variable_count = count;
}

static void on_caller(struct object_listener *self, uint32_t thread, struct cell_writer place)
{
    struct step_store *store = (struct step_store *)self;
    store->caller_count++;
    add_place(store, RECORD_CALLER, enter_thread(store, thread),
              contents_place(store->values.contents, place.file, place.line), 0);
    page_add_number(&store->bytes, place.step);
}

static void on_result(struct object_listener *self, uint32_t object)
{
    ((struct step_store *)self)->result = object + 1;
}

void step_store_init(struct step_store *store, struct page_contents *contents)
{
    static const struct object_listener_ops OPS = {
        on_begin, on_escape, on_change, on_overrun, on_certain, on_variables, on_caller, on_result
    };
    *store = (struct step_store){ .listener.ops = &OPS,
                                  .values.contents = contents,
                                  .objects.values = &store->values };
}

void step_store_free(struct step_store *store)
{
    vector_each(thread, &store->threads)
        vector_free(&thread->lists);
    vector_free(&store->threads);
    object_store_free(&store->objects);
    value_store_free(&store->values);
    buffer_free(&store->bytes);
    buffer_free(&store->record);
    buffer_free(&store->certain);
}
