#include "dwarf/locations/expression.h"

#include "dwarf/locations/address_list.h"
#include "dwarf/locations/translation.h"

static bool translate_kind(struct translation *self, unsigned opcode)
{
    if (opcode == DW_OP_stack_value) {
        self->part.kind = PART_VALUE;
        return true;
    }
    if (opcode == DW_OP_implicit_value) {
        struct bytes bytes = read_bytes(&self->in, read_uleb(&self->in));
        self->part = (struct location_part){ PART_BYTES, bytes.size, .bytes = bytes.data };
        return bytes.size && !self->operations.count;
    }
    if (opcode == DW_OP_implicit_pointer || opcode == DW_OP_GNU_implicit_pointer) {
        self->part.kind = PART_POINTER;
        self->part.target = translate_reference(self, 0, false);
        self->part.offset = read_sleb(&self->in);
        return !self->operations.count;
    }
    if (opcode != DW_OP_regx && (opcode < DW_OP_reg0 || opcode > DW_OP_reg31))
        return false;
    uint64_t number = opcode == DW_OP_regx ? read_uleb(&self->in) : opcode - DW_OP_reg0;
    self->part = (struct location_part){ PART_REGISTER, .dwarf_register = (unsigned)number };
    return number <= HIGHEST_REGISTER && !self->operations.count;
}

static void resolve_branches(struct translation *self)
{
    vector_push(&self->bytes_left, self->end);
    vector_each(operation, &self->operations) {
        if (operation->kind != OPERATION_JUMP && operation->kind != OPERATION_BRANCH)
            continue;
        size_t target = 0;
        while (target < self->bytes_left.count &&
               self->bytes_left.items[target] != operation->operand)
            target++;
        require(self, target < self->bytes_left.count);
        operation->operand = target;
    }
}

static void finish_part(struct translation *self)
{
    resolve_branches(self);
    if (self->part.kind == PART_MEMORY || self->part.kind == PART_VALUE) {
        require(self, self->branches || self->depth > 0);
        size_t count = self->operations.count;
        self->part.expression = (struct expression){
            arena_copy(self->arena, self->operations.items, count * sizeof(struct operation)), count
        };
    }
    vector_push(&self->parts, self->part);
    self->part = (struct location_part){ PART_MEMORY, .size = 0 };
    self->operations.count = self->bytes_left.count = self->depth = 0;
    self->branches = false;
}

static void finish_piece(struct translation *self, unsigned opcode)
{
    uint64_t size = read_uleb(&self->in), offset = 0;
    require(self, size > 0 && size <= UINT32_MAX);
    if (opcode == DW_OP_bit_piece) {
        offset = read_uleb(&self->in);
        require(self, offset <= UINT16_MAX);
        self->part.bit_size = size % 8 || offset ? (uint32_t)size : 0;
        self->part.bit_offset = (uint32_t)offset;
        offset = (offset + size + 7) / 8 - (size + 7) / 8;
        size = (size + 7) / 8;
    }
    require(self, self->part.kind != PART_BYTES || offset + size <= self->part.size);
    if (self->part.kind == PART_MEMORY && !self->operations.count)
        self->part.kind = PART_MISSING;
    self->part.size = size;
    finish_part(self);
}

static void translate_one(struct translation *self, unsigned opcode)
{
    size_t left = self->in.left + 1;
    require(self, self->part.kind == PART_MEMORY);
    if (translate_operator(self, opcode))
        self->end = self->in.left;
    else
        require(self, translate_kind(self, opcode));
    while (self->bytes_left.count < self->operations.count)
        vector_push(&self->bytes_left, left);
}

static bool translate_all(struct translation *self, struct location *ret)
{
    bool ends_in_piece = false;
    while (self->in.left) {
        unsigned opcode = read_byte(&self->in);
        if (opcode == DW_OP_GNU_uninit) // gcc also says this of values that are set
            continue;
        ends_in_piece = opcode == DW_OP_piece || opcode == DW_OP_bit_piece;
        if (ends_in_piece)
            finish_piece(self, opcode);
        else
            translate_one(self, opcode);
    }
    if (!ends_in_piece) {
        require(self, !self->parts.count);
        finish_part(self);
    }
    if (!self->in.failed) {
        ret->parts =
            arena_copy(self->arena, self->parts.items, self->parts.count * sizeof(*ret->parts));
        ret->part_count = self->parts.count;
    }
    vector_free(&self->parts);
    vector_free(&self->operations);
    vector_free(&self->bytes_left);
    return !self->in.failed;
}

bool expression_translate(struct arena *arena, struct bytes code, struct bytes addresses,
                          struct location *ret)
{
    struct translation self = { .arena = arena, .in = bytes_from(code, 0), .addresses = addresses };
    return translate_all(&self, ret);
}

bool expression_translate_in(struct unit *unit, struct bytes code, struct location *ret)
{
    struct translation self = { &unit->reader->arena, bytes_from(code, 0), unit_addresses(unit),
                                .unit = unit };
    return translate_all(&self, ret);
}

bool expression_is_static(struct bytes code, struct bytes addresses, uint64_t *address,
                          bool *is_thread_local)
{
    struct byte_reader in = bytes_from(code, 0);
    unsigned opcode = read_byte(&in);
    bool is_indexed_offset = opcode == DW_OP_constx || opcode == DW_OP_GNU_const_index;
    *is_thread_local = opcode == DW_OP_const8u || opcode == DW_OP_const4u || is_indexed_offset;
    if (opcode == DW_OP_addrx || opcode == DW_OP_GNU_addr_index || is_indexed_offset)
        *address = indexed_address(addresses, read_uleb(&in));
    else if (opcode == DW_OP_addr || *is_thread_local)
        *address = read_unsigned(&in, opcode == DW_OP_const4u ? sizeof(uint32_t) : WORD_SIZE);
    else
        return false;
    bool is_sound = *is_thread_local ? makes_thread_local(read_byte(&in)) : !is_discarded(*address);
    return is_sound && !in.failed && !in.left;
}

struct expression expression_then(struct arena *arena, struct expression expression,
                                  enum operation_kind kind, uint64_t operand)
{
    struct operation *operations = arena_zeroed(arena, expression.count + 1, sizeof(*operations));
    for (size_t i = 0; i < expression.count; i++)
        operations[i] = expression.operations[i];
    operations[expression.count] = (struct operation){ kind, operand };
    return (struct expression){ operations, expression.count + 1 };
}
