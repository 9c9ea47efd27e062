// The members of messages. One that is missing, or of another type, reads as `otherwise`.
#pragma once
#include <cjson/cJSON.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

static inline const cJSON *field(const cJSON *object, const char *name)
{
    return cJSON_GetObjectItemCaseSensitive(object, name);
}

static inline bool field_is_set(const cJSON *object, const char *name)
{
    return cJSON_IsTrue(field(object, name));
}

const char *field_text(const cJSON *object, const char *name, const char *otherwise);
int64_t field_number(const cJSON *object, const char *name, int64_t otherwise);

// Control characters and bytes that are not UTF-8 are spelt out, but for newlines and tabs.
void field_add_text(cJSON *object, const char *name, const char *text);
void field_add_lines(cJSON *object, const char *name, const char *text, size_t size);
void field_add_number(cJSON *object, const char *name, uint64_t number);

// Adds a new object to an array.
cJSON *field_append(cJSON *array);
