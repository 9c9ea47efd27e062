#include "writer/export/page/story.h"

#include "base/utf8.h"
#include "writer/export/page/numbers.h"

enum story_code {
    STORY_STEP,
    STORY_CALL,
    STORY_RETURN,
    STORY_EVENT,
    STORY_THREAD,
    STORY_NUMBER,
    STORY_CALLER,
    STORY_CERTAIN
};
enum { CODE_BITS = 3 };
enum { STEP_IS_REPEATED = 1, STEP_IS_ENTRY = 2, STEP_HAS_LIST = 4 };
enum { RETURN_HAS_VALUE = 1, RETURN_IS_ABANDONED = 2, RETURN_HAS_TARGET = 4 };

struct story_thread {
    VECTOR(uint64_t) lists; // for each open call, a digest of its latest variables, or 0
};

static void begin(struct story *story, enum story_code code, unsigned flags)
{
    buffer_add_byte(&story->bytes, (char)(code | flags << CODE_BITS));
}

static struct story_thread *enter_thread(struct story *story, uint32_t number)
{
    if (number != story->thread) {
        story->thread = number;
        begin(story, STORY_THREAD, 0);
        page_add_number(&story->bytes, number);
    }
    return vector_at(&story->threads, number);
}

// Locals count back from the newest object, so that the lists of all calls of a function are alike.
static void add_variables(struct story *story)
{
    uint32_t base = story->objects.object_count;
    story->record.size = 0;
    for (size_t i = 0; i < story->variable_count; i++) {
        const struct named_object *each = &story->variables[i];
        page_add_number(&story->record, contents_name(story->values.contents, each->name));
        page_add_number(&story->record, each->is_static ? 2 * (uint64_t)each->object + 1
                                                        : 2 * (uint64_t)(base - each->object));
    }
    page_add_number(&story->bytes, base - story->base);
    story->base = base;
    page_add_bytes(&story->bytes, story->record.bytes, story->record.size);
}

static void add_place(struct story *story, enum story_code code, struct story_thread *thread,
                      uint32_t place, unsigned flags)
{
    uint64_t digest = 1;
    for (size_t i = 0; i < story->variable_count; i++)
        digest = page_mix(digest, (uint64_t)story->variables[i].name->index << 32 |
                                      story->variables[i].object);
    bool has_list = digest != *vector_last(&thread->lists);
    *vector_last(&thread->lists) = digest;
    begin(story, code, flags | (has_list ? STEP_HAS_LIST : 0));
    page_add_number(&story->bytes, place);
    if (has_list)
        add_variables(story);
}

static void add_step(struct story *story, struct story_thread *thread, uint64_t number,
                     uint32_t place, unsigned flags)
{
    if (number != story->next_number) {
        begin(story, STORY_NUMBER, 0);
        page_add_number(&story->bytes, number);
    }
    story->next_number = number + 1;
    story->objects.step = ++story->step_count;
    story->objects.number = number;
    add_place(story, STORY_STEP, thread, place, flags);
}

// A call that is told late is no step of the page.
static void add_call(struct story *story, struct story_thread *thread, const struct event *event)
{
    const struct function *function = event->call.function;
    struct page_contents *contents = story->values.contents;
    vector_push(&thread->lists, 0);
    story->call_count++;
    begin(story, STORY_CALL, 0);
    page_add_number(&story->bytes, contents_function(contents, function));
    if (!event->call.repeated)
        add_step(story, thread, event->number,
                 contents_place(contents, function->file, function->line), STEP_IS_ENTRY);
}

