// The tables that describe types: which bytes to copy, what to follow, and where arrays lie.
// They lie in one area and refer to each other by offset, so the area may lie anywhere.
#pragma once
#include <stdbool.h>
#include <stdint.h>

typedef uint32_t table_ref; // an offset into the area; 0 refers to nothing

// At offset 0.
struct table_header {
    uint32_t depth;    // pointers followed from a variable
    uint32_t text;     // bytes kept of one string
    uint32_t capacity; // of the area
    table_ref char_type;
};

// Bytes of an object that are worth copying. The copies of its spans are packed end to end.
struct table_span {
    uint64_t offset;
    uint32_t packed_at, size;
};

enum { TABLE_TEXT = 1 };       // as a target: the pointer leads to a string
enum { TEXT_IS_WRITABLE = 1 }; // as its detail: the pointer is a whole object, and a plain `char *`

// How a container of a library keeps its elements. The words are at the offsets in `at`.
// These numbers are part of the log's format.
enum container_kind {
    CONTAINER_COUNTED, // data, length, capacity (or length again)
    CONTAINER_BOUNDED, // data, end, end of the capacity
    CONTAINER_BITS,    // data, last word, bits used in that
    CONTAINER_RING,    // data, length, capacity, index of the first
    CONTAINER_BLOCKS,  // a deque: for its start and its end: element, block, end of the block, map
    CONTAINER_CHAIN,   // first node, length; see `node`
    CONTAINER_OPEN_CHAIN, // first node; the last has a null link
    CONTAINER_TREE,       // leftmost node, length
    CONTAINER_HASHED,     // control bytes, length, mask; the slots lie before the control bytes
    CONTAINER_B_TREE,     // root, length, height
    CONTAINER_FIXED,      // data; the length is `value_size`
    CONTAINER_TERMINATED, // data; it ends before an element that is zero
    CONTAINER_POSITION,   // a node, unless that is null or the header of a tree
};

// Indexes of `node`.
enum { NODE_NEXT, NODE_PARENT = 0, NODE_LEFT, NODE_RIGHT };
enum { NODE_PLACE = 1, NODE_LENGTH, NODE_EDGES, NODE_VALUES, NODE_OFFSETS };

struct table_container {
    uint8_t kind;
    uint16_t at[8];
    uint32_t node[NODE_OFFSETS];       // offsets in a node
    uint32_t element_offset;           // in a node, or behind `data`
    uint32_t stride;                   // of the elements; of a B-tree's keys
    uint32_t value_size, value_offset; // a B-tree's elements are put together of key and value
};

// Holds while a tag is in a range, or while it is not.
struct table_guard {
    uint64_t low, span, mask;
    uint32_t packed_at;
    uint8_t size;
    bool is_outside;
    table_ref outer;
};

enum pointer_kind {
    POINTER_PLAIN,
    POINTER_TO_ONE,
    POINTER_TO_ANY,       // Rust's `dyn`: its vtable follows it
    POINTER_TAIL,         // no pointer, but the flexible array member at `offset`
    POINTER_VIRTUAL_BASE, // of the class at `offset`; `detail` is the slot in its vtable
    POINTER_CONTAINER,    // `detail` is a struct table_container
};

// Something that an object leads to.
struct table_pointer {
    uint32_t packed_at;
    table_ref target; // a layout, TABLE_TEXT, or 0 while no variable can reach that far
    uint32_t kind, offset, detail;
    table_ref guard;       // 0 unless it lies in one variant of several
    uint32_t least_budget; // with less, the object is shown without it
};

// What an object really is, given its vtable. Only the tracer adds these.
struct table_derived {
    uint64_t vtable;
    table_ref layout; // 0 if that is not known
    table_ref next;
};

enum { MOST_DERIVED = 256 };

struct table_layout {
    uint64_t size;
    uint32_t cost; // values in the whole object; at least 1
    uint32_t packed_size;
    uint32_t span_count, pointer_count;
    table_ref spans, pointers;
    table_ref type;
    uint32_t shape; // its index
    table_ref derived;
    uint16_t derived_count;
    bool is_polymorphic;
    bool has_text;            // behind one of its pointers
    bool has_parts_elsewhere; // a tail, a virtual base or a container
};

// The type by which the capture finds the length of an array that a pointer leads into. Those
// tables that the program's memory refers to start with their own reference, so that an overwritten
// reference is detected.
struct table_type {
    table_ref self;
    uint32_t identity; // the same for like types of different source files
    uint64_t size;
    table_ref first; // the type of its first member or element, or 0
    table_ref parts; // an array's elements; the members that are or hold arrays
    uint32_t part_count;
    uint32_t shape; // its index
    bool is_scalar, is_flexible;
};

#define TABLE_UNBOUNDED UINT64_MAX

struct table_part {
    uint64_t offset, count;
    table_ref type;
};
