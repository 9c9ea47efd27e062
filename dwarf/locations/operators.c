#include "abi/registers.h"
#include "base/alloc.h"
#include "dwarf/locations/address_list.h"
#include "dwarf/locations/references.h"
#include "dwarf/locations/translation.h"

enum { WORD_BITS = 64 };

static void emit(struct translation *self, enum operation_kind kind, uint64_t operand, size_t pops,
                 size_t pushes)
{
    require(self, self->branches || self->depth >= pops);
    self->depth += pushes - pops;
    vector_push(&self->operations, (struct operation){ kind, operand });
}

static void push(struct translation *self, enum operation_kind kind, uint64_t operand)
{
    emit(self, kind, operand, 0, 1);
}

static void combine_with(struct translation *self, enum operation_kind kind, uint64_t constant)
{
    push(self, OPERATION_CONSTANT, constant);
    emit(self, kind, 0, 2, 1);
}

static void push_address(struct translation *self, uint64_t address)
{
    require(self, !is_discarded(address));
    push(self, OPERATION_ADDRESS, address);
}

static void push_with_offset(struct translation *self, enum operation_kind kind, uint64_t number)
{
    require(self, number <= HIGHEST_REGISTER);
    push(self, kind, number);
    combine_with(self, OPERATION_ADD, read_sleb(&self->in));
}

static void pick(struct translation *self, size_t index)
{
    emit(self, OPERATION_PICK, index, index + 1, index + 2);
}

static void load(struct translation *self, uint64_t size)
{
    require(self, size >= 1 && size <= WORD_SIZE);
    emit(self, OPERATION_LOAD, size, 1, 1);
}

static bool translate_push(struct translation *self, unsigned opcode)
{
    struct byte_reader *in = &self->in;
    if (opcode >= DW_OP_lit0 && opcode <= DW_OP_lit31) {
        push(self, OPERATION_CONSTANT, opcode - DW_OP_lit0);
    } else if (opcode >= DW_OP_const1u && opcode <= DW_OP_const8s) {
        unsigned variant = opcode - DW_OP_const1u; // 1u, 1s, 2u, 2s and so on
        size_t size = (size_t)1 << variant / 2;
        uint64_t value = read_unsigned(in, size);
        push(self, OPERATION_CONSTANT, variant % 2 ? sign_extend(value, size * 8) : value);
    } else if (opcode == DW_OP_constu || opcode == DW_OP_consts) {
        push(self, OPERATION_CONSTANT, read_leb128(in, opcode == DW_OP_consts));
    } else if (opcode == DW_OP_addr) {
        push_address(self, read_unsigned(in, WORD_SIZE));
    } else if (opcode == DW_OP_constx || opcode == DW_OP_GNU_const_index) {
        push(self, OPERATION_CONSTANT, indexed_address(self->addresses, read_uleb(in)));
    } else if (opcode == DW_OP_addrx || opcode == DW_OP_GNU_addr_index) {
        push_address(self, indexed_address(self->addresses, read_uleb(in)));
    } else if (opcode >= DW_OP_breg0 && opcode <= DW_OP_breg31) {
        push_with_offset(self, OPERATION_REGISTER, opcode - DW_OP_breg0);
    } else if (opcode == DW_OP_bregx) {
        push_with_offset(self, OPERATION_REGISTER, read_uleb(in));
    } else if (opcode == DW_OP_fbreg) {
        push_with_offset(self, OPERATION_FRAME_BASE, 0);
    } else if (opcode == DW_OP_call_frame_cfa) {
        push(self, OPERATION_CFA, 0);
    } else {
        return false;
    }
    return true;
}

