// What to capture at each site. The plan writes these tables into the area that has those of the
// types, which the traced program maps read-only.
#pragma once
#include "abi/registers.h"
#include "values/walk/walk.h"
#include <stdbool.h>
#include <stdint.h>

// Registers have their DWARF numbers, and two made-up ones follow.
enum { TABLE_ZERO = GENERAL_REGISTERS, TABLE_CFA, TABLE_REGISTERS };

// A number's type is its width in bits plus one of these, or 0 for DWARF's generic 64 bits.
enum { TABLE_SIGNED = 0x100, TABLE_FLOAT = 0x200 };
enum { TABLE_LESS = 1, TABLE_EQUAL = 2, TABLE_GREATER = 4 };

// A program for a stack of numbers. See dwarf/data/location.h for most of these.
enum table_code {
    CODE_END,
    CODE_CONSTANT,
    CODE_REGISTER,
    CODE_THREAD_POINTER,
    CODE_VECTOR,      // the 16 bytes at `operand` in the vector state
    CODE_ENTRY_VALUE, // `operand` is a struct table_entry << 8, plus an index into it
    CODE_PICK,
    CODE_LOAD,
    CODE_DROP,
    CODE_SWAP,
    CODE_ROTATE,
    CODE_CONVERT,
    CODE_REINTERPRET,
    CODE_WIDEN,
    CODE_ABSOLUTE,
    CODE_JUMP, // by `operand` operations
    CODE_BRANCH,
    CODE_ADD,
    CODE_SUBTRACT,
    CODE_MULTIPLY,
    CODE_DIVIDE,
    CODE_AND,
    CODE_OR,
    CODE_XOR,
    CODE_SHIFT_LEFT,
    CODE_SHIFT_RIGHT,
    CODE_SHIFT_RIGHT_SIGNED,
    CODE_MODULO,
    CODE_COMPARE,
    // These pop a number, and make the program's result of it.
    CODE_LIES_AT,       // the address of the variable
    CODE_DIMENSION,     // the length of its next dimension
    CODE_APPEND,        // its next `operand` bytes
    CODE_APPEND_MEMORY, // the address of its next `operand` bytes
    CODE_APPEND_VECTOR, // where its next `operand` bytes are in the vector state
    CODE_APPEND_BITS,   // its next `operand` bits
    CODE_SKIP_BITS,     // pops nothing, and leaves that many zero
};

enum { TABLE_ENTRY_VALUES = 8 };

// How to compute, at one call, an argument that gcc has removed. The tracer adds a call to the
// list behind its first element, which is empty, when it plans the caller.
struct table_argument {
    uint64_t return_address;
    table_ref next;
    table_ref cfa_program, program; // both give an `address`
};

enum { TABLE_NO_REGISTER = 0xff };

// The registers and removed arguments whose values at a function's entry are needed later.
struct table_entry {
    uint8_t count;
    bool may_loop; // a loop leads back to the entry
    uint8_t registers[TABLE_ENTRY_VALUES];
    table_ref arguments[TABLE_ENTRY_VALUES]; // a list for each TABLE_NO_REGISTER
};

struct table_operation {
    uint32_t code;
    // Compilers write arithmetic on narrow numbers as if they had 64 bits. Where that matters and
    // cannot be ruled out, these say how narrow they may be, and how many bits of the result count.
    uint8_t least_width, used_bits;
    uint16_t may_be_signed; // clang writes a signed remainder as an unsigned one, for example
    uint64_t operand;
};

// A variable in a frame that pointers may lead to.
struct table_object {
    int32_t offset;
    uint32_t size;
    table_ref type;
    uint8_t base;
    bool end_is_clear; // nothing that has a pointer starts behind it
};

// In `type` of a global, below the reference. The tracer fills that in when it is first needed.
enum { GLOBAL_IS_READ = 1, GLOBAL_END_IS_CLEAR = 2, GLOBAL_IS_CONST = 4, GLOBAL_FLAGS = 7 };

struct table_global {
    uint64_t start;
    uint32_t size, type;
};

struct table_globals {
    table_ref self;
    uint32_t count;
    uint64_t start, end;
    struct table_global items[]; // by address
};

