#include "tracer/probe/program.h"

#include "tracer/probe/arithmetic.h"
#include "tracer/probe/capture_memory.h"
#include "tracer/probe/entry_lookup.h"

enum { STACK_SIZE = 32, MOST_JUMPS = 512, ASSEMBLED_BITS = MOST_ASSEMBLED * 8 };

struct machine {
    const struct capture *capture;
    const struct table_operation *at;
    struct program_result *result;
    uint64_t bit_count; // assembled so far
    uint64_t size, jumps;
    struct typed_number stack[STACK_SIZE];
};

static bool push(struct machine *machine, wide bits, uint32_t type)
{
    if (machine->size == STACK_SIZE)
        return false;
    machine->stack[machine->size++] = (struct typed_number){ bits, type };
    return true;
}

// NULL stands for zeros.
static bool append_bits(struct machine *machine, const uint8_t *from, uint64_t count)
{
    uint8_t *out = machine->result->bytes;
    uint64_t at = machine->bit_count;
    if (count > ASSEMBLED_BITS - at)
        return false;
    machine->bit_count += count;
    machine->result->size = (uint32_t)(machine->bit_count + 7) / 8;
    if (from && (at | count) % 8 == 0) {
        copy_bytes(out + at / 8, from, count / 8);
        return true;
    }
    for (uint64_t i = 0; i < count; i++, at++) {
        unsigned bit = from ? from[i / 8] >> i % 8 & 1 : 0;
        out[at / 8] = (uint8_t)(at % 8 ? out[at / 8] | bit << at % 8 : bit);
    }
    return true;
}

static bool append(struct machine *machine, const struct typed_number *top)
{
    const struct capture *capture = machine->capture;
    uint64_t code = machine->at->code, size = machine->at->operand, address = (uint64_t)top->bits;
    uint8_t bytes[MOST_ASSEMBLED];
    if (size > sizeof(bytes))
        return false;
    if (code == CODE_APPEND_MEMORY)
        return read_checked(&capture->walker, address, bytes, size) &&
               append_bits(machine, bytes, size * 8);
    if (code == CODE_APPEND_VECTOR)
        return capture->vector_state && address <= VECTOR_STATE_SIZE - size &&
               append_bits(machine, capture->vector_state + address, size * 8);
    uint64_t count = code == CODE_APPEND ? size * 8 : size;
    // Nothing says what lies above a number of one word.
    return count <= (number_width(top->type) > 64 ? 128 : 64) &&
           append_bits(machine, (const uint8_t *)&top->bits, count);
}

static bool jump(struct machine *machine)
{
    machine->at += (int64_t)machine->at->operand - 1;
    return ++machine->jumps <= MOST_JUMPS;
}

// Moves the top below the next `count` numbers.
static bool sink(struct machine *machine, struct typed_number top, uint64_t count)
{
    if (machine->size < count)
        return false;
    struct typed_number *at = &machine->stack[machine->size++];
    for (; count; count--, at--)
        at[0] = at[-1];
    *at = top;
    return true;
}

static bool apply_to_top(struct machine *machine, struct typed_number top)
{
    struct program_result *result = machine->result;
    uint64_t code = machine->at->code, operand = machine->at->operand;
    wide loaded = 0;
    switch (code) {
    case CODE_LOAD:
        return operand <= sizeof(loaded) &&
               read_checked(&machine->capture->walker, (uint64_t)top.bits, &loaded, operand) &&
               push(machine, loaded, 0);
    case CODE_DROP:
        return true;
    case CODE_SWAP:
    case CODE_ROTATE:
        return sink(machine, top, code == CODE_SWAP ? 1 : 2);
    case CODE_BRANCH:
        return !top.bits || jump(machine);
    case CODE_WIDEN:
        return push(machine, top.bits | (wide)operand << 64, 128);
    case CODE_REINTERPRET:
        return sink(machine, number_of(top.bits, (uint32_t)operand), 0);
    case CODE_CONVERT:
        return number_convert(&top, (uint32_t)operand) && sink(machine, top, 0);
    case CODE_ABSOLUTE:
        return number_combine(&top, machine->at, top) && sink(machine, top, 0);
    case CODE_LIES_AT:
        result->address = (uint64_t)top.bits;
        return true;
    case CODE_DIMENSION:
        if (result->dimension_count == MOST_DIMENSIONS)
            return false;
        result->dimensions[result->dimension_count++] = (uint64_t)top.bits;
        return true;
    case CODE_APPEND:
    case CODE_APPEND_BITS:
    case CODE_APPEND_MEMORY:
    case CODE_APPEND_VECTOR:
        return append(machine, &top);
    default:
        return machine->size &&
               number_combine(&machine->stack[machine->size - 1], machine->at, top);
    }
}

static bool apply(struct machine *machine)
{
    const struct capture *capture = machine->capture;
    uint64_t operand = machine->at->operand, word;
    wide vector;
    switch (machine->at->code) {
    case CODE_CONSTANT:
        return push(machine, operand, 0);
    case CODE_REGISTER:
        return operand < TABLE_REGISTERS && push(machine, capture->registers[operand], 0);
    case CODE_THREAD_POINTER:
        return push(machine, thread_pointer(capture), 0);
    case CODE_VECTOR:
        if (!capture->vector_state || operand > VECTOR_STATE_SIZE - sizeof(vector))
            return false;
        copy_bytes((uint8_t *)&vector, capture->vector_state + operand, sizeof(vector));
        return push(machine, vector, 128);
    case CODE_ENTRY_VALUE:
        return entry_lookup(capture, (table_ref)(operand >> 8), (uint8_t)operand, &word) &&
               push(machine, word, 0);
    case CODE_PICK:
        return operand < machine->size &&
               push(machine, machine->stack[machine->size - 1 - operand].bits,
                    machine->stack[machine->size - 1 - operand].type);
    case CODE_JUMP:
        return jump(machine);
    case CODE_SKIP_BITS:
        return append_bits(machine, NULL, operand);
    default:
        return machine->size && apply_to_top(machine, machine->stack[--machine->size]);
    }
}

// A pointer in a register, which optimised code is full of.
static bool is_one_register(const struct table_operation *at)
{
    return at[0].code == CODE_REGISTER && at[0].operand < TABLE_REGISTERS &&
           at[1].code == CODE_APPEND && at[1].operand == sizeof(uint64_t) && at[2].code == CODE_END;
}

bool program_run(const struct capture *capture, table_ref program, struct program_result *result)
{
    const struct table_operation *first = table_at(&capture->walker, program);
    result->address = result->dimension_count = result->size = 0;
    if (is_one_register(first)) {
        *(loose_word *)result->bytes = capture->registers[first->operand];
        result->size = sizeof(uint64_t);
        return true;
    }
    struct machine machine; // an initialiser would clear the whole stack
    machine.capture = capture;
    machine.result = result;
    machine.bit_count = machine.size = machine.jumps = 0;
    for (machine.at = first; machine.at->code != CODE_END; machine.at++)
        if (!apply(&machine))
            return false;
    return true;
}
