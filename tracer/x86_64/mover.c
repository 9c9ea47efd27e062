#include "tracer/cpu/mover.h"

#include "tracer/cpu/effect.h"
#include "tracer/probe/hook_tables.h"
#include "tracer/probe/images.h"
#include "tracer/x86_64/reencoding.h"
#include "tracer/x86_64/stub.h"

#define ADD(mover, literal) buffer_add(&(mover)->bytes, literal, sizeof(literal) - 1)

enum { NEAR_JUMP = 0xe9, SHORT_JUMP = 0xeb, RETURN = 0xc3 };

static uint64_t here(const struct mover *mover)
{
    return mover->code.address + mover->bytes.size;
}

static void mark(struct mover *mover, enum spot_kind kind, uint64_t origin)
{
    vector_push(&mover->code.spots, (struct spot){ origin, (uint32_t)mover->bytes.size, kind, 0 });
}

static void add_number(struct mover *mover, uint32_t number)
{
    buffer_add(&mover->bytes, &number, sizeof(number));
}

// Adds a 32-bit field to be filled in later.
static struct mover_fixup add_field(struct mover *mover, uint64_t value)
{
    struct mover_fixup fixup = { (uint32_t)mover->bytes.size, value };
    add_number(mover, 0);
    return fixup;
}

static void set_field(struct mover *mover, size_t at, int64_t number)
{
    int32_t narrow = (int32_t)number;
    mover->failed |= narrow != number;
    memcpy(mover->bytes.bytes + at, &narrow, sizeof(narrow));
}

// Aims the field that ends an instruction at `target`.
static void aim(struct mover *mover, size_t at, uint64_t target)
{
    set_field(mover, at, (int64_t)(target - (mover->code.address + at + sizeof(int32_t))));
}

static void add_stub(struct mover *mover, uint32_t argument)
{
    ADD(mover, "\x65\x48\x89\x24\x25");
    add_number(mover, BLOCK_PROGRAM_STACK);
    ADD(mover, "\x65\x48\x8b\x24\x25");
    add_number(mover, BLOCK_SELF);
    ADD(mover, "\x68");
    add_number(mover, argument);
    ADD(mover, "\xe8");
    uint64_t entry = mover->code.probe + ((const struct probe_labels *)probe_image)->entry;
    aim(mover, add_field(mover, 0).at, entry);
    ADD(mover, "\x5c");
}

void mover_add_probe(struct mover *mover, uint64_t origin, table_ref site)
{
    mark(mover, SPOT_PROBE, origin);
    add_stub(mover, site);
}

void mover_add_hook(struct mover *mover, enum spot_kind kind, uint64_t origin, table_ref hook)
{
    mark(mover, kind, origin);
    vector_last(&mover->code.spots)->hook = hook;
    add_stub(mover, hook | PROBE_RUNS_HOOK);
}

static void add_near_jump(struct mover *mover, uint64_t target)
{
    buffer_add_byte(&mover->bytes, (char)NEAR_JUMP);
    vector_push(&mover->branches, add_field(mover, target));
}

void mover_add_jump(struct mover *mover, uint64_t target)
{
    mark(mover, SPOT_LEAVING, target);
    add_near_jump(mover, target);
}

static void add_branch(struct mover *mover, const struct instruction *instruction)
{
    const uint8_t *opcode = instruction->bytes;
    while (*opcode != 0x0f && (*opcode & 0xf0) != 0x70 && (*opcode & 0xfc) != 0xe0)
        opcode++; // a prefix
    if ((*opcode & 0xfc) == 0xe0) {
        // loop and jrcxz have no long form: they hop over one jump to reach another.
        buffer_add(&mover->bytes, instruction->bytes, instruction->length - 1U);
        buffer_add_byte(&mover->bytes, SHORT_JUMP_SIZE);
        mark(mover, SPOT_LEAVING, instruction_end(instruction));
        ADD(mover, "\xeb\x05");
        mover_add_jump(mover, instruction->target);
        return;
    }
    uint8_t condition = (*opcode == 0x0f ? opcode[1] : *opcode) & 0x0f;
    ADD(mover, "\x0f");
    buffer_add_byte(&mover->bytes, (char)(0x80 | condition));
    vector_push(&mover->branches, add_field(mover, instruction->target));
}

