#include "writer/convert/container.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "log/codec.h"
#include "model/event.h"
#include "writer/codetracer/json/value_json.h"
#include "writer/convert/call_table.h"
#include "writer/convert/cbor_items.h"
#include "writer/convert/container_meta.h"
#include "writer/convert/places.h"
#include "writer/convert/value_cbor.h"

#include <errno.h>

struct container_conversion {
    struct own_json json;
    struct members members;
    struct places places;
    struct call_table calls;
    struct value_coder coder;
    struct buffer pairs; // the names and values of the latest step
    uint32_t pair_count;
    VECTOR(uint32_t) name_marks; // by the id of a name: 1 + the latest step that has it
    struct buffer record;
};

// The Calls in front of the first Step belong to that.
static uint32_t latest_step(const struct container_conversion *self)
{
    return MAX(self->places.step_count, 1) - 1;
}

static struct buffer *new_record(struct container_conversion *self)
{
    self->record.size = 0;
    return &self->record;
}

static void take_variable(struct container_conversion *self)
{
    struct own_json *json = &self->json;
    struct buffer *pairs = &self->pairs;
    size_t start = pairs->size;
    uint64_t name = own_json_field(json, "{\"variable_id\":", self->name_marks.count);
    own_json_expect(json, ",\"value\":");
    put_number(pairs, name);
    size_t head = head_reserve(pairs);
    variable_cbor(&self->coder, name, pairs);
    uint8_t length[LONGEST_NUMBER];
    head_fill(pairs, head, length, (size_t)(number_at(length, pairs->size - head - 1) - length));
    own_json_end_object(json);
    if (json->has_failed)
        return;
    // Of two arguments with one name, CodeTracer shows the first.
    if (self->name_marks.items[name] == latest_step(self) + 1)
        pairs->size = start;
    else
        self->pair_count++;
    self->name_marks.items[name] = latest_step(self) + 1;
}

static void end_step(struct container_conversion *self)
{
    uint8_t head[1 + LONGEST_NUMBER] = { STEP_VALUES };
    size_t head_size =
        self->pair_count ? (size_t)(number_at(head + 1, self->pair_count) - head) : 0;
    struct buffer *frame = members_frame(&self->members, MEMBER_VALUES);
    put_number(frame, head_size + self->pairs.size);
    buffer_add(frame, head, head_size);
    buffer_add(frame, self->pairs.bytes, self->pairs.size);
    members_end_record(&self->members, MEMBER_VALUES);
    self->pairs.size = self->pair_count = 0;
}

static struct path_line take_place(struct container_conversion *self)
{
    uint64_t path = own_json_field(&self->json, "{\"path_id\":", self->places.paths.count);
    uint64_t line = own_json_field(&self->json, ",\"line\":", UINT32_MAX + 1ULL);
    return (struct path_line){ (uint32_t)path, (uint32_t)line };
}

static void take_step(struct container_conversion *self)
{
    struct path_line place = take_place(self);
    own_json_end_object(&self->json);
    if (!self->calls.depth)
        own_json_fail(&self->json);
    if (self->json.has_failed)
        return;
    if (self->places.step_count)
        end_step(self);
    places_add_step(&self->places, place);
    if (self->places.step_count > INT32_MAX)
        new_file_fail(&self->members.file, EFBIG);
}

// The arguments are also the values of the call's first step, as CodeTracer does not copy them.
static void take_call(struct container_conversion *self)
{
    struct own_json *json = &self->json;
    uint64_t function = own_json_field(json, "{\"function_id\":", self->places.functions.count);
    if (self->pair_count)
        own_json_fail(json);
    own_json_expect(json, ",\"args\":[");
    if (!own_json_take(json, "]")) {
        do
            take_variable(self);
        while (own_json_take(json, ","));
        own_json_expect(json, "]");
    }
    own_json_end_object(json);
    struct buffer *arguments = new_record(self);
    put_number(arguments, self->pair_count);
    buffer_add(arguments, self->pairs.bytes, self->pairs.size);
    call_table_enter(&self->calls, (uint32_t)function, latest_step(self), arguments);
}

