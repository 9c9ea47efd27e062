#include "tracer/cpu/instruction.h"

#include "base/alloc.h"
#include "tests/unit/unit.h"

enum { ADDRESS = 0x1000 };

#define DECODE(literal) decode(literal, sizeof(literal) - 1)

static struct instruction decode(const char *bytes, size_t size)
{
    struct instruction instruction;
    ck_assert(!instruction_decode((const uint8_t *)bytes, size - 1, ADDRESS, &instruction));
    ck_assert(instruction_decode((const uint8_t *)bytes, size, ADDRESS, &instruction));
    ck_assert_uint_eq(instruction.length, size);
    return instruction;
}

static void assert_flow(struct instruction instruction, enum flow flow, uint64_t target)
{
    ck_assert_int_eq(instruction.flow, flow);
    ck_assert_uint_eq(instruction.target, target);
}

TEST(an_instruction_has_its_flow_and_its_target)
{
    assert_flow(DECODE("\xeb\xfe"), FLOW_JUMP, ADDRESS);
    assert_flow(DECODE("\x74\x10"), FLOW_BRANCH, ADDRESS + 0x12);
    assert_flow(DECODE("\xe3\x00"), FLOW_BRANCH, ADDRESS + 2); // jrcxz
    assert_flow(DECODE("\xe8\xf0\xff\xff\xff"), FLOW_CALL, ADDRESS - 11);
    assert_flow(DECODE("\xff\xd0"), FLOW_CALL_INDIRECT, 0);
    assert_flow(DECODE("\xff\x25\x10\0\0\0"), FLOW_JUMP_INDIRECT, ADDRESS + 0x16);
    assert_flow(DECODE("\xf3\xc3"), FLOW_RETURN, 0);
    assert_flow(DECODE("\x0f\x0b"), FLOW_HALT, 0);
    assert_flow(DECODE("\xb8\x34\x12\x40\0"), FLOW_NEXT, 0x401234);
    assert_flow(DECODE("\xc6\x05\x10\0\0\0\x01"), FLOW_NEXT, ADDRESS + 0x17); // movb $1, x(%rip)
}

TEST(instructions_that_need_care_are_flagged)
{
    ck_assert(DECODE("\x0f\x1f\x40\x00").is_padding);
    ck_assert(!DECODE("\xf3\x0f\x1e\xfa").is_padding); // endbr64 starts a landing pad
    ck_assert(DECODE("\x0f\x05").is_syscall);
    ck_assert(DECODE("\x9c").resists_stepping);         // pushf
    ck_assert(DECODE("\xf3\xa4").resists_stepping);     // rep movsb
    ck_assert(!DECODE("\xf3\xc3").resists_stepping);    // rep ret
    ck_assert(DECODE("\xc7\xf8\0\0\0\0").is_fixed);     // xbegin
    ck_assert(DECODE("\x67\x8b\x05\0\0\0\0").is_fixed); // relative to eip
    ck_assert(!DECODE("\x67\xe3\x00").is_fixed);        // jecxz
}

TEST(the_text_of_an_instruction_has_its_absolute_target)
{
    AUTO_BUFFER struct buffer text = { 0 };
    struct instruction move = DECODE("\x48\x89\xe5"), jump = DECODE("\xeb\x1d");
    instruction_text(&move, &text);
    buffer_add_string(&text, "; ");
    instruction_text(&jump, &text);
    ck_assert_str_eq(buffer_string(&text), "mov %rsp, %rbp; jmp 0x101f");
}
