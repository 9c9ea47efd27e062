// Range lists and location lists, of DWARF 5 and before. A list ends where it is damaged.
#pragma once
#include "dwarf/entries/die.h"

enum list_kind { LIST_OF_RANGES, LIST_OF_LOCATIONS };

struct address_list {
    const struct unit *unit;
    enum list_kind kind;
    struct byte_reader in;
    uint64_t base;
    struct byte_reader views; // a pair for each entry; empty if they are not listed apart
};

struct list_entry {
    struct address_range range; // may be empty
    struct bytes expression;    // LIST_OF_LOCATIONS
    uint32_t start_view, end_view;
};

bool attribute_is_list(struct attribute attribute);

// `attribute` must be a list.
struct address_list address_list_open(struct attribute attribute, enum list_kind kind);
// Takes the views of a list of locations from the DW_AT_GNU_locviews that goes with it.
void address_list_add_views(struct address_list *list, struct attribute views);
bool address_list_next(struct address_list *list, struct list_entry *ret);

// The unit's part of .debug_addr.
struct bytes unit_addresses(const struct unit *unit);

// Entry `index` of a unit's part of .debug_addr, or 0 if there is none.
uint64_t indexed_address(struct bytes addresses, uint64_t index);

struct code_ranges {
    const struct address_range *ranges; // sorted, apart, not empty, and all in live code
    size_t count;
    uint64_t first_listed; // the start of the one that DWARF lists first
};

// The code of a function, block or inlined call.
struct code_ranges die_code_ranges(const struct die *die);
