#include "dwarf/frames/frame_record.h"

#include "abi/registers.h"

#include <dwarf.h>

enum { HIGHEST_REGISTER = 127, MOST_REMEMBERED = 256, WORD_SIZE = 8 };
enum { FORMAT_BITS = 0x0f, HIGH_OPCODE_BITS = 0xc0 };

struct opened_record {
    struct byte_reader in; // behind the id
    uint64_t size;
    bool is_common;
    uint64_t common_offset;
};

struct common_fields {
    uint8_t address_encoding, handler_data_encoding;
    bool has_augmentation;
    struct bytes rules;
};

static void require(struct byte_reader *in, bool condition)
{
    if (!condition)
        read_fail(in);
}

// The libraries shift by the length of a number, however long it is.
static uint64_t read_number(struct byte_reader *in)
{
    enum { LONGEST = 10 };
    size_t before = in->left;
    uint64_t number = read_uleb(in);
    require(in, before - in->left <= LONGEST);
    return number;
}

static uint64_t read_pointer(const struct frame_section *section, struct byte_reader *in,
                             unsigned encoding)
{
    static const uint8_t sizes[FORMAT_BITS + 1] = {
        [DW_EH_PE_absptr] = 8, [DW_EH_PE_udata2] = 2, [DW_EH_PE_udata4] = 4, [DW_EH_PE_udata8] = 8,
        [DW_EH_PE_sdata2] = 2, [DW_EH_PE_sdata4] = 4, [DW_EH_PE_sdata8] = 8,
    };
    unsigned format = encoding & FORMAT_BITS, base = encoding & ~FORMAT_BITS;
    require(in, sizes[format] && (base == DW_EH_PE_absptr || base == DW_EH_PE_pcrel));
    if (in->failed)
        return 0;
    uint64_t place = section->address + (uint64_t)(in->next - section->bytes.data);
    uint64_t value = read_unsigned(in, sizes[format]);
    if (format >= DW_EH_PE_sleb128)
        value = sign_extend(value, sizes[format] * 8ULL);
    return base == DW_EH_PE_pcrel ? place + value : value;
}

static struct opened_record open_record(const struct frame_section *section, uint64_t offset)
{
    struct byte_reader in = bytes_from(section->bytes, offset);
    uint64_t length = read_unsigned(&in, 4), id_size = 4, length_size = 4;
    if (length == UINT32_MAX) {
        length = read_unsigned(&in, id_size = 8);
        length_size += 8;
    }
    struct opened_record record = { read_slice(&in, length), .size = length_size + length };
    uint64_t id = read_unsigned(&record.in, id_size);
    record.is_common = section->is_runtime ? !id : sign_extend(id, id_size * 8) == UINT64_MAX;
    record.common_offset = section->is_runtime ? offset + length_size - id : id;
    require(&record.in, record.is_common || record.common_offset < offset);
    return record;
}

static void read_augmentation(const struct frame_section *section, struct byte_reader *in,
                              const char *letters, struct common_fields *fields)
{
    enum { INDIRECT = 0x80, MOST_LETTERS = 4 };
    struct byte_reader data = read_slice(in, read_number(in));
    require(&data, strlen(letters) <= MOST_LETTERS);
    for (; *letters && !data.failed; letters++) {
        if (*letters == 'R')
            fields->address_encoding = read_byte(&data);
        else if (*letters == 'L')
            fields->handler_data_encoding = read_byte(&data);
        else if (*letters == 'P')
            read_pointer(section, &data, read_byte(&data) & ~INDIRECT);
        else
            require(&data, *letters == 'S');
    }
    require(in, !data.failed);
}

static bool read_common(const struct frame_section *section, uint64_t offset,
                        struct common_fields *fields)
{
    struct opened_record record = open_record(section, offset);
    struct byte_reader *in = &record.in;
    unsigned version = read_byte(in);
    const char *letters = read_string(in);
    if (!record.is_common || !letters || (version != 1 && version != 3 && version != 4))
        return false;
    if (version == 4) // the sizes of an address and of a segment selector
        require(in, read_unsigned(in, 2) == WORD_SIZE);
    read_number(in); // the factors for code and for data
    read_number(in);
    require(in, read_byte(in) == RETURN_ADDRESS_COLUMN);
    *fields = (struct common_fields){ DW_EH_PE_absptr, DW_EH_PE_omit, *letters == 'z', { 0 } };
    if (fields->has_augmentation && section->is_runtime)
        read_augmentation(section, in, letters + 1, fields);
    else
        require(in, !*letters);
    fields->rules = read_bytes(in, in->left);
    return !in->failed;
}

