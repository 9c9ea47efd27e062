#include "tracer/cpu/store.h"

#include "base/alloc.h"
#include "tracer/cpu/registers.h"
#include "tracer/x86_64/decoding.h"

static bool is_masked(const ZydisDecodedInstruction *decoded)
{
    switch (decoded->mnemonic) {
    case ZYDIS_MNEMONIC_MASKMOVQ:
    case ZYDIS_MNEMONIC_MASKMOVDQU:
    case ZYDIS_MNEMONIC_VMASKMOVDQU:
    case ZYDIS_MNEMONIC_VMASKMOVPD:
    case ZYDIS_MNEMONIC_VMASKMOVPS:
    case ZYDIS_MNEMONIC_VPMASKMOVD:
    case ZYDIS_MNEMONIC_VPMASKMOVQ:
        return true;
    default:
        return decoded->avx.mask.reg > ZYDIS_REGISTER_K0;
    }
}

// These reach beyond their operand, or do not say which bytes they write.
static bool is_irregular(const ZydisDecodedInstruction *decoded,
                         const ZydisDecodedOperand *operands)
{
    switch (decoded->mnemonic) {
    case ZYDIS_MNEMONIC_BTS:
    case ZYDIS_MNEMONIC_BTR:
    case ZYDIS_MNEMONIC_BTC:
        return operands[1].type == ZYDIS_OPERAND_TYPE_REGISTER;
    case ZYDIS_MNEMONIC_ENTER:
    case ZYDIS_MNEMONIC_POP:
    case ZYDIS_MNEMONIC_TILESTORED:
        return true;
    default:
        return is_masked(decoded) || decoded->address_width != 64;
    }
}

static bool compares_first(const ZydisDecodedInstruction *decoded)
{
    return decoded->mnemonic == ZYDIS_MNEMONIC_CMPXCHG ||
           decoded->mnemonic == ZYDIS_MNEMONIC_CMPXCHG8B ||
           decoded->mnemonic == ZYDIS_MNEMONIC_CMPXCHG16B;
}

static bool is_written(const ZydisDecodedOperand *operand, ZydisOperandType type)
{
    return operand->type == type && operand->actions & ZYDIS_OPERAND_ACTION_MASK_WRITE;
}

static struct table_store place_of(const struct instruction *instruction,
                                   const ZydisDecodedOperand *operand)
{
    return (struct table_store){ .base = (uint8_t)dwarf_number_or(operand->mem.base, TABLE_ZERO),
                                 .index = (uint8_t)dwarf_number_or(operand->mem.index, TABLE_ZERO),
                                 .scale = operand->mem.scale,
                                 .size = (uint8_t)(operand->size / 8),
                                 .is_thread_local = operand->mem.segment == ZYDIS_REGISTER_FS,
                                 .offset = instruction->relative_at ? (int64_t)instruction->target
                                                                    : operand->mem.disp.value };
}

static struct store store_to(const struct instruction *instruction,
                             const ZydisDecodedInstruction *decoded,
                             const ZydisDecodedOperand *operands, const ZydisDecodedOperand *target)
{
    if (target->mem.type != ZYDIS_MEMOP_TYPE_MEM || target->mem.segment == ZYDIS_REGISTER_GS ||
        !target->size || target->size / 8 > LARGEST_STORE || is_irregular(decoded, operands))
        return (struct store){ .kind = STORE_UNKNOWN };
    struct store store = { STORE_PLAIN, place_of(instruction, target), false };
    store.place.is_conditional = compares_first(decoded);
    if (decoded->meta.category == ZYDIS_CATEGORY_PUSH) {
        store.place.offset = 0;
        store.saves_register =
            operands->type == ZYDIS_OPERAND_TYPE_REGISTER &&
            (operands->reg.value == ZYDIS_REGISTER_RAX ||
             dwarf_register_survives_calls((unsigned)dwarf_number_or(operands->reg.value, 0)));
        return store;
    }
    for (size_t i = 0; i < decoded->operand_count; i++) {
        int changed = is_written(&operands[i], ZYDIS_OPERAND_TYPE_REGISTER)
                          ? dwarf_number_or(operands[i].reg.value, -1)
                          : -1;
        if (changed == store.place.base || changed == store.place.index)
            store.kind = STORE_CHANGES_ADDRESS;
    }
    if (decoded->meta.category == ZYDIS_CATEGORY_STRINGOP)
        store.kind = STORE_STRING;
    return store;
}

struct store store_of(const struct instruction *instruction)
{
    ZydisDecodedInstruction decoded;
    ZydisDecodedOperand operands[ZYDIS_MAX_OPERAND_COUNT];
    if (instruction->flow != FLOW_NEXT || instruction->is_padding)
        return (struct store){ .kind = STORE_NONE };
    if (!decode_fully(instruction->bytes, instruction->length, &decoded, operands) ||
        instruction->is_syscall || decoded.mnemonic == ZYDIS_MNEMONIC_INT ||
        decoded.mnemonic == ZYDIS_MNEMONIC_CLZERO)
        return (struct store){ .kind = STORE_UNKNOWN };
    for (size_t i = 0; i < decoded.operand_count; i++)
        if (is_written(&operands[i], ZYDIS_OPERAND_TYPE_MEMORY))
            return store_to(instruction, &decoded, operands, &operands[i]);
    return (struct store){ .kind = STORE_NONE };
}

