#include "query/diff/quiet.h"

#include "base/alloc.h"

enum {
    STACK_REACH = 8 << 20,
    FIRST_ADDRESS = 1 << 16,
    OWN_BYTES = 64,
    MOST_TEXT_WORDS = 32,
    DEEPEST_COMPARISON = 400
};

struct site_match {
    const struct stored_site *other;
    bool is_alike;
};

// The stacks of two runs lie apart by the difference of their arguments and environments.
struct visit_pair {
    struct run *const *runs;
    const struct replay *states[2];
    uint64_t shifts[2]; // from an address on the stack of one run to that of the other
};

static bool names_are_equal(const char *a, const char *b)
{
    return a && b ? strcmp(a, b) == 0 : a == b;
}

static bool types_are_alike(struct quiet_test *test, const struct debug_type *a,
                            const struct debug_type *b, unsigned depth);

static bool parts_are_alike(struct quiet_test *test, const struct debug_type *a,
                            const struct debug_type *b, unsigned depth)
{
    for (size_t i = 0; i < a->member_count; i++) {
        const struct debug_member *x = &a->members[i], *y = &b->members[i];
        if (!names_are_equal(x->name, y->name) || x->offset != y->offset ||
            x->bit_offset != y->bit_offset || x->bit_size != y->bit_size || x->tag != y->tag ||
            !types_are_alike(test, x->type, y->type, depth))
            return false;
    }
    for (size_t i = 0; i < a->enumerator_count; i++)
        if (a->enumerators[i].value != b->enumerators[i].value ||
            !names_are_equal(a->enumerators[i].name, b->enumerators[i].name))
            return false;
    return !a->element || types_are_alike(test, a->element, b->element, depth);
}

// An edit can give equal bytes another meaning. A pair counts as alike while it is compared.
static bool types_are_alike(struct quiet_test *test, const struct debug_type *a,
                            const struct debug_type *b, unsigned depth)
{
    const struct debug_type *key[] = { a, b };
    void **verdict = text_map_slot(&test->types, key, sizeof(key));
    if (*verdict || test->types_differ)
        return !test->types_differ;
    *verdict = test;
    test->types_differ = depth == DEEPEST_COMPARISON || a->kind != b->kind || a->size != b->size ||
                         a->is_signed != b->is_signed || a->member_count != b->member_count ||
                         a->enumerator_count != b->enumerator_count ||
                         !parts_are_alike(test, a, b, depth + 1);
    return !test->types_differ;
}

static bool sites_are_alike(struct quiet_test *test, const struct stored_site *a,
                            const struct stored_site *b)
{
    struct site_match *match = vector_at(&test->sites, a->number);
    if (match->other == b)
        return match->is_alike;
    *match = (struct site_match){ b, a->variable_count == b->variable_count };
    for (uint32_t i = 0; match->is_alike && i < a->variable_count; i++) {
        const struct stored_variable *x = a->variables[i], *y = b->variables[i];
        match->is_alike = names_are_equal(x->spec.name, y->spec.name) &&
                          types_are_alike(test, x->type, y->type, 0);
    }
    // What was taken to be alike on the way may not be.
    if (test->types_differ)
        text_map_free(&test->types);
    test->types_differ = false;
    return match->is_alike;
}

static inline uint64_t counterpart(const struct visit_pair *pair, unsigned side, uint64_t address)
{
    bool is_on_stack = address - pair->states[side]->frame_address + STACK_REACH < 2 * STACK_REACH;
    return address + (is_on_stack ? pair->shifts[side] : 0);
}

static bool texts_are_equal(const struct visit_pair *pair, unsigned side, uint64_t address,
                            uint64_t other)
{
    for (uint64_t at = 0; at < MOST_TEXT_WORDS * sizeof(uint64_t); at += sizeof(uint64_t)) {
        uint64_t a = run_word(pair->runs[side], address + at),
                 b = run_word(pair->runs[!side], other + at);
        uint64_t nuls = (a - 0x0101010101010101) & ~a & 0x8080808080808080;
        if ((a ^ b) & (nuls ^ (nuls - 1)))
            return b == counterpart(pair, side, a);
        if (nuls)
            break;
    }
    return true;
}

// Most numbers lie below all that is mapped.
static inline bool may_be_address(const struct replay *state, uint64_t word)
{
    const range_list *mappings = &state->memory.mappings;
    return word >= (mappings->count ? mappings->items->start : FIRST_ADDRESS) && !(word >> 48);
}

