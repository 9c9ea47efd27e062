#include "tracer/cpu/effect.h"

#include "tracer/cpu/registers.h"

#include "tracer/x86_64/decoding.h"

unsigned argument_register(unsigned index)
{
    static const uint8_t registers[ARGUMENT_REGISTERS] = { FIRST_ARGUMENT_REGISTER,
                                                           SECOND_ARGUMENT_REGISTER,
                                                           THIRD_ARGUMENT_REGISTER,
                                                           FOURTH_ARGUMENT_REGISTER,
                                                           8,
                                                           9 };
    return registers[index];
}

static uint8_t number_of(ZydisRegister part)
{
    return (uint8_t)dwarf_number_or(part, TABLE_ZERO);
}

static bool is_plain_address_part(ZydisRegister part)
{
    return part == ZYDIS_REGISTER_NONE || part == ZYDIS_REGISTER_RIP ||
           ZydisRegisterGetClass(part) == ZYDIS_REGCLASS_GPR64;
}

static struct effect_operand operand_of(const struct instruction *instruction,
                                        const ZydisDecodedOperand *from)
{
    struct effect_operand operand = { .size = from->size / 8,
                                      .is_written =
                                          from->actions & ZYDIS_OPERAND_ACTION_MASK_WRITE };
    if (from->type == ZYDIS_OPERAND_TYPE_IMMEDIATE) {
        operand.kind = EFFECT_CONSTANT;
        operand.constant = from->imm.value.u;
    } else if (from->type == ZYDIS_OPERAND_TYPE_REGISTER) {
        bool is_high = from->reg.value >= ZYDIS_REGISTER_AH && from->reg.value <= ZYDIS_REGISTER_BH;
        operand.base = number_of(from->reg.value);
        operand.kind = operand.base == TABLE_ZERO || is_high ? EFFECT_NOTHING : EFFECT_REGISTER;
    } else if (from->type == ZYDIS_OPERAND_TYPE_MEMORY && from->mem.segment != ZYDIS_REGISTER_GS &&
               is_plain_address_part(from->mem.base) && is_plain_address_part(from->mem.index)) {
        operand.kind = EFFECT_MEMORY;
        operand.base = number_of(from->mem.base);
        operand.index = number_of(from->mem.index);
        operand.scale = from->mem.scale;
        operand.is_thread_local = from->mem.segment == ZYDIS_REGISTER_FS;
        operand.constant = from->mem.base == ZYDIS_REGISTER_RIP ? instruction->target
                                                                : (uint64_t)from->mem.disp.value;
    }
    return operand;
}

static uint32_t bit_of(ZydisRegister part)
{
    return (1U << number_of(part)) & ~(1U << TABLE_ZERO);
}

static void note_use(struct effect *effect, const ZydisDecodedOperand *from,
                     const struct effect_operand *operand)
{
    if (from->type == ZYDIS_OPERAND_TYPE_REGISTER) {
        effect->reads |=
            from->actions & ZYDIS_OPERAND_ACTION_MASK_READ ? bit_of(from->reg.value) : 0;
        effect->writes |= operand->is_written ? bit_of(from->reg.value) : 0;
    } else if (from->type == ZYDIS_OPERAND_TYPE_MEMORY) {
        effect->reads |= bit_of(from->mem.base) | bit_of(from->mem.index);
        bool is_push_or_pop = from->visibility == ZYDIS_OPERAND_VISIBILITY_HIDDEN &&
                              from->mem.base == ZYDIS_REGISTER_RSP;
        if (operand->kind == EFFECT_MEMORY && from->mem.type == ZYDIS_MEMOP_TYPE_MEM &&
            !is_push_or_pop && effect->access_count < EFFECT_MOST_ACCESSES)
            effect->accesses[effect->access_count++] = *operand;
    }
}

static void set_action(struct effect *effect, enum effect_action action, struct effect_operand left,
                       struct effect_operand right)
{
    effect->action = action;
    effect->left = left;
    effect->right = right;
}

