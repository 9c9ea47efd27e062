// Writes moved code. Give it instructions in rising order of address.
#pragma once
#include "tracer/cpu/moved_code.h"

struct mover_fixup {
    uint32_t at; // of a 32-bit field
    uint64_t value;
};

// Set `code.address`, and for a copy of a whole function `code.probe`; the rest starts as zeros.
// In such a copy, branches to instructions that were moved stay in the copy. Otherwise they all
// lead back to the original code.
struct mover {
    struct moved_code code;
    struct buffer bytes;
    bool failed;
    VECTOR(struct mover_fixup) branches, return_addresses, jump_maps;
};

void mover_add_probe(struct mover *mover, uint64_t origin, table_ref site);
void mover_add_instruction(struct mover *mover, const struct instruction *instruction);
// `kind` is SPOT_BEFORE or SPOT_AFTER.
void mover_add_hook(struct mover *mover, enum spot_kind kind, uint64_t origin, table_ref hook);

// How an instruction that may leave its function notes where it goes; see hook_tables.h.
struct departure {
    enum {
        DEPARTURE_NONE,
        DEPARTURE_CONSTANT,
        DEPARTURE_RETURN,  // to the address on top of the stack
        DEPARTURE_SLOT,    // to what lies at `value`
        DEPARTURE_OPERAND, // of an indirect call or jump
    } kind;
    bool notes_arguments;
    uint64_t value;
    bool is_tagged, notes_floor;
    // Whatever its kind, it may note a register in one of the `bases`.
    bool notes_base;
    uint8_t base, slot;
};

void mover_add_departing(struct mover *mover, const struct instruction *instruction,
                         struct departure departure);

// These come behind all instructions, in the same order.
void mover_add_door(struct mover *mover, uint64_t origin, table_ref hook, bool ignores_tag);

void mover_add_jump(struct mover *mover, uint64_t target);

// Completes `bytes` and `code`, which the caller then owns. Fails if an instruction cannot move.
bool mover_finish(struct mover *mover);

// Encode a jump that lies at `from`. The target must be within reach.
void encode_near_jump(uint8_t *out, uint64_t from, uint64_t target);
void encode_short_jump(uint8_t *out, uint64_t from, uint64_t target);
