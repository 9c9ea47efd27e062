#include "query/diff/pair.h"

#include "base/alloc.h"
#include "model/absence.h"
#include "model/value_compare.h"

static bool has_changed(const struct pair *pair, unsigned side)
{
    const struct value *earlier = pair->earlier[side];
    return earlier && (value_is_unset(earlier) || !values_alike(earlier, pair->now[side]));
}

// A narrower member of a union may have been written, and the bytes that differ left alone.
static bool differs_only_as_before(const struct pair *pair)
{
    uint64_t changed = 0;
    for (unsigned side = 0; side < 2; side++) {
        if (pair->earlier[side]->kind != VALUE_INT || pair->now[side]->kind != VALUE_INT)
            return false;
        changed |= (uint64_t)(pair->earlier[side]->integer ^ pair->now[side]->integer);
    }
    uint64_t different = (uint64_t)(pair->now[0]->integer ^ pair->now[1]->integer);
    for (; changed; changed >>= 8, different >>= 8)
        if ((uint8_t)changed && (uint8_t)different)
            return false;
    return true;
}

bool pair_is_written(const struct pair *pair)
{
    if (pair->is_garbage ||
        (pair->now[0]->is_fresh && pair->now[1]->is_fresh && pair->now[0]->kind == VALUE_STRING))
        return false;
    if (pair_is_new(pair))
        return pair->origin != ORIGIN_UNSET;
    return (has_changed(pair, 0) || has_changed(pair, 1)) && !differs_only_as_before(pair);
}

static bool byte_has_changed(const struct pair *pair, unsigned side, size_t at)
{
    const struct value *earlier = pair->earlier[side], *now = pair->now[side];
    if (earlier->kind != VALUE_STRING || at > earlier->count)
        return has_changed(pair, side);
    return (at < earlier->count ? earlier->text[at] : 0) != (at < now->count ? now->text[at] : 0);
}

static bool is_constant(const struct value *text)
{
    return text->type && strstr(text->type->name, "const");
}

bool pair_text_is_written(const struct noise *noise, const struct pair *pair, const size_t at[2])
{
    const struct value *a = pair->now[0], *b = pair->now[1];
    bool is_clean = noise_is_clean_text(a->text + at[0], a->count - at[0]) &&
                    noise_is_clean_text(b->text + at[1], b->count - at[1]);
    bool is_argument = noise_is_argument(noise, 0, a) && noise_is_argument(noise, 1, b);
    // A few characters written into an unset array run on into the leftovers behind them.
    if (!pair_is_new(pair) && value_is_unset(pair->earlier[0]) && value_is_unset(pair->earlier[1]))
        return is_clean || is_argument || is_constant(a);
    if (!pair_is_new(pair))
        return (byte_has_changed(pair, 0, at[0]) || byte_has_changed(pair, 1, at[1])) &&
               (is_clean || is_argument);
    if (pair->origin == ORIGIN_UNSET)
        return false;
    if (is_argument || is_constant(a))
        return true;
    // Six bytes of a left-over address can happen to be printable.
    return is_clean && (pair->origin == ORIGIN_SET || MIN(a->count, b->count) > 6);
}
