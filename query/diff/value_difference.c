#include "query/diff/value_difference.h"

#include "base/alloc.h"
#include "model/extent.h"
#include "model/value_compare.h"
#include "model/value_path.h"
#include "query/diff/pair.h"

// glibc keeps its lists in the first bytes of a free block.
enum { FREED_HEADER_SIZE = 32 };

struct difference_search {
    struct value_judge *judge;
    const struct value_question *question;
    struct value_path path;
    const struct type *types[PATH_MAX_HOPS]; // of the value that each hop starts from
};

static bool judge_ignores(const struct value_judge *judge, const char *name)
{
    for (size_t i = 0; i < judge->ignored_count; i++)
        if (strcmp(judge->ignored[i], name) == 0)
            return true;
    return false;
}

// Comes last, as it is slow and seldom needed.
static bool is_excused(struct difference_search *search, const struct pair *pair)
{
    struct value_judge *judge = search->judge;
    judge->hops = search->path;
    if (noise_is_type(pair->now[0]->type) && !value_is_pointer(pair->now[0]))
        return true;
    for (size_t count = 0; count <= search->path.count; count++) {
        judge->path.size = 0;
        value_path_text(&judge->path, &search->path, count);
        if (judge_ignores(judge, buffer_string(&judge->path)))
            return true;
        if (count == search->path.count)
            break;
        const struct path_hop *hop = &search->path.hops[count];
        if (noise_is_type(search->types[count]) ||
            (hop->kind == HOP_MEMBER && judge_ignores(judge, hop->member)))
            return true;
    }
    return false;
}

static bool leaves_differ(struct difference_search *search, const struct pair *pair)
{
    const struct value *a = pair->now[0], *b = pair->now[1];
    struct noise *noise = &search->judge->noise;
    bool was_written = pair_is_written(pair);
    if (a->kind == VALUE_STRING && b->kind == VALUE_STRING) {
        const struct source_line texts[2] = { { a->text, a->count }, { b->text, b->count } };
        size_t at[2];
        was_written = was_written && noise_texts_differ(noise, texts, at) &&
                      !(a->cut && at[0] == a->count) && !(b->cut && at[1] == b->count) &&
                      pair_text_is_written(noise, pair, at);
    }
    if (search->question->after_free && !pair->is_tracked &&
        (pair->is_behind_pointer ? pair->offset < FREED_HEADER_SIZE
                                 : !pair_is_new(pair) && a->is_text_pointer))
        was_written = false;
    const struct value_question *question = search->question;
    if (was_written && question->is_only_found && question->is_only_found(question, &search->path))
        was_written = false;
    if (value_has_parts(a) || value_has_parts(b))
        return was_written && !is_excused(search, pair);
    if (!was_written) {
        if (!search->judge->starts_late || pair->is_garbage ||
            (question->is_only_found && question->is_only_found(question, &search->path)))
            noise_add_leftover(noise, a, b, pair->position);
        return false;
    }
    return !noise_is_number(noise, a, b) && !noise_is_leftover(noise, a, b, pair->position) &&
           !is_excused(search, pair);
}

static bool differ(struct difference_search *search, const struct pair *pair);

static bool differ_behind(struct difference_search *search, const struct pair *whole,
                          const struct pair *part, struct path_hop hop)
{
    struct value_path *path = &search->path;
    if (path->count == PATH_MAX_HOPS)
        return false;
    search->types[path->count] = whole->now[0]->type;
    path->hops[path->count++] = hop;
    bool is_found = differ(search, part);
    path->count--;
    return is_found;
}

static bool is_found_here(struct difference_search *search, const struct pair *pair)
{
    search->judge->parts[0] = pair->now[0];
    search->judge->parts[1] = pair->now[1];
    return !is_excused(search, pair);
}

