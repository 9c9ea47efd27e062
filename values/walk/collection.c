#include "values/walk/collection.h"

enum { DATA, LENGTH, CAPACITY, FIRST }; // most containers' words
enum { BLOCK_START = 1, BLOCK_END, BLOCK_MAP, ITERATOR_WORDS };
enum {
    LONGEST_OPEN_CHAIN = 4096,
    HIGHEST_TREE = 128,
    MOST_EMPTY_SLOTS = 1 << 20,
    SLOT_IS_EMPTY = 0x80
};

#define LONGEST ((uint64_t)1 << 40)

// 0 if it is not there.
static uint64_t number_at(struct walker *walker, uint64_t address, size_t size)
{
    uint64_t number = 0;
    return read_noted(walker, ITEM_BYTES, address, &number, size) ? number : 0;
}

static uint64_t link_at(struct walker *walker, const struct collection *self, uint64_t node,
                        int which)
{
    return number_at(walker, node + self->container->node[which], sizeof(uint64_t));
}

// LONGEST unless the span holds whole elements.
static uint64_t elements_in(uint64_t start, uint64_t end, uint64_t stride)
{
    return stride && end >= start && (end - start) % stride == 0
               ? smaller((end - start) / stride, LONGEST)
               : LONGEST;
}

static uint64_t length_of_blocks(const uint64_t *start, const uint64_t *end, uint64_t stride)
{
    uint64_t in_block = elements_in(start[BLOCK_START], start[BLOCK_END], stride);
    uint64_t blocks = elements_in(start[BLOCK_MAP], end[BLOCK_MAP], sizeof(uint64_t));
    uint64_t before = elements_in(start[BLOCK_START], start[DATA], stride);
    uint64_t behind = elements_in(end[BLOCK_START], end[DATA], stride);
    if (in_block > UINT16_MAX || blocks == LONGEST || before > in_block || behind > in_block)
        return LONGEST;
    return blocks * in_block + behind - before;
}

static uint64_t length_of_chain(struct walker *walker, const struct collection *self)
{
    uint64_t length = 0;
    for (uint64_t node = self->data; node; node = link_at(walker, self, node, NODE_NEXT))
        if (++length > LONGEST_OPEN_CHAIN)
            return LONGEST;
    return length;
}

// One element more than is shown tells that the text goes on.
static uint64_t length_to_zero(struct walker *walker, const struct collection *self)
{
    const struct table_header *limits = table_at(walker, 0);
    uint64_t length = 0, stride = smaller(self->container->stride, sizeof(uint64_t));
    for (uint64_t unit = 0; length <= limits->text; length++) {
        if (!read_noted(walker, ITEM_BYTES, self->data + length * stride, &unit, stride))
            return LONGEST;
        if (!unit)
            break;
    }
    return length;
}

// A tree's header is red, and no child of its parent, which is the root. The root is black.
static bool is_at_element(struct walker *walker, const struct collection *self)
{
    if (!self->node || !self->container->node[NODE_PARENT])
        return self->node;
    uint64_t parent = link_at(walker, self, self->node, NODE_PARENT);
    return parent && (number_at(walker, self->node, sizeof(uint32_t)) ||
                      link_at(walker, self, parent, NODE_LEFT) == self->node ||
                      link_at(walker, self, parent, NODE_RIGHT) == self->node);
}

static uint64_t length_of(struct walker *walker, const struct collection *self)
{
    const uint64_t *words = self->words;
    uint64_t stride = self->container->stride, length = words[LENGTH];
    switch (self->container->kind) {
    case CONTAINER_BOUNDED:
        return words[LENGTH] <= words[CAPACITY] ? elements_in(words[DATA], words[LENGTH], stride)
                                                : LONGEST;
    case CONTAINER_BITS:
        return (uint32_t)words[CAPACITY] < 64
                   ? elements_in(words[DATA], words[LENGTH], sizeof(uint64_t)) * 64 +
                         (uint32_t)words[CAPACITY]
                   : LONGEST;
    case CONTAINER_BLOCKS:
        return length_of_blocks(words, words + ITERATOR_WORDS, stride);
    case CONTAINER_OPEN_CHAIN:
        return length_of_chain(walker, self);
    case CONTAINER_FIXED:
        return self->container->value_size;
    case CONTAINER_TERMINATED:
        return length_to_zero(walker, self);
    case CONTAINER_POSITION:
        return is_at_element(walker, self);
    case CONTAINER_RING:
        return !stride || (length <= words[CAPACITY] && words[FIRST] <= words[CAPACITY]) ? length
                                                                                         : LONGEST;
    case CONTAINER_COUNTED:
        return !stride || length <= words[CAPACITY] ? length : LONGEST;
    case CONTAINER_HASHED:
        return length <= words[CAPACITY] ? length : LONGEST;
    default:
        return length;
    }
}