static void add_call(struct mover *mover, const struct instruction *instruction)
{
    ADD(mover, "\xff\x35"); // push from memory: no instruction pushes a 64-bit constant
    vector_push(&mover->return_addresses, add_field(mover, instruction_end(instruction)));
    mark(mover, SPOT_PUSHED, instruction->address);
    if (instruction->flow == FLOW_CALL)
        add_near_jump(mover, instruction->target);
    else if (!instruction_as_jump(instruction, here(mover), sizeof(uint64_t), &mover->bytes))
        mover->failed = true;
}

// The processor has not seen the call that a return of a copy ends, and would guess its target
// wrong each time. That of a jump it learns. A signal's frame spares the bytes below the stack
// pointer.
static void add_return(struct mover *mover, const struct instruction *instruction)
{
    ADD(mover, "\x48\x8d\x64\x24\x08"); // lea 8(%rsp), %rsp
    mark(mover, SPOT_POPPED, instruction->address);
    ADD(mover, "\x3e\xff\x64\x24\xf8"); // notrack jmp *-8(%rsp)
}

static void add_translated_jump(struct mover *mover, const struct instruction *instruction)
{
    ADD(mover, "\x65\x48\x89\x04\x25"); // mov %rax, %gs:
    add_number(mover, BLOCK_SCRATCH);
    mark(mover, SPOT_BORROWED, instruction->address);
    mover->failed |= !instruction_as_load(instruction, here(mover), &mover->bytes);
    ADD(mover, "\x65\x48\x89\x04\x25");
    add_number(mover, BLOCK_JUMP_TARGET);
    ADD(mover, "\x65\x48\x8b\x04\x25"); // mov %gs:, %rax
    add_number(mover, BLOCK_SCRATCH);
    mark(mover, SPOT_TRANSLATE, instruction->address);
    vector_push(&mover->jump_maps, (struct mover_fixup){ (uint32_t)mover->bytes.size, 0 });
    add_stub(mover, 0);
    mark(mover, SPOT_JUMPING, instruction->address);
    ADD(mover, "\x65\xff\x24\x25"); // jmp *%gs:
    add_number(mover, BLOCK_JUMP_TARGET);
}

static void add_copy(struct mover *mover, const struct instruction *instruction)
{
    size_t start = mover->bytes.size;
    buffer_add(&mover->bytes, instruction->bytes, instruction->length);
    if (instruction->relative_at)
        set_field(mover, start + instruction->relative_at,
                  (int64_t)(instruction->target - here(mover)));
}

static void add_note_offset(struct mover *mover, size_t offset)
{
    add_number(mover, (uint32_t)(offset - NOTES_DISTANCE));
}

// mov %register, %gs:offset
static void note_register(struct mover *mover, unsigned dwarf_register, size_t offset)
{
    static const uint8_t encodings[GENERAL_REGISTERS] = { 0, 2, 1,  3,  6,  7,  5,  4,
                                                          8, 9, 10, 11, 12, 13, 14, 15 };
    uint8_t number = encodings[dwarf_register];
    const uint8_t bytes[] = { 0x65, number < 8 ? 0x48 : 0x4c, 0x89, (uint8_t)(number % 8 << 3 | 4),
                              0x25 };
    buffer_add(&mover->bytes, bytes, sizeof(bytes));
    add_note_offset(mover, offset);
}

static void note_arguments(struct mover *mover)
{
    for (unsigned i = 0; i < NOTED_ARGUMENTS; i++)
        note_register(mover, argument_register(i),
                      offsetof(struct thread_notes, arguments) + i * sizeof(uint64_t));
    note_register(mover, STACK_POINTER, offsetof(struct thread_notes, stack_pointer));
}