static void add_return(struct story *story, const struct return_event *result)
{
    begin(story, STORY_RETURN,
          (result->value ? RETURN_HAS_VALUE : 0) | (result->abandoned ? RETURN_IS_ABANDONED : 0) |
              (story->result ? RETURN_HAS_TARGET : 0));
    if (story->result)
        page_add_number(&story->bytes, story->result - 1);
    story->result = 0;
    if (!result->value)
        return;
    story->record.size = 0;
    value_store_add(&story->values, result->value, NULL, &story->record);
    page_add_bytes(&story->bytes, story->record.bytes, story->record.size);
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
static void add_printable(struct story *story, const char *bytes, size_t size, bool is_output)
{
    story->record.size = 0;
    for (size_t start = 0, at = 0; at <= size; at++) {
        if (at < size && bytes[at] != '\n' && bytes[at] != '\t' &&
            !(is_output && starts_colour(bytes + at, size - at)))
            continue;
        utf8_add_printable(&story->record, bytes + start, at - start);
        buffer_add(&story->record, bytes + at, at < size);
        start = at + 1;
    }
    page_add_bytes(&story->bytes, story->record.bytes, story->record.size);
}

static void add_event(struct story *story, const struct io_event *io)
{
    begin(story, STORY_EVENT, io->failed);
    page_add_number(&story->bytes, io->kind);
    page_add_number(&story->bytes, page_address(io->omitted));
    add_printable(story, io->label, strlen(io->label), false);
    add_printable(story, io->content, io->size, io->kind == IO_WRITE);
}

void story_add(struct story *story, const struct event *event)
{
    if (event->kind == EVENT_GAP)
        story->steps_left_out += event->steps_left_out;
    if (event->kind > EVENT_IO)
        return;
    struct story_thread *thread = enter_thread(story, event->thread);
    if (event->kind == EVENT_CALL) {
        add_call(story, thread, event);
    } else if (event->kind == EVENT_IO) {
        add_event(story, &event->io);
    } else if (event->kind == EVENT_STEP && thread->lists.count) {
        add_step(story, thread, event->number,
                 contents_place(story->values.contents, event->step.file, event->step.line),
                 event->step.repeated ? STEP_IS_REPEATED : 0);
    } else if (thread->lists.count) {
        thread->lists.count--;
        add_return(story, &event->result);
    }
}

static void hear_begin(struct object_listener *self, const struct object_layout *layout,
                       uint64_t address)
{
    object_store_begin(&((struct story *)self)->objects, layout, address);
}

static void hear_change(struct object_listener *self, const struct cell_change *change)
{
    object_store_change(&((struct story *)self)->objects, change);
}

static void hear_overrun(struct object_listener *self, uint32_t object, uint64_t address)
{
    object_store_overrun(&((struct story *)self)->objects, object, address);
}

// It holds until it is told anew.
static void hear_certain(struct object_listener *self, bool is_whole, const uint64_t *bounds,
                         size_t count)
{
    struct story *story = (struct story *)self;
    struct buffer *record = &story->record, *told = &story->certain;
    record->size = 0;
    page_add_number(record, is_whole);
    for (size_t i = 0; i < 2 * count && bounds[i | 1] <= PAGE_LARGEST_NUMBER; i++)
        page_add_number(record, bounds[i] - (i ? bounds[i - 1] : 0));
    if (record->size == told->size && memcmp(record->bytes, told->bytes, told->size) == 0)
        return;
    begin(story, STORY_CERTAIN, 0);
    page_add_bytes(&story->bytes, record->bytes, record->size);
    told->size = 0;
    buffer_add(told, record->bytes, record->size);
}

static void hear_variables(struct object_listener *self, const struct named_object *list,
                           size_t count)
{
    ((struct story *)self)->variables = list;
    ((struct story *)self)->variable_count = count;
}

static void hear_caller(struct object_listener *self, uint32_t thread, struct cell_writer place)
{
    struct story *story = (struct story *)self;
    story->caller_count++;
    add_place(story, STORY_CALLER, enter_thread(story, thread),
              contents_place(story->values.contents, place.file, place.line), 0);
    page_add_number(&story->bytes, place.step);
}

static void hear_result(struct object_listener *self, uint32_t object)
{
    ((struct story *)self)->result = object + 1;
}

void story_init(struct story *story, struct page_contents *contents)
{
    static const struct object_listener_ops OPS = { hear_begin,   hear_change,    hear_overrun,
                                                    hear_certain, hear_variables, hear_caller,
                                                    hear_result };
    *story = (struct story){ .listener.ops = &OPS,
                             .values.contents = contents,
                             .objects.values = &story->values };
}

void story_free(struct story *story)
{
    vector_each(thread, &story->threads)
        vector_free(&thread->lists);
    vector_free(&story->threads);
    object_store_free(&story->objects);
    value_store_free(&story->values);
    buffer_free(&story->bytes);
    buffer_free(&story->record);
    buffer_free(&story->certain);
}
