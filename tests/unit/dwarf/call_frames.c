#include "tests/unit/dwarf/sample.h"

#include <string.h>

enum { RBP = 6 * TEST_REGISTERS, RSP = 7 * TEST_REGISTERS };

static const struct sample_text program = {
    .main = "int main(void) { return 0; }\n"
            "int realigned(n) int n; {\n"
            "    _Alignas(64) int aligned = n; int vla[n];\n"
            "    return realigned(*vla, &aligned, 3, 4, 5, 6, 7, 8);\n"
            "}\n",
};

static void check_main(const struct sample *sample)
{
    const struct elf_symbol *symbol = elf_file_symbol(sample->file, "main");
    // push %rbp takes one byte, and mov %rsp,%rbp three. Going back must not reuse the last answer.
    const struct {
        uint64_t offset, cfa;
    } steps[] = {
        { 0, RSP + 8 },
        { 1, RSP + 16 },
        { 3, RSP + 16 },
        { 4, RBP + 16 },
        { symbol->size - 1, RSP + 8 },
        { 4, RBP + 16 },
        { 0, RSP + 8 },
    };
    for (size_t i = 0; i < COUNT_OF(steps); i++)
        ck_assert_uint_eq(
            evaluate(call_frames_cfa(sample->frames, symbol->address + steps[i].offset)),
            steps[i].cfa);
    ck_assert_uint_eq(call_frames_cfa(sample->frames, 1).count, 0);
}

TEST(the_frame_address_follows_the_prologue_and_epilogue)
{
    const char *flags[] = { "", "-static", "-g -fno-asynchronous-unwind-tables" };
    for (size_t i = 0; i < COUNT_OF(flags); i++) {
        struct sample sample = sample_build("gcc -fcf-protection=none", flags[i], program);
        check_main(&sample);
        sample_close(&sample);
    }
}

TEST(a_realigned_frame_is_found_through_memory)
{
    struct sample sample = sample_build("gcc -g", "", program);
    const struct function_body *body = sample_body(&sample, "realigned");
    struct expression cfa = call_frames_cfa(sample.frames, body->rows[2].address);
    ck_assert_uint_eq(cfa.count, 4);
    ck_assert_uint_eq(cfa.operations[0].operand, 6);
    ck_assert_int_eq(cfa.operations[3].kind, OPERATION_LOAD);
    uint64_t last = body->scope.ranges->end - 1;
    ck_assert_uint_eq(evaluate(call_frames_cfa(sample.frames, last)), RSP + 8);
    sample_close(&sample);
}

TEST(the_index_points_at_the_descriptions)
{
    struct sample sample = sample_build("gcc", "-static", program);
    size_t count;
    const struct frame_entry *entries = call_frames_index(sample.frames, &count);
    ck_assert_uint_gt(count, 100);
    for (size_t i = 0; i < count; i++) {
        uint64_t field = entries[i].fde + 8; // the start, counted from the field itself
        int32_t distance;
        memcpy(&distance, elf_file_bytes(sample.file, field, sizeof(distance)), sizeof(distance));
        ck_assert_uint_eq(field + (uint64_t)distance, entries[i].start);
        ck_assert(i == 0 || entries[i - 1].start < entries[i].start);
    }
    sample_close(&sample);
}