bool collection_open(struct walker *walker, const struct table_container *container,
                     const uint8_t *bytes, struct collection *self)
{
    self->container = container;
    for (size_t i = 0; i < sizeof(self->words) / sizeof(*self->words); i++)
        self->words[i] = *(const loose_word *)(bytes + container->at[i]);
    self->node = self->data = self->words[DATA];
    self->index = self->place = 0;
    self->height = self->words[CAPACITY];
    self->is_in_a_row = container->kind == CONTAINER_COUNTED ||
                        container->kind == CONTAINER_BOUNDED || container->kind >= CONTAINER_FIXED;
    self->data += self->is_in_a_row ? container->element_offset : 0;
    self->length = length_of(walker, self);
    return self->length < LONGEST && (self->node || !self->length);
}

static uint64_t next_in_blocks(struct walker *walker, struct collection *self)
{
    uint64_t *words = self->words;
    if (words[DATA] >= words[BLOCK_END]) {
        uint64_t size = words[BLOCK_END] - words[BLOCK_START];
        words[BLOCK_MAP] += sizeof(uint64_t);
        words[DATA] = words[BLOCK_START] = number_at(walker, words[BLOCK_MAP], sizeof(uint64_t));
        words[BLOCK_END] = words[BLOCK_START] + size;
    }
    words[DATA] += self->container->stride;
    return words[DATA] - self->container->stride;
}

static uint64_t tree_successor(struct walker *walker, const struct collection *self, uint64_t node)
{
    uint64_t next = link_at(walker, self, node, NODE_RIGHT);
    bool descends = next;
    for (int steps = 0; steps < HIGHEST_TREE; steps++) {
        uint64_t further = descends ? link_at(walker, self, next, NODE_LEFT)
                                    : link_at(walker, self, node, NODE_PARENT);
        if (descends && !further)
            return next;
        if (!descends && link_at(walker, self, further, NODE_RIGHT) != node)
            return further;
        next = node = further;
    }
    return 0;
}

static uint64_t next_in_slots(struct walker *walker, struct collection *self)
{
    uint8_t control;
    for (uint64_t last = smaller(self->words[CAPACITY], self->place + MOST_EMPTY_SLOTS);
         self->place <= last &&
         read_noted(walker, ITEM_BYTES, self->data + self->place++, &control, 1);)
        if (!(control & SLOT_IS_EMPTY))
            return self->data - self->place * self->container->stride;
    return 0;
}

// Leaves `node` and `place` at the next key.
static bool advance_in_b_tree(struct walker *walker, struct collection *self)
{
    const uint32_t *offsets = self->container->node;
    self->place += self->index > 1;
    for (; self->height && self->height < HIGHEST_TREE; self->height--, self->place = 0)
        self->node =
            number_at(walker, self->node + offsets[NODE_EDGES] + self->place * sizeof(uint64_t),
                      sizeof(uint64_t));
    while (self->node && self->height < HIGHEST_TREE &&
           self->place >= number_at(walker, self->node + offsets[NODE_LENGTH], sizeof(uint16_t))) {
        self->place = number_at(walker, self->node + offsets[NODE_PLACE], sizeof(uint16_t));
        self->node = link_at(walker, self, self->node, NODE_PARENT);
        self->height++;
    }
    return self->node && self->height < HIGHEST_TREE;
}

static bool assemble_entry(struct walker *walker, struct collection *self, uint8_t *assembled)
{
    const struct table_container *container = self->container;
    return advance_in_b_tree(walker, self) &&
           read_noted(walker, ITEM_BYTES,
                      self->node + container->element_offset + self->place * container->stride,
                      assembled, container->stride) &&
           read_noted(walker, ITEM_BYTES,
                      self->node + container->node[NODE_VALUES] +
                          self->place * container->value_size,
                      assembled + container->value_offset, container->value_size);
}

uint64_t collection_next(struct walker *walker, struct collection *self,
                         uint8_t assembled[MOST_ELEMENT_BYTES], bool *is_assembled)
{
    const struct table_container *container = self->container;
    uint64_t index = self->index++;
    *is_assembled = false;
    switch (container->kind) {
    case CONTAINER_BITS:
        *is_assembled = read_noted(walker, ITEM_BYTES, self->data + index / 8, assembled, 1);
        assembled[0] = *is_assembled && assembled[0] >> index % 8 & 1;
        return 0;
    case CONTAINER_B_TREE:
        for (uint32_t at = container->stride; at < container->value_offset; at++)
            assembled[at] = 0;
        *is_assembled = assemble_entry(walker, self, assembled);
        return 0;
    case CONTAINER_RING:
        index += self->words[FIRST];
        return self->data +
               (index < self->words[CAPACITY] ? index : index - self->words[CAPACITY]) *
                   container->stride;
    case CONTAINER_BLOCKS:
        return next_in_blocks(walker, self);
    case CONTAINER_HASHED:
        return next_in_slots(walker, self);
    default:
        if (index)
            self->node = container->kind == CONTAINER_TREE
                             ? tree_successor(walker, self, self->node)
                             : link_at(walker, self, self->node, NODE_NEXT);
        return self->node ? self->node + container->element_offset : 0;
    }
}