static struct effect_operand constant_operand(uint64_t value)
{
    return (struct effect_operand){ .kind = EFFECT_CONSTANT, .constant = value };
}

static enum table_code bitwise_operation(ZydisMnemonic mnemonic)
{
    switch (mnemonic) {
    case ZYDIS_MNEMONIC_AND:
        return CODE_AND;
    case ZYDIS_MNEMONIC_OR:
        return CODE_OR;
    case ZYDIS_MNEMONIC_XOR:
        return CODE_XOR;
    case ZYDIS_MNEMONIC_SHR:
        return CODE_SHIFT_RIGHT;
    case ZYDIS_MNEMONIC_SAR:
        return CODE_SHIFT_RIGHT_SIGNED;
    default:
        return CODE_END;
    }
}

static void find_action(struct effect *effect, const ZydisDecodedInstruction *decoded,
                        const struct effect_operand *operands)
{
    struct effect_operand first = operands[0], second = operands[1], none = { 0 };
    effect->target = first;
    if ((effect->operation = bitwise_operation(decoded->mnemonic)))
        set_action(effect, EFFECT_BITWISE, first, second);
    switch (decoded->mnemonic) {
    case ZYDIS_MNEMONIC_MOV:
    case ZYDIS_MNEMONIC_MOVZX:
        set_action(effect, EFFECT_COPY, second, none);
        break;
    case ZYDIS_MNEMONIC_MOVSX:
    case ZYDIS_MNEMONIC_MOVSXD:
    case ZYDIS_MNEMONIC_CDQE:
        set_action(effect, EFFECT_COPY_SIGNED, second, none);
        break;
    case ZYDIS_MNEMONIC_LEA:
        set_action(effect, EFFECT_ADDRESS, second, none);
        break;
    case ZYDIS_MNEMONIC_ADD:
        set_action(effect, EFFECT_ADD, first, second);
        break;
    case ZYDIS_MNEMONIC_SUB:
        set_action(effect, EFFECT_SUBTRACT, first, second);
        break;
    case ZYDIS_MNEMONIC_IMUL:
        if (decoded->operand_count_visible == 3)
            set_action(effect, EFFECT_MULTIPLY, second, operands[2]);
        else if (decoded->operand_count_visible == 2)
            set_action(effect, EFFECT_MULTIPLY, first, second);
        break;
    case ZYDIS_MNEMONIC_SHL:
        if (second.kind == EFFECT_CONSTANT && second.constant < 32)
            set_action(effect, EFFECT_MULTIPLY, first, constant_operand(1ULL << second.constant));
        break;
    case ZYDIS_MNEMONIC_XOR:
        if (first.kind == EFFECT_REGISTER && second.kind == EFFECT_REGISTER &&
            first.base == second.base)
            set_action(effect, EFFECT_COPY, constant_operand(0), none);
        break;
    case ZYDIS_MNEMONIC_CALL:
        set_action(effect, EFFECT_CALL, first, none);
        effect->target = none;
        effect->writes = 0;
        for (unsigned number = 0; number < GENERAL_REGISTERS; number++)
            effect->writes |= dwarf_register_survives_calls(number) ? 0 : 1U << number;
        break;
    default:
        break;
    }
}

struct effect effect_of(const struct instruction *instruction)
{
    ZydisDecodedInstruction decoded;
    ZydisDecodedOperand found[ZYDIS_MAX_OPERAND_COUNT];
    struct effect_operand operands[ZYDIS_MAX_OPERAND_COUNT] = { 0 };
    struct effect effect = { 0 };
    if (!decode_fully(instruction->bytes, instruction->length, &decoded, found))
        return (struct effect){ .writes = UINT32_MAX };
    for (size_t i = 0; !instruction->is_padding && i < decoded.operand_count; i++) {
        operands[i] = operand_of(instruction, &found[i]);
        note_use(&effect, &found[i], &operands[i]);
    }
    find_action(&effect, &decoded, operands);
    if (instruction->is_syscall) // Zydis does not count the result
        effect.writes |= bit_of(ZYDIS_REGISTER_RAX);
    return effect;
}
