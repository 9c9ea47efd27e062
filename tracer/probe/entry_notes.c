#include "tracer/probe/entry_notes.h"

#include "tracer/probe/entry_lookup.h"
#include "tracer/probe/program.h"

static uint64_t register_value(const struct capture *capture, uint8_t number)
{
    if (number < GENERAL_REGISTERS)
        return capture->registers[number];
    return *(const loose_word *)(capture->vector_state + VECTOR_STATE_OFFSET +
                                 (size_t)(number - FIRST_VECTOR_REGISTER) * VECTOR_SIZE);
}

// At the callee's entry, all is as it was at the call but for the stack pointer.
static bool compute_in_caller(struct capture *capture, const struct table_argument *argument,
                              uint64_t *value)
{
    uint64_t *own = capture->registers, callers[TABLE_REGISTERS];
    struct program_result result;
    copy_bytes((uint8_t *)callers, (const uint8_t *)own, sizeof(callers));
    callers[STACK_POINTER] = own[TABLE_CFA];
    capture->registers = callers;
    bool is_known = program_run(capture, argument->cfa_program, &result);
    callers[TABLE_CFA] = result.address;
    is_known = is_known && program_run(capture, argument->program, &result);
    capture->registers = own;
    *value = result.address;
    return is_known;
}

static bool find_argument(struct capture *capture, table_ref list, uint64_t *value)
{
    uint64_t return_address;
    if (!read_trusted(&capture->walker, capture->registers[STACK_POINTER], &return_address,
                      sizeof(return_address)))
        return false;
    const struct table_argument *at = table_at(&capture->walker, list);
    while ((list = __atomic_load_n(&at->next, __ATOMIC_ACQUIRE))) {
        at = table_at(&capture->walker, list);
        if (at->return_address == return_address)
            return compute_in_caller(capture, at, value);
    }
    return false;
}

void entry_notes_visit(struct capture *capture, const struct table_site *site)
{
    struct thread_notes *notes = capture->notes;
    const struct table_entry *entry = table_at(&capture->walker, site->entry);
    uint64_t cfa = capture->registers[TABLE_CFA], place = entry_note_index(notes, cfa);
    struct noted_entry *noted = &notes->entries[place];
    if (site->flags & TABLE_RETURNS) {
        notes->entry_count = place;
        return;
    }
    if (entry->may_loop && entry_is_noted(notes, place, cfa, site->entry))
        return;
    notes->entry_count = place;
    __atomic_signal_fence(__ATOMIC_SEQ_CST); // a note counts only once it is whole
    noted->cfa = cfa;
    noted->entry = site->entry;
    noted->missing = 0;
    for (unsigned i = 0; i < entry->count; i++) {
        if (entry->registers[i] != TABLE_NO_REGISTER)
            noted->values[i] = register_value(capture, entry->registers[i]);
        else if (!find_argument(capture, entry->arguments[i], &noted->values[i]))
            noted->missing |= 1U << i;
    }
    __atomic_signal_fence(__ATOMIC_SEQ_CST);
    notes->entry_count = place + 1;
}