static bool translate_binary(struct translation *self, unsigned opcode)
{
    static const struct {
        unsigned opcode;
        enum operation_kind kind;
    } binary[] = {
        { DW_OP_plus, OPERATION_ADD },
        { DW_OP_minus, OPERATION_SUBTRACT },
        { DW_OP_mul, OPERATION_MULTIPLY },
        { DW_OP_div, OPERATION_DIVIDE },
        { DW_OP_mod, OPERATION_MODULO },
        { DW_OP_and, OPERATION_AND },
        { DW_OP_or, OPERATION_OR },
        { DW_OP_xor, OPERATION_XOR },
        { DW_OP_shl, OPERATION_SHIFT_LEFT },
        { DW_OP_shr, OPERATION_SHIFT_RIGHT },
        { DW_OP_shra, OPERATION_SHIFT_RIGHT_SIGNED },
    };
    for (size_t i = 0; i < sizeof(binary) / sizeof(*binary); i++) {
        if (binary[i].opcode == opcode) {
            emit(self, binary[i].kind, 0, 2, 1);
            return true;
        }
    }
    return false;
}

static void make_thread_local(struct translation *self)
{
    struct operation *offset = self->operations.count ? vector_last(&self->operations) : NULL;
    require(self, offset && offset->kind == OPERATION_CONSTANT);
    if (offset)
        offset->kind = OPERATION_THREAD_LOCAL;
}

static bool translate_unary(struct translation *self, unsigned opcode)
{
    if (opcode == DW_OP_deref)
        load(self, WORD_SIZE);
    else if (opcode == DW_OP_deref_size)
        load(self, read_byte(&self->in));
    else if (opcode == DW_OP_plus_uconst)
        combine_with(self, OPERATION_ADD, read_uleb(&self->in));
    else if (opcode == DW_OP_neg)
        combine_with(self, OPERATION_MULTIPLY, UINT64_MAX);
    else if (opcode == DW_OP_abs)
        emit(self, OPERATION_ABSOLUTE, 0, 1, 1);
    else if (makes_thread_local(opcode))
        make_thread_local(self);
    else if (opcode == DW_OP_not)
        combine_with(self, OPERATION_XOR, UINT64_MAX);
    else
        return false;
    return true;
}

static bool translate_shuffle(struct translation *self, unsigned opcode)
{
    if (opcode == DW_OP_dup)
        pick(self, 0);
    else if (opcode == DW_OP_over)
        pick(self, 1);
    else if (opcode == DW_OP_pick)
        pick(self, read_byte(&self->in));
    else if (opcode == DW_OP_drop)
        emit(self, OPERATION_DROP, 0, 1, 0);
    else if (opcode == DW_OP_swap)
        emit(self, OPERATION_SWAP, 0, 2, 2);
    else if (opcode == DW_OP_rot)
        emit(self, OPERATION_ROTATE, 0, 3, 3);
    else
        return opcode == DW_OP_nop;
    return true;
}

static uint64_t read_type(struct translation *self)
{
    uint64_t offset = read_uleb(&self->in), type = 0;
    require(self, !offset || (self->unit && die_number_type(self->unit, offset, &type)));
    return type;
}

static void push_typed_register(struct translation *self, struct translation *source,
                                enum operation_kind kind)
{
    uint64_t number = read_uleb(&source->in), type = read_type(source);
    bool is_whole = kind == OPERATION_WHOLE_REGISTER && number >= FIRST_VECTOR_REGISTER;
    require(self, number <= HIGHEST_REGISTER && (is_whole || (uint8_t)type <= WORD_BITS));
    push(self, kind, number);
    emit(self, OPERATION_REINTERPRET, type, 1, 1);
}

static void push_typed_constant(struct translation *self)
{
    uint64_t type = read_type(self);
    struct byte_reader bytes = read_slice(&self->in, read_byte(&self->in));
    push(self, OPERATION_CONSTANT, read_unsigned(&bytes, MIN(bytes.left, WORD_SIZE)));
    if (bytes.left)
        emit(self, OPERATION_WIDEN, read_unsigned(&bytes, bytes.left), 1, 1);
    emit(self, OPERATION_REINTERPRET, type, 1, 1);
}

static void load_typed(struct translation *self)
{
    uint64_t size = read_byte(&self->in);
    require(self, size >= 1 && size <= 2 * (uint64_t)WORD_SIZE);
    emit(self, OPERATION_LOAD, size, 1, 1);
    emit(self, OPERATION_REINTERPRET, read_type(self), 1, 1);
}