// What the frame showed before of the elements that the pointer leads to now.
static struct extent earlier_extent(const struct pair *pair, unsigned side)
{
    const struct value *earlier = pair->earlier[side], *now = pair->now[side];
    if (!earlier || earlier->kind != VALUE_REFERENCE || value_target_absence(earlier) ||
        (now->is_fresh && !earlier->is_fresh))
        return (struct extent){ 0 };
    struct extent extent = value_extent(earlier);
    uint64_t index = extent_index_of(earlier, now);
    if (index >= extent.count)
        return (struct extent){ 0 };
    return (struct extent){ extent.items + index, extent.count - (uint32_t)index,
                            extent.length - index };
}

// One element says nothing: it is also what is shown where the length is not known.
static bool lengths_differ(struct difference_search *search, const struct pair *pair,
                           const struct extent now[2], const struct extent earlier[2])
{
    if (now[0].length == now[1].length || now[0].length < 2 || now[1].length < 2)
        return false;
    struct noise *noise = &search->judge->noise;
    const struct value *a = pair->now[0], *b = pair->now[1];
    bool is_resized = !pair_is_new(pair) && a->is_fresh && b->is_fresh &&
                      (now[0].length != earlier[0].length || now[1].length != earlier[1].length);
    if (!pair_is_written(pair) && (pair->is_garbage || !is_resized)) {
        noise_add_leftover(noise, a, b, pair->position);
        return false;
    }
    return !noise_is_leftover(noise, a, b, pair->position) && is_found_here(search, pair);
}

static bool targets_differ(struct difference_search *search, const struct pair *pair)
{
    const struct value *a = pair->now[0], *b = pair->now[1];
    const struct extent now[2] = { value_extent(a), value_extent(b) };
    const struct extent earlier[2] = { earlier_extent(pair, 0), earlier_extent(pair, 1) };
    if (lengths_differ(search, pair, now, earlier))
        return true;
    struct noise *noise = &search->judge->noise;
    bool has_extent = value_has_extent(a) || value_has_extent(b);
    if (a->is_fresh && b->is_fresh)
        noise_add_block(noise, a->address);
    // What a pointer has only now come to point at may never have been seen fresh.
    struct pair target = { .origin = a->address ? ORIGIN_UNSET : pair->origin,
                           .is_behind_pointer = a->address != 0, // else of another recorder
                           .is_garbage = a->is_fresh && b->is_fresh,
                           .is_tracked = (value_has_extent(a) && value_has_extent(b)) ||
                                         noise_has_block(noise, a->block ? a->block : a->address) };
    for (uint32_t i = 0; i < MIN(now[0].count, now[1].count); i++) {
        for (unsigned side = 0; side < 2; side++) {
            target.now[side] = &now[side].items[i];
            target.earlier[side] = i < earlier[side].count ? &earlier[side].items[i] : NULL;
        }
        uint64_t size = target.now[0]->type ? target.now[0]->type->size : 0;
        target.offset = i * size;
        target.position = has_extent ? 1 + i * (size | 1) : 0;
        struct path_hop hop = { has_extent ? HOP_INDEX : HOP_TARGET, .index = i };
        if (differ_behind(search, pair, &target, hop))
            return true;
    }
    return false;
}

static bool shows_target(const struct value *pointer)
{
    return pointer->kind == VALUE_STRING ||
           (pointer->kind == VALUE_REFERENCE && !value_target_absence(pointer));
}

// Whether the block has just been freed in that run, and lives on in the other.
static bool is_freed_only_in(struct difference_search *search, const struct pair *pair,
                             unsigned side)
{
    const struct value *freed = pair->now[side], *live = pair->now[!side];
    if (value_target_absence(freed) != ABSENCE_FREED || !shows_target(live) || pair_is_new(pair) ||
        pair->is_garbage || !shows_target(pair->earlier[0]) || !shows_target(pair->earlier[1]))
        return false;
    // An older trace shows a freed block as it lies there.
    return (search->judge->has_marks[!side] || value_has_extent(live)) &&
           is_found_here(search, pair);
}

// An edit may have added or moved members. Returns the count if there is none of that name.
static uint32_t same_member(const struct value *a, uint32_t index, const struct value *b)
{
    const char *name = a->type->fields[index].name;
    for (uint32_t i = 0; name && i < b->count; i++) {
        uint32_t candidate = (index + i) % b->count;
        const char *other = b->type->fields[candidate].name;
        if (other && strcmp(name, other) == 0)
            return candidate;
    }
    return name ? b->count : index;
}

