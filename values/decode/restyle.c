#include "values/decode/restyle.h"

#include "base/alloc.h"
#include "base/buffer.h"
#include "model/absence.h"
#include "values/decode/scalars.h"

#include <string.h>

static void set_words(struct value_reader *reader, enum value_kind kind, const struct buffer *text,
                      struct value *value)
{
    *value = (struct value){ kind, .count = (uint32_t)text->size, .type = value->type };
    value->text = text->size ? arena_copy(reader->source.arena, text->bytes, text->size) : "";
}

// The whole takes the state of a missing part. If that was only last seen, the whole is unrecorded,
// since the part's old value is no value of the whole.
static void set_as_missing(const struct value *part, struct value *value)
{
    *value = (struct value){ VALUE_OMITTED, CUT_ELEMENTS, .type = value->type };
    if (part->kind != VALUE_ERROR)
        return;
    value->cut = CUT_NONE;
    if (part->absence == ABSENCE_LAST_SEEN)
        value_set_absent(value, ABSENCE_UNRECORDED, UNRECORDED_TEXT);
    else
        value_set_absent(value, part->absence, part->text);
}

static void spell_wide_text(struct value_reader *reader, uint64_t unit_size, struct value *value)
{
    AUTO_BUFFER struct buffer text = { 0 };
    uint32_t shown = MIN(value->count, reader->shapes->limits.text), at = 0;
    for (; at < shown && value->items[at].kind == VALUE_INT; at++) {
        uint32_t code = (uint32_t)value->items[at].integer;
        const struct value *next = at + 1 < value->count ? &value->items[at + 1] : NULL;
        if (code >> 10 == 0xd800 >> 10 && next && next->kind == VALUE_INT &&
            next->integer >> 10 == 0xdc00 >> 10) {
            code = 0x10000 + ((code & 0x3ff) << 10 | (uint32_t)(next->integer & 0x3ff));
            at++;
        }
        char bytes[4];
        uint32_t size = character_text(code, bytes);
        if (size)
            buffer_add(&text, bytes, size);
        else
            buffer_format(&text, "\\u{%x}", code);
    }
    if (!at && shown) {
        set_as_missing(value->items, value);
        return;
    }
    bool is_cut = at < value->count || value->omitted;
    uint64_t block = value->block;
    set_words(reader, VALUE_STRING, &text, value);
    value->block = block;
    value->unit_size = unit_size == sizeof(uint16_t) ? sizeof(uint16_t) : sizeof(uint32_t);
    value->cut = is_cut ? CUT_TEXT : CUT_NONE;
}

static void spell_position(struct value *value)
{
    struct value read = *value;
    *value = (struct value){ .type = read.type };
    if (!read.count && !read.omitted) {
        value_set_text(value, VALUE_RAW, "end");
        return;
    }
    value->kind = read.count ? VALUE_REFERENCE : VALUE_ADDRESS;
    value->cut = read.count ? CUT_NONE : CUT_ELEMENTS;
    value->count = read.count;
    value->items = read.count ? read.items : NULL;
    value->address = read.block;
}

// The highest bit comes first, as a bitset prints itself.
static void spell_bits(struct value_reader *reader, uint64_t count, struct value *value)
{
    const struct value *all = value->items;
    bool is_row = all->kind == VALUE_SEQUENCE;
    AUTO_BUFFER struct buffer text = { 0 };
    for (uint64_t bit = count; bit--;) {
        bool is_there = bit / 64 < (is_row ? all->count : 1);
        const struct value *word = is_row && is_there ? &all->items[bit / 64] : all;
        if (!is_there || (word->kind != VALUE_INT && word->kind != VALUE_BIG_INT)) {
            set_as_missing(word, value);
            return;
        }
        uint64_t bits = word->kind == VALUE_INT ? (uint64_t)word->integer : 0;
        for (uint32_t i = 0; word->kind == VALUE_BIG_INT && i < word->count; i++)
            bits = bits << 8 | (uint8_t)word->text[i];
        buffer_add_byte(&text, bits >> bit % 64 & 1 ? '1' : '0');
    }
    set_words(reader, VALUE_RAW, &text, value);
}