static void take_return(struct container_conversion *self)
{
    struct own_json *json = &self->json;
    own_json_expect(json, "{\"return_value\":");
    struct buffer *result = own_json_take(json, NONE_VALUE_JSON) ? NULL : new_record(self);
    if (result)
        value_cbor(&self->coder, result);
    own_json_end_object(json);
    if (self->calls.depth > 1)
        call_table_leave(&self->calls, latest_step(self), result);
    else
        own_json_fail(json);
}

static void take_io(struct container_conversion *self)
{
    struct own_json *json = &self->json;
    uint64_t kind = own_json_field(json, "{\"kind\":", LAST_CONTAINER_EVENT + 1);
    own_json_expect(json, ",\"metadata\":");
    struct json_string text = own_json_string(json);
    bool is_stderr = kind == IO_WRITE && json_string_is(text, "stderr");
    struct buffer *record = new_record(self);
    buffer_add_byte(record, (char)(is_stderr ? CONTAINER_STDERR_EVENT : kind));
    put_number(record, latest_step(self));
    put_bytes(record, text.bytes, text.size);
    own_json_expect(json, ",\"content\":");
    text = own_json_string(json);
    put_bytes(record, text.bytes, text.size);
    own_json_end_object(json);
    members_add_record(&self->members, MEMBER_EVENTS, record);
}

static void take_function(struct container_conversion *self)
{
    struct path_line place = take_place(self);
    own_json_expect(&self->json, ",\"name\":");
    struct json_string name = own_json_string(&self->json);
    if (!self->json.has_failed)
        places_add_function(&self->places, name, place);
    own_json_end_object(&self->json);
}

static void take_name(struct container_conversion *self)
{
    struct json_string name = own_json_string(&self->json);
    members_add_row(&self->members, MEMBER_NAMES, name.bytes, name.size);
    vector_push(&self->name_marks, 0);
}

static void take_type(struct container_conversion *self)
{
    struct buffer *record = new_record(self);
    type_record(&self->coder, record);
    members_add_row(&self->members, MEMBER_TYPES, record->bytes, record->size);
}

// The container has no place for instructions.
static void skip_asm(struct own_json *json)
{
    own_json_expect(json, "{\"Asm\":[");
    while (!own_json_take(json, "]") && !json->has_failed) {
        own_json_string(json);
        own_json_take(json, ",");
    }
}

static void take_event(struct container_conversion *self)
{
    struct own_json *json = &self->json;
    if (own_json_take(json, "{\"Value\":"))
        take_variable(self);
    else if (own_json_take(json, "{\"Step\":"))
        take_step(self);
    else if (own_json_take(json, "{\"Call\":"))
        take_call(self);
    else if (own_json_take(json, "{\"Return\":"))
        take_return(self);
    else if (own_json_take(json, "{\"Event\":"))
        take_io(self);
    else if (own_json_take(json, "{\"VariableName\":"))
        take_name(self);
    else if (own_json_take(json, "{\"Type\":"))
        take_type(self);
    else if (own_json_take(json, "{\"Function\":"))
        take_function(self);
    else if (own_json_take(json, "{\"Path\":"))
        places_add_path(&self->places, own_json_string(json));
    else
        skip_asm(json);
    own_json_expect(json, "}");
}

static struct error *convert(struct container_conversion *self, const char *events_path)
{
    const struct new_file *file = &self->members.file;
    own_json_open(&self->json, events_path);
    while (!file->errnum && own_json_next(&self->json))
        take_event(self);
    if (!file->errnum && !self->places.step_count)
        own_json_fail(&self->json);
    struct error *error = own_json_close(&self->json);
    if (error || file->errnum)
        return error;
    end_step(self);
    places_write(&self->places, &self->members);
    call_table_write(&self->calls, latest_step(self), &self->members);
    return container_meta_write(&self->members, self->places.has_long_path);
}

struct error *container_write(const char *folder)
{
    AUTO_FREE char *events_path = alloc_format("%s/trace.json", folder);
    AUTO_FREE struct container_conversion *self = NEW(struct container_conversion);
    members_begin(&self->members, folder);
    self->coder.json = &self->json;
    self->places.steps.owner = self->calls.rows.owner = self->calls.parts.owner =
        &self->members.file;
    struct error *error = members_finish(&self->members, convert(self, events_path));
    places_free(&self->places);
    call_table_free(&self->calls);
    value_coder_free(&self->coder);
    buffer_free(&self->pairs);
    buffer_free(&self->record);
    vector_free(&self->name_marks);
    return error;
}
