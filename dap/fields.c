#include "dap/fields.h"

#include "base/buffer.h"
#include "base/utf8.h"

const char *field_text(const cJSON *object, const char *name, const char *otherwise)
{
    const char *text = cJSON_GetStringValue(field(object, name));
    return text ? text : otherwise;
}

int64_t field_number(const cJSON *object, const char *name, int64_t otherwise)
{
    const double largest = 0x1p53;
    const cJSON *item = field(object, name);
    return cJSON_IsNumber(item) && item->valuedouble > -largest && item->valuedouble < largest
               ? (int64_t)item->valuedouble
               : otherwise;
}

void field_add_lines(cJSON *object, const char *name, const char *text, size_t size)
{
    AUTO_BUFFER struct buffer shown = { 0 };
    for (size_t start = 0, end = 0; start < size; start = ++end) {
        while (end < size && text[end] != '\n' && text[end] != '\t')
            end++;
        utf8_add_printable(&shown, text + start, end - start);
        buffer_add(&shown, text + end, end < size);
    }
    cJSON_AddStringToObject(object, name, buffer_string(&shown));
}

void field_add_text(cJSON *object, const char *name, const char *text)
{
    field_add_lines(object, name, text, strlen(text));
}

void field_add_number(cJSON *object, const char *name, uint64_t number)
{
    cJSON_AddNumberToObject(object, name, (double)number);
}

cJSON *field_append(cJSON *array)
{
    cJSON *item = cJSON_CreateObject();
    cJSON_AddItemToArray(array, item);
    return item;
}
