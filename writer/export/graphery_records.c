#include "writer/export/graphery_records.h"

#include "base/file.h"
#include "base/guard.h"
#include "writer/export/graphery_value.h"
#include "writer/json_text.h"

#include <errno.h>

#define KEY_SEPARATOR "\u200B@"

// The text of its variables follows it, and then that of its accesses.
struct waiting_record {
    uint64_t line;
    uint64_t key_count, text_size; // 0 if no variable has changed
    uint64_t accesses_size;
    uint64_t output_size; // 0 if the output has not grown
};

void graphery_records_show(struct graphery_records *records, const char *function,
                           const struct variable *variable)
{
    struct buffer *json = &records->text;
    json->size = 0;
    buffer_add_byte(json, '"');
    json_add_escaped(json, function, strlen(function));
    buffer_add_string(json, KEY_SEPARATOR);
    json_add_escaped(json, variable->name->text, strlen(variable->name->text));
    buffer_add_string(json, "\":");
    void **slot = text_map_slot(&records->keys_by_json, json->bytes, json->size);
    if (!*slot) {
        *slot = ARENA_NEW(&records->arena, struct graphery_key);
        vector_push(&records->keys, *slot);
        (*vector_last(&records->keys))->json = arena_string(&records->arena, buffer_string(json));
    }
    ((struct graphery_key *)*slot)->shown = variable;
}

// The keys from `first` on. Afterwards none of them shows a variable.
static void add_variables(struct graphery_records *records, size_t first,
                          struct graphery_accesses *accesses, struct buffer *out)
{
    for (size_t i = first; i < records->keys.count; i++) {
        struct graphery_key *key = records->keys.items[i];
        buffer_add_string(out, i ? "," : "");
        buffer_add_string(out, key->json);
        graphery_value_json(out, key->shown, i, accesses);
        key->shown = NULL;
    }
}

static FILE *open_waiting(void)
{
    AUTO_CLOSE int fd = file_open_temporary();
    FILE *file = fd < 0 ? NULL : fdopen(fd, "w+");
    if (file)
        take_fd(&fd);
    return file;
}

static void put_aside(struct graphery_records *records, const void *bytes, size_t size)
{
    if (records->errnum || !size)
        return;
    if (!records->waiting)
        records->waiting = open_waiting();
    if (!records->waiting || fwrite(bytes, size, 1, records->waiting) != 1)
        records->errnum = errno;
}

void graphery_records_add(struct graphery_records *records, uint32_t line,
                          const struct graphery_write *writes, size_t write_count)
{
    struct graphery_accesses accesses = { writes, .write_count = write_count };
    struct waiting_record record = { .line = line };
    records->text.size = 0;
    add_variables(records, 0, &accesses, &records->text);
    record.accesses_size = accesses.json.size;
    struct buffer text = records->text, previous = records->previous_text;
    if (text.size &&
        (text.size != previous.size || memcmp(text.bytes, previous.bytes, text.size))) {
        record.key_count = records->keys.count;
        record.text_size = text.size;
    }
    if (records->output.size > records->output_stored)
        record.output_size = records->output_stored = records->output.size;
    put_aside(records, &record, sizeof(record));
    put_aside(records, text.bytes, record.text_size);
    put_aside(records, accesses.json.bytes, accesses.json.size);
    buffer_free(&accesses.json);
    map_free(&accesses.listed);
    records->previous_text = text;
    records->text = previous;
    records->count++;
}

static void end_record(const struct graphery_records *records, size_t output_size,
                       struct buffer *out)
{
    buffer_add_string(out, "],\"stdout\":");
    if (!output_size) {
        buffer_add_string(out, "null}");
        return;
    }
    buffer_add_byte(out, '"');
    json_add_escaped(out, records->output.bytes, output_size);
    buffer_add_string(out, "\"}");
}

static bool take_back(struct graphery_records *records, uint64_t size, struct buffer *out)
{
    if (size && fread(buffer_reserve(out, size), size, 1, records->waiting) != 1)
        return false;
    out->size += size;
    return true;
}

static bool copy_record(struct graphery_records *records, struct buffer *out)
{
    struct waiting_record record;
    if (fread(&record, sizeof(record), 1, records->waiting) != 1)
        return false;
    json_add_number(out, ",\n{\"line\":", record.line);
    buffer_add_string(out, record.text_size ? ",\"variables\":{" : ",\"variables\":null");
    if (record.text_size) {
        if (!take_back(records, record.text_size, out))
            return false;
        add_variables(records, record.key_count, NULL, out);
        buffer_add_byte(out, '}');
    }
    buffer_add_string(out, ",\"accesses\":[");
    if (!take_back(records, record.accesses_size, out))
        return false;
    end_record(records, record.output_size, out);
    return true;
}

struct error *graphery_records_write(struct graphery_records *records, struct export_file *file)
{
    if (!records->errnum && records->waiting && fseek(records->waiting, 0, SEEK_SET) < 0)
        records->errnum = errno;
    if (records->errnum)
        return error_os(records->errnum, "cannot write a temporary file in %s (see TMPDIR)",
                        file_temporary_folder());
    buffer_add_string(&file->text, "[\n{\"line\":0,\"variables\":{");
    add_variables(records, 0, NULL, &file->text);
    buffer_add_string(&file->text, "},\"accesses\":[");
    end_record(records, 0, &file->text);
    for (uint64_t i = 0; i < records->count && export_file_pass_on(file); i++)
        if (!copy_record(records, &file->text))
            return error_new("cannot read a temporary file back");
    buffer_add_string(&file->text, "\n]\n");
    return NULL;
}

void graphery_records_free(struct graphery_records *records)
{
    if (records->waiting)
        fclose(records->waiting);
    buffer_free(&records->output);
    buffer_free(&records->text);
    buffer_free(&records->previous_text);
    vector_free(&records->keys);
    text_map_free(&records->keys_by_json);
    arena_free(&records->arena);
}