// The index of the last that starts at or before the address, or else 0.
static inline uint32_t table_globals_search(const struct table_globals *globals, uint64_t address)
{
    uint32_t at = 0;
    for (uint32_t left = globals->count; left > 1; left -= left / 2)
        at += globals->items[at + left / 2].start <= address ? left / 2 : 0;
    return at;
}

enum table_variable_kind {
    VARIABLE_ABSENT,
    VARIABLE_FLAT,    // `flat_size` bytes at base + offset, with nothing to follow
    VARIABLE_VALUE,   // is the low `flat_size` bytes of base + offset, likewise
    VARIABLE_OFFSET,  // any object at base + offset
    VARIABLE_PROGRAM, // any object, wherever `program` says
};

struct table_variable {
    uint8_t kind, base;
    // The dimensions that the program gives are those of the variable, of which `layout` is then
    // the element, or else those of what the variable points to.
    uint8_t dimension_count, points_to_dimensions;
    bool is_pointer : 1;   // and nothing else, to something that is shown
    bool is_value : 1;     // its program yields the 8 bytes of base + offset
    bool reaches_file : 1; // it may lead to a FILE, which only a snapshot keeps up to date
    uint32_t budget;       // values to keep
    uint32_t flat_size;
    table_ref layout, program;
    int64_t offset;
};

enum {
    TABLE_NEEDS_VECTORS = 1,
    // A call follows that prints to the FILE in the register `stream`, or for TABLE_ZERO to stdout.
    // Where several threads share stdout, the tracer must see that to tell their output apart.
    TABLE_PRINTS = 2,
    TABLE_RETURNS = 4,
    TABLE_IS_PRIVATE = 8,    // no pointer leads into the function's frame
    TABLE_IS_LEAF = 16,      // it may use the red zone
    TABLE_IN_ENTRY = 32,     // it is named by --entry
    TABLE_HAS_LINE = 64,     // the thread stays on the site's line until it reaches another
    TABLE_HAS_UNNAMED = 128, // pointers may lead to more in the frame than its variables
};

// What a site in the allocator means. Such a site makes no record.
enum table_action {
    ACTION_NONE,
    ACTION_MALLOC,
    ACTION_CALLOC,
    ACTION_REALLOC,
    ACTION_MEMALIGN,
    ACTION_POSIX_MEMALIGN,
    ACTION_PVALLOC,
    ACTION_USABLE_SIZE,
    ACTION_FREE,
    ACTION_RETURN,
    ACTION_LEAVE, // by a jump to another library function
};

struct table_pointer_slot {
    int64_t offset;
    uint64_t base;
};

struct table_site {
    table_ref self;
    uint32_t number;
    uint8_t flags, cfa_base, stream, action;
    uint32_t variable_count;
    table_ref variables;   // an array of references to variables
    table_ref cfa_program; // if not 0, it replaces base and offset
    int64_t cfa_offset;
    table_ref objects, arrays; // struct table_object; references to the variables that are VLAs
    uint16_t object_count, array_count;
    uint32_t function;      // tells functions apart
    table_ref entry;        // a struct table_entry, at the first site and at returns
    bool needs_whole_state; // TABLE_NEEDS_VECTORS is for more than the vector registers
    bool may_step;
    // Its variables lie at fixed places in the frame or the module, so a lean record needs none of
    // them, unless one of these pointers leads out of the tracked memory.
    bool is_fixed;
    // Whether a lean record, and a near one, can be made without a program or a walk, and how long
    // that is at most. Its frame is then a register plus an offset, and noting that is all it does.
    bool is_quick_if_lean, is_quick_if_near;
    uint16_t quick_size;
    uint16_t pointer_count, stale_count;
    table_ref stale;    // an array of references to programs, which locate memory that lags
    table_ref pointers; // an array of struct table_pointer_slot
};

static inline bool table_site_prints_to(const struct table_site *site, const uint64_t *registers,
                                        uint64_t stdout_file)
{
    return site->flags & TABLE_PRINTS &&
           (site->stream == TABLE_ZERO || registers[site->stream] == stdout_file);
}
