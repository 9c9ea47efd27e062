#include "writer/export/page/contents.h"

#include "base/utf8.h"
#include "writer/json_text.h"

static uint32_t number_in(struct page_list *list, const void *item, uint32_t index)
{
    uint32_t *number = vector_at(&list->numbers, index);
    if (!*number) {
        vector_push(&list->items, item);
        *number = (uint32_t)list->items.count;
    }
    return *number - 1;
}

uint32_t contents_place(struct page_contents *contents, const struct source_file *file,
                        uint32_t line)
{
    uint64_t key = (uint64_t)file->index << 32 | line;
    uintptr_t number = (uintptr_t)map_get(&contents->place_numbers, key);
    if (!number) {
        vector_push(&contents->places,
                    (struct page_place){ number_in(&contents->files, file, file->index), line });
        number = contents->places.count;
        map_put(&contents->place_numbers, key, (void *)number);
    }
    return (uint32_t)number - 1;
}

uint32_t contents_function(struct page_contents *contents, const struct function *function)
{
    number_in(&contents->files, function->file, function->file->index);
    return number_in(&contents->functions, function, function->index);
}

uint32_t contents_name(struct page_contents *contents, const struct name *name)
{
    return number_in(&contents->names, name, name->index);
}

uint32_t contents_type(struct page_contents *contents, const struct type *type)
{
    return type ? number_in(&contents->types, type, type->index) + 1 : 0;
}

// Its parts have lower numbers.
uint32_t contents_layout(struct page_contents *contents, const struct object_layout *layout)
{
    if (*vector_at(&contents->layout_numbers, layout->index))
        return contents->layout_numbers.items[layout->index] - 1;
    AUTO_BUFFER struct buffer parts = { 0 };
    for (uint32_t i = 0; layout->members && i < layout->type->field_count; i++)
        json_add_number(&parts, i ? "," : "", contents_layout(contents, layout->members[i]));
    if (layout->element)
        json_add_number(&parts, "", contents_layout(contents, layout->element));
    struct buffer *out = &contents->layouts;
    json_add_number(
        out, out->size ? ",{\"type\":" : "{\"type\":", contents_type(contents, layout->type));
    json_add_number(out, ",\"size\":", layout->size);
    json_add_number(out, ",\"cells\":", layout->cell_count);
    json_add_number(out, ",\"length\":", layout->length);
    json_add_number(out, ",\"kept\":", layout->kept);
    buffer_format(out, ",\"parts\":[%s]}", buffer_string(&parts));
    contents->layout_numbers.items[layout->index] = ++contents->layout_count;
    return contents->layout_count - 1;
}

static void add_printable(struct buffer *out, const char *before, const char *text)
{
    AUTO_BUFFER struct buffer printable = { 0 };
    utf8_add_printable(&printable, text ? text : "", text ? strlen(text) : 0);
    buffer_add_string(out, before);
    json_add_string(out, buffer_string(&printable));
}

static void add_facts(struct buffer *out, const struct run_facts *facts)
{
    add_printable(out, "\"run\":{\"program\":", facts->program);
    add_printable(out, ",\"ending\":", facts->ending);
    add_printable(out, ",\"limit\":", facts->limit);
    add_printable(out, ",\"filter\":", facts->filter);
    json_add_number(out, ",\"dropped\":", facts->dropped_steps);
    buffer_format(out, ",\"code\":%d,\"arguments\":[", facts->code);
    for (size_t i = 0; i < facts->argument_count; i++)
        add_printable(out, i ? "," : "", facts->arguments[i]);
    buffer_add_string(out, "]}");
}

static void add_file(struct buffer *out, const struct source_file *file,
                     struct page_sources sources)
{
    AUTO_BUFFER struct buffer text = { 0 };
    add_printable(out, "{\"path\":", file->path);
    if (sources.read(sources.context, file->path, &text)) {
        buffer_add_string(out, ",\"text\":\"");
        json_add_escaped(out, buffer_string(&text), text.size);
        buffer_add_byte(out, '"');
    }
    buffer_add_byte(out, '}');
}

static void add_type(struct buffer *out, const struct type *type)
{
    add_printable(out, ",{\"name\":", type->name);
    add_printable(out, ",\"label\":", type->label);
    json_add_number(out, ",\"kind\":", type->kind);
    json_add_number(out, ",\"size\":", type->size);
    buffer_add_string(out, ",\"fields\":[");
    for (uint32_t i = 0; i < type->field_count; i++) {
        add_printable(out, i ? ",{\"name\":" : "{\"name\":", type->fields[i].name);
        json_add_number(out, ",\"offset\":", type->fields[i].offset);
        buffer_add_byte(out, '}');
    }
    buffer_add_string(out, "]}");
}

void contents_write(const struct page_contents *contents, const struct run_facts *facts,
                    struct page_sources sources, struct buffer *out)
{
    buffer_add_byte(out, '{');
    add_facts(out, facts);
    buffer_add_string(out, ",\"files\":[");
    for (size_t i = 0; i < contents->files.items.count; i++) {
        buffer_add_string(out, i ? "," : "");
        add_file(out, contents->files.items.items[i], sources);
    }
    buffer_add_string(out, "],\"places\":[");
    for (size_t i = 0; i < contents->places.count; i++)
        buffer_format(out, "%s{\"file\":%u,\"line\":%u}", i ? "," : "",
                      contents->places.items[i].file, contents->places.items[i].line);
    buffer_add_string(out, "],\"functions\":[");
    for (size_t i = 0; i < contents->functions.items.count; i++) {
        const struct function *function = contents->functions.items.items[i];
        add_printable(out, i ? ",{\"name\":" : "{\"name\":", function->name);
        buffer_format(out, ",\"file\":%u,\"line\":%u}",
                      contents->files.numbers.items[function->file->index] - 1, function->line);
    }
    buffer_add_string(out, "],\"names\":[");
    for (size_t i = 0; i < contents->names.items.count; i++)
        add_printable(out, i ? "," : "",
                      ((const struct name *)contents->names.items.items[i])->text);
    buffer_add_string(
        out, "],\"types\":[{\"name\":\"\",\"label\":\"\",\"kind\":30,\"size\":0,\"fields\":[]}");
    vector_each(type, &contents->types.items)
        add_type(out, *type);
    buffer_add_string(out, "],\"layouts\":[");
    buffer_add(out, contents->layouts.bytes, contents->layouts.size);
    buffer_add_string(out, "]}");
}

static void free_list(struct page_list *list)
{
    vector_free(&list->items);
    vector_free(&list->numbers);
}

void contents_free(struct page_contents *contents)
{
    free_list(&contents->files);
    free_list(&contents->functions);
    free_list(&contents->names);
    free_list(&contents->types);
    vector_free(&contents->layout_numbers);
    buffer_free(&contents->layouts);
    vector_free(&contents->places);
    map_free(&contents->place_numbers);
}