static bool translate_typed(struct translation *self, unsigned opcode)
{
    if (opcode == DW_OP_convert || opcode == DW_OP_GNU_convert)
        emit(self, OPERATION_CONVERT, read_type(self), 1, 1);
    else if (opcode == DW_OP_reinterpret || opcode == DW_OP_GNU_reinterpret)
        emit(self, OPERATION_REINTERPRET, read_type(self), 1, 1);
    else if (opcode == DW_OP_const_type || opcode == DW_OP_GNU_const_type)
        push_typed_constant(self);
    else if (opcode == DW_OP_regval_type || opcode == DW_OP_GNU_regval_type)
        push_typed_register(self, self, OPERATION_WHOLE_REGISTER);
    else if (opcode == DW_OP_deref_type || opcode == DW_OP_GNU_deref_type)
        load_typed(self);
    else
        return false;
    return true;
}

// Only of a register: what memory held then is not kept.
static void push_entry_value(struct translation *self)
{
    struct translation inner = { .in = read_slice(&self->in, read_uleb(&self->in)),
                                 .unit = self->unit };
    unsigned opcode = read_byte(&inner.in);
    if (opcode >= DW_OP_reg0 && opcode <= DW_OP_reg31)
        push(self, OPERATION_ENTRY_VALUE, opcode - DW_OP_reg0);
    else if (opcode == DW_OP_regval_type || opcode == DW_OP_GNU_regval_type)
        push_typed_register(self, &inner, OPERATION_ENTRY_VALUE);
    else
        read_fail(&inner.in);
    require(self, !inner.in.failed && !inner.in.left);
}

struct referred_die *translate_reference(struct translation *self, size_t size, bool is_in_unit)
{
    require(self, self->unit);
    if (!self->unit)
        return NULL;
    uint64_t offset = read_unsigned(&self->in, size ? size : self->unit->offset_size);
    return die_refer(self->unit, offset, is_in_unit);
}

static void branch(struct translation *self, enum operation_kind kind)
{
    uint64_t distance = sign_extend(read_unsigned(&self->in, 2), 16);
    emit(self, kind, self->in.left - distance, kind == OPERATION_BRANCH, 0);
    self->branches = true;
}

static bool translate_control(struct translation *self, unsigned opcode)
{
    if (opcode == DW_OP_skip || opcode == DW_OP_bra) {
        branch(self, opcode == DW_OP_skip ? OPERATION_JUMP : OPERATION_BRANCH);
    } else if (opcode == DW_OP_call2 || opcode == DW_OP_call4 || opcode == DW_OP_call_ref) {
        size_t size = opcode == DW_OP_call_ref ? 0 : opcode == DW_OP_call2 ? 2 : 4;
        push(self, OPERATION_CALL, (uintptr_t)translate_reference(self, size, size));
        self->branches = true;
    } else if (opcode == DW_OP_GNU_variable_value) {
        push(self, OPERATION_VARIABLE, (uintptr_t)translate_reference(self, 0, false));
    } else if (opcode == DW_OP_GNU_parameter_ref && self->unit) {
        push(self, OPERATION_PASSED, self->unit->start + read_unsigned(&self->in, 4));
    } else if (opcode == DW_OP_entry_value || opcode == DW_OP_GNU_entry_value) {
        push_entry_value(self);
    } else {
        return false;
    }
    return true;
}

static bool translate_comparison(struct translation *self, unsigned opcode)
{
    // In the order of their opcodes: eq, ge, gt, le, lt, ne.
    static const uint8_t orders[] = { ORDER_EQUAL,   ORDER_GREATER | ORDER_EQUAL,
                                      ORDER_GREATER, ORDER_LESS | ORDER_EQUAL,
                                      ORDER_LESS,    ORDER_LESS | ORDER_GREATER };
    if (opcode < DW_OP_eq || opcode > DW_OP_ne)
        return false;
    emit(self, OPERATION_COMPARE, orders[opcode - DW_OP_eq], 2, 1);
    return true;
}

bool translate_operator(struct translation *self, unsigned opcode)
{
    return translate_push(self, opcode) || translate_binary(self, opcode) ||
           translate_unary(self, opcode) || translate_shuffle(self, opcode) ||
           translate_typed(self, opcode) || translate_control(self, opcode) ||
           translate_comparison(self, opcode);
}