// Only the bytes in `mask` are new. A pointer may have come to lead to a text that has long
// differed.
static inline bool words_are_alike(const struct quiet_test *test, const struct visit_pair *pair,
                                   unsigned side, uint64_t a, uint64_t b, uint64_t mask)
{
    if ((a ^ b) & mask && b != counterpart(pair, side, a))
        return false;
    return !test->has_differed || !may_be_address(pair->states[side], a) ||
           texts_are_equal(pair, side, a, b);
}

static bool bytes_are_alike(const struct quiet_test *test, const struct visit_pair *pair,
                            unsigned side, uint64_t address, uint64_t size)
{
    uint64_t end = address + size, shift = counterpart(pair, side, address) - address;
    for (uint64_t at = address & ~(uint64_t)7; at < end; at += sizeof(uint64_t)) {
        uint64_t mask = UINT64_MAX << 8 * (MAX(address, at) - at) &
                        UINT64_MAX >> 8 * (at + 8 - MIN(end, at + 8));
        if (!words_are_alike(test, pair, side, run_word(pair->runs[side], at),
                             run_word(pair->runs[!side], at + shift), mask))
            return false;
    }
    return true;
}

static bool is_garbage(const struct replay *state, const struct memory_change *change)
{
    for (uint32_t i = 0; i < state->site->variable_count; i++) {
        const struct stored_variable *variable = state->site->variables[i];
        struct variable_place place = replay_place(state, variable);
        if (place.state == PLACE_GARBAGE && change->address >= place.address &&
            change->address + change->size <= place.address + variable->type->size)
            return true;
    }
    return false;
}

static bool changes_are_alike(struct quiet_test *test, const struct visit_pair *pair, unsigned side)
{
    vector_each(change, &pair->states[side]->changes)
        if (!bytes_are_alike(test, pair, side, change->address, change->size) &&
            (test->has_differed = true, !is_garbage(pair->states[side], change)))
            return false;
    return true;
}

static bool places_are_alike(const struct quiet_test *test, const struct visit_pair *pair,
                             uint32_t index, bool shows_anew)
{
    const struct stored_variable *variable = pair->states[0]->site->variables[index];
    struct variable_place a = replay_place(pair->states[0], variable);
    struct variable_place b =
        replay_place(pair->states[1], pair->states[1]->site->variables[index]);
    if (a.state != b.state || a.size != b.size || counterpart(pair, 0, a.address) != b.address)
        return false;
    for (size_t at = 0; at < a.size; at += sizeof(uint64_t)) {
        uint64_t x = 0, y = 0;
        memcpy(&x, a.bytes + at, MIN(a.size - at, sizeof(x)));
        memcpy(&y, b.bytes + at, MIN(a.size - at, sizeof(y)));
        if (!words_are_alike(test, pair, 0, x, y, UINT64_MAX))
            return false;
    }
    return !shows_anew || !test->has_differed || !a.address || a.state != PLACE_PRESENT ||
           bytes_are_alike(test, pair, 0, a.address, MIN(variable->type->size, OWN_BYTES));
}

bool visits_are_quiet(struct quiet_test *test, bool shows_anew)
{
    const struct replay *a = run_state(test->runs[0]), *b = run_state(test->runs[1]);
    struct visit_pair pair = { test->runs,
                               { a, b },
                               { b->frame_address - a->frame_address,
                                 a->frame_address - b->frame_address } };
    bool is_quiet = a->block_digest == b->block_digest && !a->notes.is_torn && !b->notes.is_torn &&
                    sites_are_alike(test, a->site, b->site) && changes_are_alike(test, &pair, 0) &&
                    changes_are_alike(test, &pair, 1);
    // Bytes that differ may have been hidden so far.
    is_quiet &= !test->has_differed || test->stale_changes == a->stale_changes + b->stale_changes;
    test->stale_changes = a->stale_changes + b->stale_changes;
    // A variable stays where it was unless the visit says otherwise.
    if (shows_anew || a->has_new_places || b->has_new_places)
        for (uint32_t i = 0; is_quiet && i < a->site->variable_count; i++)
            is_quiet = places_are_alike(test, &pair, i, shows_anew || a->has_new_places);
    test->has_differed |= !is_quiet;
    return is_quiet;
}

void quiet_test_free(struct quiet_test *test)
{
    vector_free(&test->sites);
    text_map_free(&test->types);
}