static void note_departure(struct mover *mover, const struct instruction *instruction,
                           struct departure departure)
{
    if (departure.notes_arguments)
        note_arguments(mover);
    if (departure.notes_floor)
        note_register(mover, STACK_POINTER, offsetof(struct thread_notes, call_floor));
    if (departure.kind == DEPARTURE_CONSTANT) {
        ADD(mover, "\x65\xc7\x04\x25"); // movl $, %gs:
        add_note_offset(mover, offsetof(struct thread_notes, destination));
        add_number(mover, (uint32_t)departure.value ^ (departure.is_tagged ? STEPLESS_TAG : 0));
        return;
    }
    ADD(mover, "\x65\x48\x89\x04\x25"); // mov %rax, %gs:
    add_number(mover, BLOCK_SCRATCH);
    mark(mover, SPOT_BORROWED, instruction->address);
    if (departure.kind == DEPARTURE_RETURN) {
        ADD(mover, "\x8b\x04\x24"); // mov (%rsp), %eax
    } else if (departure.kind == DEPARTURE_SLOT) {
        ADD(mover, "\x8b\x05"); // mov (%rip), %eax
        aim(mover, add_field(mover, 0).at, departure.value);
    } else {
        mover->failed |= !instruction_as_load(instruction, here(mover), &mover->bytes);
    }
    if (departure.is_tagged) {
        ADD(mover, "\x8d\x80"); // lea (%rax), %eax
        add_number(mover, STEPLESS_TAG);
    }
    ADD(mover, "\x65\x89\x04\x25"); // mov %eax, %gs:
    add_note_offset(mover, offsetof(struct thread_notes, destination));
    ADD(mover, "\x65\x48\x8b\x04\x25"); // mov %gs:, %rax
    add_number(mover, BLOCK_SCRATCH);
    mark(mover, SPOT_JUMPING, instruction->address);
}

static void give_rcx_back(struct mover *mover)
{
    ADD(mover, "\x65\x48\x8b\x0c\x25");
    add_number(mover, BLOCK_SCRATCH);
}

// Only jrcxz branches without the flags.
void mover_add_door(struct mover *mover, uint64_t origin, table_ref hook, bool ignores_tag)
{
    size_t start = mover->bytes.size;
    vector_push(&mover->code.doors, (struct spot){ origin, (uint32_t)start, .hook = hook });
    ADD(mover, "\x65\x48\x89\x0c\x25"); // mov %rcx, %gs:
    add_number(mover, BLOCK_SCRATCH);
    ADD(mover, "\x65\x8b\x0c\x25"); // mov %gs:, %ecx
    add_note_offset(mover, offsetof(struct thread_notes, destination));
    if (ignores_tag)
        ADD(mover, "\x8d\x8c\x09"); // lea (%rcx,%rcx), %ecx
    else
        ADD(mover, "\x8d\x8c\x21"); // lea (%rcx), %ecx, as long as that
    add_number(mover, -(uint32_t)origin << ignores_tag);
    ADD(mover, "\xe3");
    buffer_add_byte(&mover->bytes, (char)(start + DOOR_PASSED - mover->bytes.size - 1));
    give_rcx_back(mover);
    add_stub(mover, hook | PROBE_RUNS_HOOK);
    add_near_jump(mover, origin);
    give_rcx_back(mover);
    add_near_jump(mover, origin);
}

void mover_add_instruction(struct mover *mover, const struct instruction *instruction)
{
    mover_add_departing(mover, instruction, (struct departure){ .kind = DEPARTURE_NONE });
}

