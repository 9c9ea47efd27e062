#include "tracer/cpu/operands.h"

#include "tracer/x86_64/decoding.h"

static int dwarf_number(ZydisRegister part)
{
    return dwarf_number_or(part, NO_REGISTER);
}

static void add_memory(const ZydisDecodedOperand *operand, struct operands *out)
{
    out->memory = operand->mem.type == ZYDIS_MEMOP_TYPE_AGEN           ? MEMORY_ADDRESSED
                  : operand->actions & ZYDIS_OPERAND_ACTION_MASK_WRITE ? MEMORY_WRITTEN
                                                                       : MEMORY_READ;
    out->base = dwarf_number(operand->mem.base);
    out->index = dwarf_number(operand->mem.index);
    out->displacement = operand->mem.disp.value;
    out->size = operand->size / 8U;
}

static void add_register(const ZydisDecodedOperand *operand, struct operands *out)
{
    uint32_t bit = register_bit(dwarf_number(operand->reg.value));
    out->registers_read |= operand->actions & ZYDIS_OPERAND_ACTION_MASK_READ ? bit : 0;
    out->registers_written |= operand->actions & ZYDIS_OPERAND_ACTION_MASK_WRITE ? bit : 0;
    ZydisRegisterClass class = ZydisRegisterGetClass(operand->reg.value);
    if (class != ZYDIS_REGCLASS_XMM && class != ZYDIS_REGCLASS_YMM && class != ZYDIS_REGCLASS_ZMM)
        return;
    bit = 1U << ZydisRegisterGetId(operand->reg.value);
    out->vectors_read |= operand->actions & ZYDIS_OPERAND_ACTION_MASK_READ ? bit : 0;
    out->vectors_written |= operand->actions & ZYDIS_OPERAND_ACTION_MASK_WRITE ? bit : 0;
}

bool instruction_operands(const struct instruction *instruction, struct operands *out)
{
    ZydisDecoder decoder;
    ZydisDecoderContext context;
    ZydisDecodedInstruction decoded;
    ZydisDecodedOperand operands[ZYDIS_MAX_OPERAND_COUNT];
    init_decoder(&decoder);
    if (ZYAN_FAILED(ZydisDecoderDecodeInstruction(&decoder, &context, instruction->bytes,
                                                  instruction->length, &decoded)) ||
        ZYAN_FAILED(ZydisDecoderDecodeOperands(&decoder, &context, &decoded, operands,
                                               decoded.operand_count_visible)))
        return false;
    *out = (struct operands){ .base = NO_REGISTER,
                              .index = NO_REGISTER,
                              .is_push = decoded.mnemonic == ZYDIS_MNEMONIC_PUSH,
                              .adds = decoded.mnemonic == ZYDIS_MNEMONIC_ADD,
                              .subtracts = decoded.mnemonic == ZYDIS_MNEMONIC_SUB };
    for (size_t i = 0; !instruction->is_padding && i < decoded.operand_count_visible; i++) {
        if (operands[i].type == ZYDIS_OPERAND_TYPE_MEMORY)
            add_memory(&operands[i], out);
        else if (operands[i].type == ZYDIS_OPERAND_TYPE_REGISTER)
            add_register(&operands[i], out);
    }
    return true;
}