static int move_number(ZydisRegister part)
{
    ZydisRegisterClass class = ZydisRegisterGetClass(part);
    if (class == ZYDIS_REGCLASS_XMM || class == ZYDIS_REGCLASS_YMM || class == ZYDIS_REGCLASS_ZMM)
        return GENERAL_REGISTERS + ZydisRegisterGetId(part);
    return dwarf_number_or(part, MOVE_OTHER);
}

static int move_operand(const ZydisDecodedOperand *operand)
{
    if (operand->type == ZYDIS_OPERAND_TYPE_MEMORY)
        return operand->mem.segment == ZYDIS_REGISTER_GS ? MOVE_OTHER : MOVE_MEMORY;
    return operand->type == ZYDIS_OPERAND_TYPE_REGISTER &&
                   (operand->reg.value < ZYDIS_REGISTER_AH ||
                    operand->reg.value > ZYDIS_REGISTER_BH)
               ? move_number(operand->reg.value)
               : MOVE_OTHER;
}

// Its lowest bytes are those of its source.
static bool is_plain_move(const ZydisDecodedInstruction *decoded)
{
    static const ZydisMnemonic moves[] = {
        ZYDIS_MNEMONIC_MOV,     ZYDIS_MNEMONIC_MOVZX,   ZYDIS_MNEMONIC_MOVSX,
        ZYDIS_MNEMONIC_MOVD,    ZYDIS_MNEMONIC_MOVQ,    ZYDIS_MNEMONIC_MOVSS,
        ZYDIS_MNEMONIC_MOVSD,   ZYDIS_MNEMONIC_MOVUPS,  ZYDIS_MNEMONIC_MOVAPS,
        ZYDIS_MNEMONIC_MOVUPD,  ZYDIS_MNEMONIC_MOVAPD,  ZYDIS_MNEMONIC_MOVDQU,
        ZYDIS_MNEMONIC_MOVDQA,  ZYDIS_MNEMONIC_VMOVUPS, ZYDIS_MNEMONIC_VMOVAPS,
        ZYDIS_MNEMONIC_VMOVDQU, ZYDIS_MNEMONIC_VMOVDQA, ZYDIS_MNEMONIC_MOVSB,
        ZYDIS_MNEMONIC_MOVSQ,   ZYDIS_MNEMONIC_PUSH,
    };
    for (size_t i = 0; i < COUNT_OF(moves); i++)
        if (decoded->mnemonic == moves[i])
            return decoded->address_width == 64 &&
                   decoded->encoding != ZYDIS_INSTRUCTION_ENCODING_EVEX;
    return false;
}

// This is how a bit-field is set: and, with a constant, and then or.
static struct data_move as_masking(const ZydisDecodedInstruction *decoded,
                                   const ZydisDecodedOperand *operands, struct data_move move)
{
    bool is_and = decoded->mnemonic == ZYDIS_MNEMONIC_AND,
         has_constant = operands[1].type == ZYDIS_OPERAND_TYPE_IMMEDIATE;
    if ((is_and ? !has_constant : decoded->mnemonic != ZYDIS_MNEMONIC_OR) ||
        operands[0].type != ZYDIS_OPERAND_TYPE_REGISTER)
        return move;
    uint64_t changed = !has_constant ? 0
                       : is_and      ? ~operands[1].imm.value.u
                                     : operands[1].imm.value.u;
    for (int byte = 0; byte < 8; byte++)
        move.masked_bytes |= (uint8_t)((changed >> 8 * byte & 0xff) != 0) << byte;
    move.from = move.to = move_operand(operands);
    move.source.size = (uint8_t)(operands[0].size / 8);
    move.is_masking = true;
    return move;
}

struct data_move move_of(const struct instruction *instruction)
{
    ZydisDecodedInstruction decoded;
    ZydisDecodedOperand operands[ZYDIS_MAX_OPERAND_COUNT];
    struct data_move move = { MOVE_OTHER, MOVE_OTHER, .writes = UINT64_MAX };
    if (instruction->is_syscall ||
        !decode_fully(instruction->bytes, instruction->length, &decoded, operands) ||
        decoded.mnemonic == ZYDIS_MNEMONIC_VZEROUPPER ||
        decoded.mnemonic == ZYDIS_MNEMONIC_VZEROALL)
        return move;
    move.writes = 0;
    for (size_t i = 0; i < decoded.operand_count; i++) {
        int number = is_written(&operands[i], ZYDIS_OPERAND_TYPE_REGISTER)
                         ? move_number(operands[i].reg.value)
                         : -1;
        if (number >= 0)
            move.writes |= 1ULL << number;
    }
    if (!is_plain_move(&decoded))
        return as_masking(&decoded, operands, move);
    bool is_push = decoded.mnemonic == ZYDIS_MNEMONIC_PUSH;
    const ZydisDecodedOperand *from = &operands[!is_push];
    move.to = is_push ? MOVE_MEMORY : move_operand(operands);
    move.from = move_operand(from);
    move.source = move.from == MOVE_MEMORY
                      ? place_of(instruction, from)
                      : (struct table_store){ .size = (uint8_t)(from->size / 8) };
    return move;
}