void mover_add_departing(struct mover *mover, const struct instruction *instruction,
                         struct departure departure)
{
    mark(mover, SPOT_INSTRUCTION, instruction->address);
    if (departure.notes_base)
        note_register(mover, departure.base,
                      offsetof(struct thread_notes, bases) + departure.slot * sizeof(uint64_t));
    if (departure.kind != DEPARTURE_NONE)
        note_departure(mover, instruction, departure);
    if (instruction->is_fixed)
        mover->failed = true;
    else if (instruction->flow == FLOW_JUMP)
        add_near_jump(mover, instruction->target);
    else if (instruction->flow == FLOW_BRANCH)
        add_branch(mover, instruction);
    else if (instruction_is_call(instruction))
        add_call(mover, instruction);
    else if (instruction->flow == FLOW_JUMP_INDIRECT && mover->code.probe)
        add_translated_jump(mover, instruction);
    else if (instruction->length == 1 && instruction->bytes[0] == RETURN && mover->code.probe)
        add_return(mover, instruction);
    else
        add_copy(mover, instruction);
}

static void align(struct mover *mover)
{
    while (mover->bytes.size % sizeof(uint64_t))
        buffer_add_byte(&mover->bytes, (char)TRAP_BYTE);
}

// Adds a map from the address of each moved instruction to its copy. Jump tables need no parsing.
static void add_jump_map(struct mover *mover)
{
    VECTOR(struct jump_range) ranges = { 0 };
    vector_each(spot, &mover->code.spots) {
        if (spot->kind != SPOT_INSTRUCTION)
            continue;
        struct jump_range *last = ranges.count ? vector_last(&ranges) : NULL;
        if (last && spot->origin - last->start < last->size + LONGEST_INSTRUCTION)
            last->size = (uint32_t)(spot->origin - last->start + 1);
        else
            vector_push(&ranges, (struct jump_range){ spot->origin, 1, 0 });
    }
    vector_push(&ranges, (struct jump_range){ 0 });
    size_t map = mover->bytes.size;
    buffer_add(&mover->bytes, ranges.items, ranges.count * sizeof(*ranges.items));
    for (size_t i = 0; i < ranges.count; i++) {
        size_t at = map + i * sizeof(*ranges.items);
        set_field(mover, at + offsetof(struct jump_range, targets),
                  (int64_t)(mover->bytes.size - at));
        for (uint32_t k = 0; k < ranges.items[i].size; k++) {
            uint64_t copy = moved_code_arrival(&mover->code, ranges.items[i].start + k);
            add_number(mover, copy ? (uint32_t)(copy - mover->code.address - at) : 0);
        }
    }
    vector_each(stub, &mover->jump_maps)
        set_field(mover, stub->at + STUB_PUSH + 1,
                  (int32_t)(PROBE_TRANSLATES | (map - stub->at - STUB_RETURN)));
    vector_free(&ranges);
}

bool mover_finish(struct mover *mover)
{
    vector_each(branch, &mover->branches) {
        uint64_t copy = mover->code.probe ? moved_code_arrival(&mover->code, branch->value) : 0;
        aim(mover, branch->at, copy ? copy : branch->value);
    }
    mover->code.size = mover->bytes.size;
    align(mover);
    vector_each(call, &mover->return_addresses) {
        aim(mover, call->at, here(mover));
        buffer_add(&mover->bytes, &call->value, sizeof(call->value));
    }
    if (mover->jump_maps.count)
        add_jump_map(mover);
    align(mover);
    vector_free(&mover->branches);
    vector_free(&mover->return_addresses);
    vector_free(&mover->jump_maps);
    return !mover->failed;
}

void encode_near_jump(uint8_t *out, uint64_t from, uint64_t target)
{
    uint32_t distance = (uint32_t)(target - from - NEAR_JUMP_SIZE);
    out[0] = NEAR_JUMP;
    memcpy(out + 1, &distance, sizeof(distance));
}

void encode_short_jump(uint8_t *out, uint64_t from, uint64_t target)
{
    out[0] = SHORT_JUMP;
    out[1] = (uint8_t)(target - from - SHORT_JUMP_SIZE);
}
