// A growing array of any type. All zeros is an empty one. Growing moves the items.
#pragma once
#include <stdlib.h>
#include <string.h>

#define VECTOR(type)                                                                               \
    struct {                                                                                       \
        type *items;                                                                               \
        size_t count, capacity;                                                                    \
    }

// Returns storage for at least `needed` items. What it adds is not initialised.
__attribute__((returns_nonnull)) void *vector_storage(void *items, size_t *capacity, size_t needed,
                                                      size_t item_size);

// As vector_storage(), but raises *count to `needed` and zeroes the items that this adds.
__attribute__((returns_nonnull)) void *vector_extended(void *items, size_t *count, size_t *capacity,
                                                       size_t needed, size_t item_size);

#define vector_reserve(vector, needed)                                                             \
    ((vector)->items && (vector)->capacity >= (needed)                                             \
         ? (void)0                                                                                 \
         : (void)((vector)->items = vector_storage((vector)->items, &(vector)->capacity, (needed), \
                                                   sizeof(*(vector)->items))))

#define vector_push(vector, ...)                                                                   \
    do {                                                                                           \
        __typeof__(*(vector)->items) pushed = (__VA_ARGS__);                                       \
        vector_reserve(vector, (vector)->count + 1);                                               \
        (vector)->items[(vector)->count++] = pushed;                                               \
    } while (0)

// A pointer to item `index`, after adding zeroed items up to it if the vector is shorter.
#define vector_at(vector, index)                                                                   \
    ((index) < (vector)->count ? &(vector)->items[index]                                           \
                               : &((vector)->items = vector_extended(                              \
                                       (vector)->items, &(vector)->count, &(vector)->capacity,     \
                                       (size_t)(index) + 1, sizeof(*(vector)->items)))[index])

#define vector_last(vector) (&(vector)->items[(vector)->count - 1])

// Removes an item by moving the last one into its place.
#define vector_swap_remove(vector, item) (*(item) = (vector)->items[--(vector)->count])

// Puts `added` items from `with` in the place of those from `first` up to, and without, `last`.
#define vector_splice(vector, first, last, with, added)                                            \
    do {                                                                                           \
        size_t kept_ = (vector)->count - (last), behind_ = (first) + (added);                      \
        size_t total_ = behind_ + kept_;                                                           \
        vector_reserve(vector, total_ + 1);                                                        \
        if (behind_ != (last))                                                                     \
            memmove((vector)->items + behind_, (vector)->items + (last), kept_ * sizeof(*(with))); \
        memcpy((vector)->items + (first), with, (added) * sizeof(*(with)));                        \
        (vector)->count = total_;                                                                  \
    } while (0)

// Declares `item` as a pointer to each item in turn. The vector must not grow meanwhile.
#define vector_each(item, vector)                                                                  \
    for (__typeof__((vector)->items + 0) item = (vector)->items;                                   \
         (item) && (item) < (vector)->items + (vector)->count; (item)++)

#define vector_sort(vector, compare)                                                               \
    ((vector)->count ? qsort((vector)->items, (vector)->count, sizeof(*(vector)->items), compare)  \
                     : (void)0)

#define vector_free(vector)                                                                        \
    (free((vector)->items), (vector)->items = NULL, (vector)->count = (vector)->capacity = 0)

// For comparison functions: -1, 0 or 1.
#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))
