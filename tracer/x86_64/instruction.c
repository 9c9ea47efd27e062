#include "tracer/cpu/instruction.h"

#include "tracer/x86_64/decoding.h"

#include <string.h>

enum { TEXT_SIZE = 256, MOV_TO_EAX = 0xb8, OPERAND_SIZE_PREFIX = 0x66 };

static enum flow flow_of(const ZydisDecodedInstruction *decoded)
{
    bool direct = decoded->raw.imm[0].is_relative;
    switch (decoded->mnemonic) {
    case ZYDIS_MNEMONIC_JMP:
        return direct ? FLOW_JUMP : FLOW_JUMP_INDIRECT;
    case ZYDIS_MNEMONIC_CALL:
        return direct ? FLOW_CALL : FLOW_CALL_INDIRECT;
    case ZYDIS_MNEMONIC_RET:
        return FLOW_RETURN;
    case ZYDIS_MNEMONIC_UD2:
    case ZYDIS_MNEMONIC_HLT:
        return FLOW_HALT;
    default:
        return direct ? FLOW_BRANCH : FLOW_NEXT;
    }
}

static bool resists_stepping(const ZydisDecodedInstruction *decoded)
{
    const ZydisInstructionAttributes repeats =
        ZYDIS_ATTRIB_HAS_REP | ZYDIS_ATTRIB_HAS_REPE | ZYDIS_ATTRIB_HAS_REPNE;
    switch (decoded->mnemonic) {
    case ZYDIS_MNEMONIC_PUSHF:
    case ZYDIS_MNEMONIC_PUSHFQ:
    case ZYDIS_MNEMONIC_POPF:
    case ZYDIS_MNEMONIC_POPFQ:
    case ZYDIS_MNEMONIC_CPUID: // a hypervisor runs it, and some lose the step
    case ZYDIS_MNEMONIC_SYSCALL:
        return true;
    default:
        return decoded->meta.category == ZYDIS_CATEGORY_INTERRUPT || decoded->attributes & repeats;
    }
}

static bool is_fixed(const ZydisDecodedInstruction *decoded)
{
    // Those with a narrow address are relative to eip, not rip.
    bool narrow = decoded->attributes & ZYDIS_ATTRIB_IS_RELATIVE &&
                  decoded->attributes & ZYDIS_ATTRIB_HAS_ADDRESSSIZE &&
                  !decoded->raw.imm[0].is_relative;
    return narrow || decoded->meta.branch_type == ZYDIS_BRANCH_TYPE_FAR ||
           decoded->mnemonic == ZYDIS_MNEMONIC_XBEGIN;
}

// clang's UBSan starts a C++ function with a jump over data that describe its type.
static uint8_t length_with_data(const uint8_t *bytes, size_t size, uint8_t length)
{
    static const uint8_t signature[] = { 0xeb, 6, 'v', '2' };
    enum { WHOLE = 8 };
    return size >= WHOLE && memcmp(bytes, signature, sizeof(signature)) == 0 ? WHOLE : length;
}

bool instruction_decode(const uint8_t *bytes, size_t size, uint64_t address,
                        struct instruction *out)
{
    ZydisDecoder decoder;
    ZydisDecodedInstruction decoded;
    init_decoder(&decoder);
    if (ZYAN_FAILED(ZydisDecoderDecodeInstruction(&decoder, NULL, bytes, size, &decoded)))
        return false;
    *out = (struct instruction){
        .address = address,
        .bytes = bytes,
        .length = decoded.length,
        .flow = flow_of(&decoded),
        .is_padding = decoded.mnemonic == ZYDIS_MNEMONIC_NOP,
        .is_move = decoded.mnemonic == ZYDIS_MNEMONIC_MOV,
        .is_syscall = decoded.mnemonic == ZYDIS_MNEMONIC_SYSCALL,
        .resists_stepping = resists_stepping(&decoded),
        .is_fixed = is_fixed(&decoded),
    };
    if (decoded.raw.imm[0].is_relative) {
        out->target = instruction_end(out) + decoded.raw.imm[0].value.u;
        out->length = length_with_data(bytes, size, decoded.length);
    } else if (decoded.attributes & ZYDIS_ATTRIB_IS_RELATIVE) {
        out->target = instruction_end(out) + (uint64_t)decoded.raw.disp.value;
        out->relative_at = decoded.raw.disp.offset;
    } else if (decoded.mnemonic == ZYDIS_MNEMONIC_MOV && decoded.raw.imm[0].size >= 32) {
        out->target = decoded.raw.imm[0].value.u;
        out->loads_syscall_number = bytes[0] == MOV_TO_EAX;
    }
    return true;
}

struct instruction_constants instruction_constants(const struct instruction *instruction)
{
    ZydisDecodedInstruction decoded;
    ZydisDecodedOperand operands[ZYDIS_MAX_OPERAND_COUNT];
    if (instruction->is_padding ||
        !decode_fully(instruction->bytes, instruction->length, &decoded, operands))
        return (struct instruction_constants){ 0 };
    struct instruction_constants constants = {
        .displacement = decoded.raw.disp.value,
        .immediate = decoded.raw.imm[0].value.s,
        .has_displacement = decoded.raw.disp.size >= 32 && !instruction->relative_at,
        .has_immediate = decoded.raw.imm[0].size >= 32 && !decoded.raw.imm[0].is_relative,
        .is_thread_relative = (decoded.attributes & ZYDIS_ATTRIB_HAS_SEGMENT_FS) != 0,
        .takes_address = decoded.mnemonic == ZYDIS_MNEMONIC_LEA,
    };
    for (size_t i = 0; i < decoded.operand_count_visible; i++)
        constants.may_be_in_frame |= operands[i].type == ZYDIS_OPERAND_TYPE_MEMORY &&
                                     (operands[i].mem.base == ZYDIS_REGISTER_RBP ||
                                      operands[i].mem.base == ZYDIS_REGISTER_RSP);
    return constants;
}

void instruction_text(const struct instruction *instruction, struct buffer *out)
{
    ZydisDecodedInstruction decoded;
    ZydisDecodedOperand operands[ZYDIS_MAX_OPERAND_COUNT];
    ZydisFormatter formatter;
    char text[TEXT_SIZE];
    ZydisFormatterInit(&formatter, ZYDIS_FORMATTER_STYLE_ATT);
    ZydisFormatterSetProperty(&formatter, ZYDIS_FORMATTER_PROP_HEX_UPPERCASE, ZYAN_FALSE);
    ZydisFormatterSetProperty(&formatter, ZYDIS_FORMATTER_PROP_ADDR_PADDING_ABSOLUTE,
                              ZYDIS_PADDING_DISABLED);
    bool known = decode_fully(instruction->bytes, instruction->length, &decoded, operands) &&
                 ZYAN_SUCCESS(ZydisFormatterFormatInstruction(
                     &formatter, &decoded, operands, decoded.operand_count_visible, text,
                     sizeof(text), instruction->address, NULL));
    buffer_add_string(out, known ? text : "(bad)");
}

// The sequence is padded with prefixes, so that the linker can replace it in place.
bool instruction_starts_general_dynamic(const struct instruction *instruction)
{
    return instruction->bytes[0] == OPERAND_SIZE_PREFIX;
}