// A thread takes the lock before it signs as its owner, and may have made no step.
static void spell_mutex(struct value_reader *reader, struct value *value)
{
    const struct value_lookups *lookups = reader->source.lookups;
    const struct value *lock = value->items, *owner = &value->items[value->count - 1];
    if (lock->kind != VALUE_INT) {
        set_as_missing(lock, value);
        return;
    }
    // The word of a mutex with a priority ceiling keeps that in its upper bits while it is free.
    enum { CEILING_STEP = 1 << 19 };
    bool is_owned = owner->kind == VALUE_INT && owner->integer;
    bool is_held = lock->integer % CEILING_STEP || (lock->integer && is_owned);
    uint32_t thread = is_held && is_owned && lookups->thread_number
                          ? lookups->thread_number(lookups->context, (uint64_t)owner->integer)
                          : 0;
    AUTO_BUFFER struct buffer text = { 0 };
    buffer_add_string(&text, is_held ? "held" : "free");
    if (thread)
        buffer_format(&text, " by thread %u", thread);
    set_words(reader, VALUE_RAW, &text, value);
}

// Adds the last argument of the template that the function is a member of. Fails if the name has
// been shortened, or is not known.
static bool add_last_argument(const struct value *function, struct buffer *out)
{
    const char *name = function->text, *start = NULL;
    int depth = 0;
    for (uint32_t i = 0; function->kind == VALUE_RAW && i < function->count; i++) {
        depth += (name[i] == '<' || name[i] == '(') - (name[i] == '>' || name[i] == ')');
        if (depth == 1 && (name[i] == ',' || (name[i] == '<' && !start)))
            start = name + i + 1;
        if (depth || !start)
            continue;
        start += *start == ' ';
        buffer_add(out, start, (size_t)(name + i - start));
        return strcmp(buffer_string(out), "...") != 0;
    }
    return false;
}

// Returns false, having set the value, unless its first part names the type that it holds.
static bool find_held_type(struct value *value, struct buffer *type)
{
    const struct value *function = value->items;
    if (add_last_argument(function, type))
        return true;
    if (function->kind == VALUE_NONE)
        *value = (struct value){ VALUE_NONE, .type = value->type };
    else if (function->kind == VALUE_ERROR)
        set_as_missing(function, value);
    else
        *value = (struct value){ VALUE_OMITTED, .type = value->type };
    return false;
}

static void spell_callable(struct value_reader *reader, struct value *value)
{
    const struct value *function = &value->items[value->count - 1];
    AUTO_BUFFER struct buffer type = { 0 };
    if (!find_held_type(value, &type))
        return;
    const char *name = buffer_string(&type), *star = strstr(name, "(*)(");
    bool is_pointer = star && star == strchr(name, '(') && !strchr(">}", name[type.size - 1]);
    if (is_pointer && function->kind == VALUE_RAW) {
        type.size = 0;
        buffer_add(&type, function->text, function->count);
    }
    set_words(reader, VALUE_RAW, &type, value);
}

static void spell_any(struct value_reader *reader, const struct debug_type *view,
                      struct value *value)
{
    AUTO_BUFFER struct buffer type = { 0 };
    if (!find_held_type(value, &type))
        return;
    for (size_t i = 1; i < view->member_count; i++) {
        if (view->members[i].name && strcmp(view->members[i].name, buffer_string(&type)) == 0) {
            *value = value->items[i];
            return;
        }
    }
    buffer_add_string(&type, " {...}");
    set_words(reader, VALUE_RAW, &type, value);
}

void restyle(struct value_reader *reader, const struct debug_type *type, struct value *value)
{
    enum view_style style = style_of(type);
    if (style < VIEW_WIDE_TEXT)
        return;
    // The mark of a struct that was only last seen holds the struct.
    if (value->kind == VALUE_ERROR && value->absence == ABSENCE_LAST_SEEN && value->garbage) {
        struct value *seen = arena_copy(reader->source.arena, value->garbage, sizeof(*seen));
        restyle(reader, type, seen);
        value->garbage = seen;
    }
    if (!value_has_parts(value))
        return;
    if (style == VIEW_WIDE_TEXT)
        spell_wide_text(reader, type->element->size, value);
    else if (style == VIEW_POSITION)
        spell_position(value);
    else if (style == VIEW_BITS)
        spell_bits(reader, type->members->tag, value);
    else if (style == VIEW_MUTEX)
        spell_mutex(reader, value);
    else if (style == VIEW_CALLABLE)
        spell_callable(reader, value);
    else
        spell_any(reader, type, value);
}
