#include "tracer/plan/results/rust_result.h"

enum { WORD = 8 };

struct scalar {
    uint64_t offset, size;
    bool is_float;
};

struct scalars {
    struct scalar items[2]; // by offset
    size_t count;
    bool is_other; // the type is neither one scalar nor a pair
    bool has_float, has_wide, has_flag, has_nested;
};

static void add_scalar(struct scalars *all, struct scalar added)
{
    all->has_float |= added.is_float;
    all->has_wide |= added.size > WORD;
    for (size_t i = 0; i < all->count; i++) {
        const struct scalar *known = &all->items[i];
        if (known->offset < added.offset + added.size &&
            added.offset < known->offset + known->size) {
            all->is_other |= known->offset != added.offset || known->size != added.size ||
                             known->is_float != added.is_float;
            return;
        }
    }
    all->is_other |= all->count == 2;
    if (all->count == 2)
        return;
    bool is_first = all->count && added.offset < all->items[0].offset;
    all->items[all->count] = all->items[0];
    all->items[is_first ? 0 : all->count] = added;
    all->count++;
}

// `level` counts the structs around it, but not the variants of an enum.
static void add_type(struct scalars *all, const struct debug_type *type, uint64_t offset, int level)
{
    if (!type->size)
        return;
    bool is_variant = type->kind == DEBUG_VARIANT;
    if (is_variant && type->tag) {
        add_scalar(all,
                   (struct scalar){ offset + type->tag->offset, type->tag->type->size, false });
        all->has_flag |= type->tag->type->size == 1;
    }
    if (is_variant || type->kind == DEBUG_STRUCT || type->kind == DEBUG_UNION) {
        all->is_other |= type->kind == DEBUG_UNION;
        all->has_nested |= level > 0;
        for (size_t i = 0; i < type->member_count; i++)
            add_type(all, type->members[i].type, offset + type->members[i].offset,
                     level + !is_variant);
    } else if (type->kind == DEBUG_ARRAY) {
        all->is_other = true;
        add_type(all, type->element, offset, level + 1);
    } else {
        all->has_flag |= type->kind == DEBUG_BOOL; // in a pair, only its lowest bit counts
        all->has_wide |= type->kind == DEBUG_OPAQUE;
        add_scalar(all, (struct scalar){ offset, type->size, type->kind == DEBUG_FLOAT });
    }
}

static bool pair_parts(const struct debug_type *type, const struct scalars *all,
                       bool sets_second_register, struct result_part parts[2])
{
    const struct scalar *first = &all->items[0], *second = &all->items[1];
    bool is_small = second->offset < WORD; // then C, and Rust for other types, use one register
    if (all->has_flag || first->offset || second->offset > WORD ||
        type->size > 2 * second->offset || (all->has_nested && (is_small || all->has_float)) ||
        (is_small && all->has_float) ||
        (!all->has_float && (is_small || all->has_nested) && !sets_second_register))
        return false;
    parts[0] = (struct result_part){ first->is_float ? FIRST_VECTOR_REGISTER : RESULT_REGISTER,
                                     (unsigned)second->offset };
    parts[1].size = (unsigned)(type->size - second->offset);
    if (second->is_float)
        parts[1].dwarf_register = FIRST_VECTOR_REGISTER + first->is_float;
    else
        parts[1].dwarf_register = first->is_float ? RESULT_REGISTER : SECOND_RESULT_REGISTER;
    return true;
}

bool rust_result_parts(const struct debug_type *type, bool sets_second_register,
                       struct result_part parts[2], size_t *count)
{
    struct scalars all = { 0 };
    add_type(&all, type, 0, 0);
    if (type->size > 2ULL * WORD) {
        *count = 0;
        return type->size > RESULT_MAX_SIZE || !all.has_wide;
    }
    if (type->size > WORD && (type->kind == DEBUG_SIGNED || type->kind == DEBUG_UNSIGNED)) {
        parts[0] = (struct result_part){ RESULT_REGISTER, WORD };
        parts[1] = (struct result_part){ SECOND_RESULT_REGISTER, WORD };
        *count = 2;
        return true;
    }
    if (all.count == 2 && !all.is_other) {
        *count = 2;
        return pair_parts(type, &all, sets_second_register, parts);
    }
    *count = 1;
    parts[0] =
        (struct result_part){ type->kind == DEBUG_FLOAT ? FIRST_VECTOR_REGISTER : RESULT_REGISTER,
                              WORD };
    // An enum whose variants differ may still be a pair.
    return type->size <= WORD && (type->kind == DEBUG_FLOAT || !all.has_float) &&
           !(all.is_other &&
             (type->kind == DEBUG_VARIANT || all.has_nested || type->kind == DEBUG_UNION));
}