bool frame_record_read(const struct frame_section *section, uint64_t offset,
                       struct frame_record *ret)
{
    struct opened_record record = open_record(section, offset);
    struct byte_reader *in = &record.in;
    struct common_fields common;
    if (in->failed ||
        !read_common(section, record.is_common ? offset : record.common_offset, &common))
        return false;
    *ret = (struct frame_record){ record.size, .common_rules = common.rules };
    if (record.is_common)
        return true;
    ret->start = read_pointer(section, in, common.address_encoding);
    ret->end = ret->start + read_pointer(section, in, common.address_encoding & FORMAT_BITS);
    if (common.has_augmentation) {
        struct byte_reader data = read_slice(in, read_number(in));
        if (common.handler_data_encoding != DW_EH_PE_omit)
            read_pointer(section, &data, common.handler_data_encoding);
        require(in, !data.failed);
    }
    ret->own_rules = read_bytes(in, in->left);
    return !in->failed;
}

uint64_t frame_section_sound_size(const struct frame_section *section)
{
    uint64_t size = 0;
    for (struct frame_record record; frame_record_read(section, size, &record);)
        size += record.size;
    return size;
}

// Branches may loop and a division may trap, so they are not among these.
static void check_expression(struct byte_reader *rules)
{
    static const uint8_t without_operand[] = {
        DW_OP_deref, DW_OP_dup, DW_OP_drop, DW_OP_over, DW_OP_swap, DW_OP_and,
        DW_OP_minus, DW_OP_mul, DW_OP_neg,  DW_OP_not,  DW_OP_or,   DW_OP_plus,
        DW_OP_shl,   DW_OP_shr, DW_OP_shra, DW_OP_xor,  DW_OP_eq,   DW_OP_ge,
        DW_OP_gt,    DW_OP_le,  DW_OP_lt,   DW_OP_ne,   DW_OP_nop,
    };
    struct byte_reader in = read_slice(rules, read_number(rules));
    require(&in, in.left);
    while (in.left) {
        int opcode = read_byte(&in);
        if (opcode >= DW_OP_const1u && opcode <= DW_OP_const8s)
            read_bytes(&in, 1U << (opcode - DW_OP_const1u) / 2);
        else if ((opcode >= DW_OP_breg0 && opcode <= DW_OP_breg0 + RETURN_ADDRESS_COLUMN) ||
                 opcode == DW_OP_constu || opcode == DW_OP_consts || opcode == DW_OP_plus_uconst)
            read_number(&in);
        else
            require(&in, (opcode >= DW_OP_lit0 && opcode <= DW_OP_lit31) ||
                             memchr(without_operand, opcode, sizeof(without_operand)));
    }
    require(rules, !in.failed);
}

// A letter for each operand: a register, a general one, a number, an expression, or so many bytes.
static const char *operands_of(unsigned opcode)
{
    static const char *const operands[DW_CFA_advance_loc] = {
        [DW_CFA_nop] = "",
        [DW_CFA_advance_loc1] = "1",
        [DW_CFA_advance_loc2] = "2",
        [DW_CFA_advance_loc4] = "4",
        [DW_CFA_offset_extended] = "rn",
        [DW_CFA_restore_extended] = "r",
        [DW_CFA_undefined] = "r",
        [DW_CFA_same_value] = "r",
        [DW_CFA_register] = "rr",
        [DW_CFA_remember_state] = "",
        [DW_CFA_restore_state] = "",
        [DW_CFA_def_cfa] = "gn",
        [DW_CFA_def_cfa_register] = "g",
        [DW_CFA_def_cfa_offset] = "n",
        [DW_CFA_def_cfa_expression] = "e",
        [DW_CFA_expression] = "re",
        [DW_CFA_offset_extended_sf] = "rn",
        [DW_CFA_def_cfa_sf] = "gn",
        [DW_CFA_def_cfa_offset_sf] = "n",
        [DW_CFA_val_offset] = "rn",
        [DW_CFA_val_offset_sf] = "rn",
        [DW_CFA_val_expression] = "re",
        [DW_CFA_GNU_args_size] = "n",
    };
    if (opcode & HIGH_OPCODE_BITS)
        return (opcode & HIGH_OPCODE_BITS) == DW_CFA_offset ? "n" : "";
    return operands[opcode];
}

static void check_operand(struct byte_reader *in, char kind)
{
    if (kind == 'r' || kind == 'g')
        require(in, read_number(in) <= (kind == 'r' ? HIGHEST_REGISTER : RETURN_ADDRESS_COLUMN));
    else if (kind == 'n')
        read_number(in);
    else if (kind == 'e')
        check_expression(in);
    else
        read_bytes(in, (uint64_t)(kind - '0'));
}

static bool are_sound(struct bytes rules)
{
    struct byte_reader in = bytes_from(rules, 0);
    unsigned remembered = 0;
    while (in.left) {
        unsigned opcode = read_byte(&in);
        const char *operands = operands_of(opcode);
        remembered += (opcode == DW_CFA_remember_state) - (opcode == DW_CFA_restore_state);
        if (!operands || remembered > MOST_REMEMBERED)
            return false;
        while (*operands)
            check_operand(&in, *operands++);
    }
    return !in.failed;
}

bool frame_record_has_sound_rules(const struct frame_record *record)
{
    return are_sound(record->common_rules) && are_sound(record->own_rules);
}
