#include "tracer/x86_64/reencoding.h"

#include "tracer/x86_64/decoding.h"

// The request to encode an indirect call or jump again, with its operand as an absolute address.
static bool operand_request(const struct instruction *instruction, ZydisEncoderRequest *request)
{
    ZydisDecodedInstruction decoded;
    ZydisDecodedOperand operands[ZYDIS_MAX_OPERAND_COUNT];
    if (!decode_fully(instruction->bytes, instruction->length, &decoded, operands) ||
        ZYAN_FAILED(ZydisEncoderDecodedInstructionToEncoderRequest(
            &decoded, operands, decoded.operand_count_visible, request)))
        return false;
    request->prefixes &= ZYDIS_ATTRIB_HAS_SEGMENT_FS | ZYDIS_ATTRIB_HAS_SEGMENT_GS;
    request->branch_type = ZYDIS_BRANCH_TYPE_NONE;
    request->branch_width = ZYDIS_BRANCH_WIDTH_NONE;
    if (instruction->relative_at)
        request->operands[0].mem.displacement = (int64_t)instruction->target;
    return true;
}

static bool encode(ZydisEncoderRequest *request, uint64_t address, struct buffer *out)
{
    ZyanUSize length = ZYDIS_MAX_INSTRUCTION_LENGTH;
    if (ZYAN_FAILED(ZydisEncoderEncodeInstructionAbsolute(request, buffer_reserve(out, length),
                                                          &length, address)))
        return false;
    out->size += length;
    return true;
}

bool instruction_as_jump(const struct instruction *instruction, uint64_t address, int pushed,
                         struct buffer *out)
{
    ZydisEncoderRequest request;
    if (!operand_request(instruction, &request))
        return false;
    ZydisEncoderOperand *operand = &request.operands[0];
    if (operand->type == ZYDIS_OPERAND_TYPE_REGISTER && operand->reg.value == ZYDIS_REGISTER_RSP)
        return false;
    if (operand->type == ZYDIS_OPERAND_TYPE_MEMORY && operand->mem.base == ZYDIS_REGISTER_RSP) {
        if (operand->mem.displacement < 0) // the push may have overwritten it
            return false;
        operand->mem.displacement += pushed;
    }
    request.mnemonic = ZYDIS_MNEMONIC_JMP;
    return encode(&request, address, out);
}

bool instruction_as_load(const struct instruction *instruction, uint64_t address,
                         struct buffer *out)
{
    ZydisEncoderRequest request;
    if (!operand_request(instruction, &request))
        return false;
    request.mnemonic = ZYDIS_MNEMONIC_MOV;
    request.operand_count = 2;
    request.operands[1] = request.operands[0];
    request.operands[0] = (ZydisEncoderOperand){ .type = ZYDIS_OPERAND_TYPE_REGISTER,
                                                 .reg.value = ZYDIS_REGISTER_RAX };
    return encode(&request, address, out);
}