static bool items_differ(struct difference_search *search, const struct pair *pair)
{
    const struct value *a = pair->now[0], *b = pair->now[1];
    for (uint32_t i = 0; i < a->count; i++) {
        const struct field *field = a->kind == VALUE_STRUCT ? &a->type->fields[i] : NULL;
        const uint32_t indices[2] = { i, field ? same_member(a, i, b) : i };
        if (indices[1] >= b->count)
            continue;
        struct pair item = *pair;
        for (unsigned side = 0; side < 2; side++) {
            item.earlier[side] = NULL;
            const struct value *earlier = pair->earlier[side];
            item.now[side] = &pair->now[side]->items[indices[side]];
            if (earlier && earlier->kind == a->kind && indices[side] < earlier->count)
                item.earlier[side] = &earlier->items[indices[side]];
        }
        uint64_t size = item.now[0]->type ? item.now[0]->type->size : 0;
        item.offset = pair->offset + (field ? field->offset : i * size);
        item.position = field ? (uintptr_t)field : pair->position + 1 + i * (size | 1);
        struct path_hop hop = { HOP_INDEX, .index = i };
        if (field && field->name)
            hop = (struct path_hop){ HOP_MEMBER, .member = field->name };
        if (differ_behind(search, pair, &item, hop))
            return true;
    }
    return false;
}

static bool is_alike_pointers(const struct value *a, const struct value *b)
{
    // A `char *` is a string or an address, by whether its text could be read.
    return (value_has_address(a) && b->kind != VALUE_NONE) ||
           (value_has_address(b) && a->kind != VALUE_NONE);
}

static bool parts_differ(struct difference_search *search, const struct pair *pair)
{
    const struct value *a = pair->now[0], *b = pair->now[1];
    search->judge->has_marks[0] |= a->is_fresh;
    search->judge->has_marks[1] |= b->is_fresh;
    if (value_target_absence(a) || value_target_absence(b)) {
        if (is_freed_only_in(search, pair, 0) || is_freed_only_in(search, pair, 1))
            return true;
    } else if (a->kind == VALUE_REFERENCE && b->kind == VALUE_REFERENCE) {
        return targets_differ(search, pair);
    }
    if (value_has_parts(a) && a->kind == b->kind) {
        bool has_other_shape = value_shapes_differ(a, b);
        // The members of two variants have nothing to do with each other.
        if (!(has_other_shape && a->kind == VALUE_STRUCT) && items_differ(search, pair))
            return true;
        if (!has_other_shape)
            return false;
    } else if (values_alike(a, b) || is_alike_pointers(a, b)) {
        return false;
    }
    search->judge->parts[0] = a;
    search->judge->parts[1] = b;
    return leaves_differ(search, pair);
}

static bool differ(struct difference_search *search, const struct pair *pair)
{
    struct pair unfolded = *pair;
    for (unsigned side = 0; side < 2; side++) {
        unfolded.now[side] = value_unfolded(pair->now[side]);
        unfolded.earlier[side] = pair->earlier[side] ? value_unfolded(pair->earlier[side]) : NULL;
    }
    return parts_differ(search, &unfolded);
}

static const struct value *what_lies_in(const struct value *value)
{
    return value_garbage(value) ? value->garbage : value;
}

bool judge_finds_difference(struct value_judge *judge, const struct value_question *question)
{
    struct difference_search search; // large, and mostly unused
    search.judge = judge;
    search.question = question;
    search.path.root = question->name;
    search.path.count = 0;
    struct pair pair = { .origin = question->origin };
    for (unsigned side = 0; side < 2; side++) {
        bool is_unset = value_is_unset(question->values[side]);
        judge->has_marks[side] |= is_unset;
        pair.is_garbage |= is_unset;
        pair.now[side] = what_lies_in(question->values[side]);
        pair.earlier[side] = question->earlier[side] ? what_lies_in(question->earlier[side]) : NULL;
    }
    return differ(&search, &pair);
}
