#include "tracer/plan/writes/copies.h"

#include "tracer/cpu/store.h"
#include "tracer/plan/code/code.h"
#include "tracer/plan/frame/frame_scan.h"
#include "tracer/probe/notes.h"

_Static_assert((int)COPY_REACH <= NOTED_BASES, "two loads in reach need slots of their own");

struct load {
    const struct instruction *at;
    struct table_store place;
    uint8_t masked_bytes;
    bool is_masked;
    uint64_t changed; // the registers that have been since it began
};

static bool find_load(const struct function_plan *function, const struct instruction *store,
                      uint8_t size, struct load *load)
{
    struct data_move move = move_of(store);
    *load = (struct load){ store, .changed = move.writes };
    int wanted = move.to == MOVE_MEMORY ? move.from : MOVE_OTHER;
    while (wanted >= 0) {
        if (load->at == function->instructions || store - load->at == COPY_REACH - 1 ||
            load->at[-1].flow != FLOW_NEXT ||
            *code_marks_of(function, load->at) & (MARK_BRANCH_TARGET | MARK_WAY_IN) ||
            (function->has_indirect_jump && *code_marks_of(function, load->at) & MARK_SITE))
            return false;
        move = move_of(--load->at);
        load->changed |= move.writes;
        if (!(move.writes >> wanted & 1))
            continue;
        wanted = move.to == wanted && move.source.size >= size ? move.from : MOVE_OTHER;
        load->masked_bytes |= move.masked_bytes;
        load->is_masked |= move.is_masking;
    }
    load->place = move.source;
    return wanted == MOVE_MEMORY;
}

// A temporary counts too: the log has every write to the frame, but for what a call itself pushes.
static bool is_variable(const struct function_plan *function, const struct load *load, uint8_t size)
{
    const struct frame_use *use = function->frame_use;
    struct frame_place cfa = use && function->site_count
                                 ? frame_cfa_at(function, load->at->address)
                                 : (struct frame_place){ .base = TABLE_ZERO };
    if (cfa.base == TABLE_ZERO || cfa.base != load->place.base)
        return false;
    struct frame_place place = { TABLE_CFA, load->place.offset - cfa.offset };
    for (const struct frame_slot *slot = use->slots; slot < use->slots + use->slot_count; slot++)
        if (slot_overlaps(slot, place, 1) && slot_end(slot).offset >= place.offset + size)
            return true;
    return place.offset + size <= -FRAME_POINTER_CFA_OFFSET;
}

void copy_find_source(struct plan *plan, struct function_plan *function,
                      const struct instruction *store, struct table_hook *table, struct hook *hook)
{
    struct load load;
    if (!find_load(function, store, table->store.size, &load) ||
        (load.place.index != TABLE_ZERO && load.changed >> load.place.index & 1))
        return;
    // A mask that does not go back to its own place is a computation like any other.
    if (load.is_masked &&
        (load.place.base != table->store.base || load.place.offset != table->store.offset ||
         load.place.index != table->store.index))
        return;
    hook->masked_bytes = load.masked_bytes;
    hook->copies_variable = is_variable(function, &load, table->store.size);
    for (const struct instruction *at = load.at + 1; at < store; at++)
        hook->stores_since_load += store_of(at).kind != STORE_NONE;
    table->source = load.place;
    table->source_kind = SOURCE_AT_HAND;
    if (table->action == HOOK_STRING_STORE || load.place.base == TABLE_ZERO ||
        !(load.changed >> load.place.base & 1))
        return;
    size_t index = (size_t)(load.at - function->instructions);
    if (!function->noted_bases)
        function->noted_bases = arena_zeroed(&plan->arena, function->instruction_count, 1);
    function->noted_bases[index] = load.place.base + 1;
    table->source.base = TABLE_ZERO;
    table->source_kind = SOURCE_NOTED + index % NOTED_BASES;
}
