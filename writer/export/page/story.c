#include "writer/export/page/story.h"

#include "base/utf8.h"
#include "writer/export/page/numbers.h"

enum story_code { STORY_STEP, STORY_CALL, STORY_RETURN, STORY_EVENT, STORY_THREAD, STORY_NUMBER };
enum { CODE_BITS = 3, STEPS_BETWEEN_CHECKPOINTS = 64 };
enum { STEP_IS_REPEATED = 1, STEP_IS_ENTRY = 2, STEP_IS_CHECKPOINT = 4 };
enum { RETURN_HAS_VALUE = 1, RETURN_IS_ABANDONED = 2 };

struct story_variable {
    const struct name *name;
    uint64_t address, hash;
};

struct story_frame {
    VECTOR(struct story_variable) variables;
    uint32_t steps_left; // until its next checkpoint
};

struct story_thread {
    VECTOR(struct story_frame) frames; // those above `depth` only keep their memory
    size_t depth;
};

// A variable's bytes, for as long as its version lasts.
struct story_slot {
    uint64_t version, hash;
    struct buffer bytes;
};

static void begin(struct story *story, enum story_code code, unsigned flags)
{
    buffer_add_byte(&story->bytes, (char)(code | flags << CODE_BITS));
}

static const struct story_slot *encoded(struct story *story, const struct variable *variable)
{
    size_t index = variable->version ? (size_t)variable->slot + 1 : 0;
    struct story_slot *slot = vector_at(&story->slots, index);
    if (!variable->version || slot->version != variable->version) {
        slot->version = variable->version;
        slot->bytes.size = 0;
        value_store_add(&story->values, variable->value, &slot->bytes);
        slot->hash = page_hash(slot->bytes.bytes, slot->bytes.size);
    }
    return slot;
}

// Gives the frame's next step in `record`. Returns whether that is a checkpoint.
static bool add_variables(struct story *story, struct story_frame *frame,
                          const struct variable *variables, size_t count)
{
    bool is_checkpoint = !frame->steps_left || count < frame->variables.count;
    for (size_t i = 0; !is_checkpoint && i < frame->variables.count; i++)
        is_checkpoint = frame->variables.items[i].name != variables[i].name ||
                        frame->variables.items[i].address != variables[i].address;
    frame->steps_left = is_checkpoint ? STEPS_BETWEEN_CHECKPOINTS : frame->steps_left - 1;
    size_t kept = is_checkpoint ? 0 : frame->variables.count;
    frame->variables.count = kept;
    story->record.size = 0;
    for (size_t i = 0; i < count; i++) {
        const struct story_slot *slot = encoded(story, &variables[i]);
        struct story_variable *known = vector_at(&frame->variables, i);
        if (i < kept && known->hash == slot->hash)
            continue;
        *known = (struct story_variable){ variables[i].name, variables[i].address, slot->hash };
        page_add_number(&story->record, 2 * i + (i >= kept));
        if (i >= kept) {
            page_add_number(&story->record, contents_name(story->values.contents, known->name));
            page_add_number(&story->record, page_address(known->address));
        }
        page_add_bytes(&story->record, slot->bytes.bytes, slot->bytes.size);
    }
    return is_checkpoint;
}

static void add_step(struct story *story, struct story_thread *thread, uint64_t number,
                     struct step_event step, unsigned flags)
{
    if (number != story->next_number) {
        begin(story, STORY_NUMBER, 0);
        page_add_number(&story->bytes, number);
    }
    story->next_number = number + 1;
    story->values.step = story->step_count++;
    if (add_variables(story, &thread->frames.items[thread->depth - 1], step.variables,
                      step.variable_count))
        flags |= STEP_IS_CHECKPOINT;
    begin(story, STORY_STEP, flags | (step.repeated ? STEP_IS_REPEATED : 0));
    page_add_number(&story->bytes, contents_place(story->values.contents, step.file, step.line));
    page_add_bytes(&story->bytes, story->record.bytes, story->record.size);
}

static void add_call(struct story *story, struct story_thread *thread, const struct event *event)
{
    const struct call_event *call = &event->call;
    vector_at(&thread->frames, thread->depth)->steps_left = 0;
    thread->depth++;
    story->call_count++;
    begin(story, STORY_CALL, 0);
    page_add_number(&story->bytes, contents_function(story->values.contents, call->function));
    add_step(story, thread, event->number,
             (struct step_event){ call->function->file, call->function->line, call->repeated,
                                  call->arguments, .variable_count = call->argument_count },
             STEP_IS_ENTRY);
}

static void add_return(struct story *story, const struct return_event *result)
{
    begin(story, STORY_RETURN,
          (result->value ? RETURN_HAS_VALUE : 0) | (result->abandoned ? RETURN_IS_ABANDONED : 0));
    if (!result->value)
        return;
    story->value.size = 0;
    story->values.step = story->step_count;
    value_store_add(&story->values, result->value, &story->value);
    page_add_bytes(&story->bytes, story->value.bytes, story->value.size);
}

// Control codes are spelt out, except for those that lay out the text.
static void add_printable(struct story *story, const char *bytes, size_t size)
{
    story->value.size = 0;
    for (size_t start = 0, at = 0; at <= size; at++) {
        if (at < size && bytes[at] != '\n' && bytes[at] != '\t')
            continue;
        utf8_add_printable(&story->value, bytes + start, at - start);
        buffer_add(&story->value, bytes + at, at < size);
        start = at + 1;
    }
    page_add_bytes(&story->bytes, story->value.bytes, story->value.size);
}

static void add_event(struct story *story, const struct io_event *io)
{
    begin(story, STORY_EVENT, io->failed);
    page_add_number(&story->bytes, io->kind);
    page_add_number(&story->bytes, page_address(io->omitted));
    add_printable(story, io->label, strlen(io->label));
    add_printable(story, io->content, io->size);
}

void story_add(struct story *story, const struct event *event)
{
    struct story_thread *thread = vector_at(&story->threads, event->thread);
    if (event->kind != EVENT_CALL && event->kind != EVENT_STEP && event->kind != EVENT_RETURN &&
        event->kind != EVENT_IO)
        return;
    if (event->thread != story->thread) {
        story->thread = event->thread;
        begin(story, STORY_THREAD, 0);
        page_add_number(&story->bytes, event->thread);
    }
    if (!thread->frames.count) {
        sightings_start_afresh(&story->values.sightings);
        vector_each(slot, &story->slots)
            slot->version = 0;
    }
    if (event->kind == EVENT_CALL) {
        add_call(story, thread, event);
    } else if (event->kind == EVENT_IO) {
        add_event(story, &event->io);
    } else if (event->kind == EVENT_STEP && thread->depth) {
        add_step(story, thread, event->number, event->step, 0);
    } else if (thread->depth) {
        thread->depth--;
        add_return(story, &event->result);
    }
}

void story_free(struct story *story)
{
    vector_each(thread, &story->threads) {
        vector_each(frame, &thread->frames)
            vector_free(&frame->variables);
        vector_free(&thread->frames);
    }
    vector_each(slot, &story->slots)
        buffer_free(&slot->bytes);
    vector_free(&story->threads);
    vector_free(&story->slots);
    value_store_free(&story->values);
    buffer_free(&story->bytes);
    buffer_free(&story->record);
    buffer_free(&story->value);
}
