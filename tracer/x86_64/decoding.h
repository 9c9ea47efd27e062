// What the users of Zydis share. Private to this folder.
#pragma once

#include <Zydis/Zydis.h>
#include <stdbool.h>
#include <stdint.h>

static inline void init_decoder(ZydisDecoder *decoder)
{
    ZydisDecoderInit(decoder, ZYDIS_MACHINE_MODE_LONG_64, ZYDIS_STACK_WIDTH_64);
}

static inline bool decode_fully(const uint8_t *bytes, size_t length,
                                ZydisDecodedInstruction *decoded,
                                ZydisDecodedOperand operands[ZYDIS_MAX_OPERAND_COUNT])
{
    ZydisDecoder decoder;
    init_decoder(&decoder);
    return ZYAN_SUCCESS(ZydisDecoderDecodeFull(&decoder, bytes, length, decoded, operands));
}

// The number of the general register that holds `part`, or `otherwise`.
static inline int dwarf_number_or(ZydisRegister part, int otherwise)
{
    static const int by_encoding[] = { 0, 2, 1, 3, 7, 6, 4, 5, 8, 9, 10, 11, 12, 13, 14, 15 };
    ZydisRegister whole = ZydisRegisterGetLargestEnclosing(ZYDIS_MACHINE_MODE_LONG_64, part);
    return whole >= ZYDIS_REGISTER_RAX && whole <= ZYDIS_REGISTER_R15
               ? by_encoding[whole - ZYDIS_REGISTER_RAX]
               : otherwise;
}
