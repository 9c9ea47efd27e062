#include "tracer/probe/capture.h"

#include "tracer/probe/capture_memory.h"
#include "tracer/probe/frames.h"
#include "tracer/probe/heap_calls.h"
#include "tracer/probe/program.h"
#include "tracer/probe/regions.h"
#include "tracer/probe/stdio_file.h"
#include "tracer/probe/tracked.h"
#include "values/walk/walk.h"

enum { HEAP_CALL_ROOM = sizeof(struct record_header) + sizeof(struct record_region) };

static bool needs_walk(const struct capture *capture, const struct table_variable *variable,
                       const struct walk_root *root)
{
    if (!capture->is_lean || variable->reaches_file || is_foreign(capture, root->address))
        return true;
    if (!variable->is_pointer)
        return false;
    if (root->assembled)
        return is_foreign(capture, *(const loose_word *)root->assembled);
    return (!root->is_unchecked ||
            extent_at(&capture->walker, root->address) >= sizeof(uint64_t)) &&
           is_foreign(capture, load_word(capture, root->address));
}

static enum record_state walk_as_needed(struct capture *capture,
                                        const struct table_variable *variable,
                                        struct walk_root *root)
{
    root->follows_nothing = !needs_walk(capture, variable, root);
    if (root->follows_nothing && !root->assembled)
        return walk_place(&capture->walker, root) ? RECORD_PLACED : RECORD_UNREADABLE;
    return walk_variable(&capture->walker, root) ? RECORD_WALKED : RECORD_UNREADABLE;
}

static enum record_state walk_by_program(struct capture *capture,
                                         const struct table_variable *variable,
                                         struct walk_root *root)
{
    struct program_result place;
    if (!program_run(capture, variable->program, &place) ||
        (place.size && place.size < root->layout->size))
        return RECORD_UNREADABLE;
    root->address = place.size ? 0 : place.address;
    root->assembled = place.size ? place.bytes : NULL;
    root->dimensions = place.dimensions;
    root->dimension_count = place.dimension_count;
    root->points_to_dimensions = variable->points_to_dimensions;
    root->is_unchecked = root->is_local = true;
    return walk_as_needed(capture, variable, root);
}

static void capture_walked(struct capture *capture, const struct table_variable *variable,
                           uint64_t address)
{
    struct walker *walker = &capture->walker;
    struct record_variable *out = claim(walker, sizeof(*out));
    if (!out)
        return;
    struct walk_root root = { table_at(walker, variable->layout), variable->budget, address,
                              .is_local = variable->base != TABLE_ZERO };
    enum record_state state = variable->kind == VARIABLE_ABSENT ? RECORD_ABSENT
                              : variable->kind == VARIABLE_PROGRAM
                                  ? walk_by_program(capture, variable, &root)
                                  : walk_as_needed(capture, variable, &root);
    if (state >= RECORD_ABSENT) {
        walker->next = (uint8_t *)(out + 1);
        root.address = 0;
    }
    *out = (struct record_variable){ root.address, (uint32_t)(walker->next - (uint8_t *)(out + 1)),
                                     state };
}

// A lean record keeps a pointer in a register as a plain number, unless it leads out of the tracked
// memory.
static bool is_lean_value(const struct capture *capture, const struct table_variable *variable,
                          uint64_t value)
{
    return capture->is_lean && variable->is_value && !variable->reaches_file &&
           !is_foreign(capture, value);
}

static void capture_variable(struct capture *capture, const struct table_variable *variable)
{
    struct walker *walker = &capture->walker;
    uint64_t address = capture->registers[variable->base] + (uint64_t)variable->offset;
    bool is_value = variable->kind == VARIABLE_VALUE || is_lean_value(capture, variable, address);
    if (!is_value && (variable->kind != VARIABLE_FLAT || capture->is_lean)) {
        capture_walked(capture, variable, address);
        return;
    }
    struct record_variable *out = claim(walker, sizeof(*out) + variable->flat_size);
    if (!out)
        return;
    if (is_value) {
        capture_put_value(out, variable, address);
    } else if (read_trusted(walker, address, out + 1, variable->flat_size)) {
        *out = (struct record_variable){ address, variable->flat_size, RECORD_FLAT };
    } else {
        *out = (struct record_variable){ .state = RECORD_UNREADABLE };
        walker->next = (uint8_t *)(out + 1);
    }
}

bool capture_output(struct capture *capture)
{
    struct stdio_pending pending;
    if (!capture->stdout_file ||
        !read_trusted(&capture->walker, capture->stdout_file + STDIO_PENDING_OFFSET, &pending,
                      sizeof(pending)))
        return false;
    uint64_t seen = capture->stdout_seen;
    if (pending.end == seen || pending.end < pending.start)
        return false;
    uint64_t start = seen > pending.start && seen < pending.end ? seen : pending.start;
    uint64_t size = pending.end - start;
    if (extent_at(&capture->walker, start) < size)
        return false;
    struct record_output *output = claim(&capture->walker, sizeof(*output) + size);
    if (!output)
        return false;
    if (!read_trusted(&capture->walker, start, output + 1, size))
        size = 0;
    *output = (struct record_output){ pending.end, size };
    capture->walker.next = (uint8_t *)(output + 1) + RECORD_PADDED(size);
    capture->stdout_seen = pending.end;
    return true;
}

static uint64_t frame_address(const struct capture *capture, const struct table_site *site)
{
    if (!site->cfa_program)
        return capture->registers[site->cfa_base] + (uint64_t)site->cfa_offset;
    struct program_result result;
    return program_run(capture, site->cfa_program, &result) ? result.address : 0;
}

static void capture_heap_call(struct capture *capture, enum table_action action)
{
    struct walker *walker = &capture->walker;
    struct record_header *header = claim(walker, HEAP_CALL_ROOM);
    if (!header) // the table must not change unless the change can be recorded
        return;
    walker->next = (uint8_t *)(header + 1);
    enum heap_change change = heap_call_note(capture, action);
    *header = (struct record_header){ .size = (uint32_t)(walker->next - (uint8_t *)header),
                                      .site = HEAP_SITE,
                                      .address = change };
    if (header->size == sizeof(*header))
        walker->next = (uint8_t *)header;
}

static bool needs_variables(const struct capture *capture, const struct table_site *site)
{
    if (!capture->is_lean || !site->is_fixed)
        return true;
    const struct table_pointer_slot *slots = table_at(&capture->walker, site->pointers);
    for (uint32_t i = 0; i < site->pointer_count; i++)
        if (is_foreign(capture, load_word(capture, capture->registers[slots[i].base] +
                                                       (uint64_t)slots[i].offset)))
            return true;
    return false;
}

static void locate_stale_ranges(struct capture *capture, const struct table_site *site)
{
    const table_ref *programs = table_at(&capture->walker, site->stale);
    uint64_t *addresses = claim(&capture->walker, site->stale_count * sizeof(*addresses));
    for (uint32_t i = 0; addresses && i < site->stale_count; i++) {
        struct program_result place;
        addresses[i] = program_run(capture, programs[i], &place) ? place.address : 0;
    }
}

// Returns false if the thread has to stop here.
static bool choose_way(struct capture *capture, const struct table_site *site)
{
    struct thread_notes *notes = capture->notes;
    capture->is_lean = false;
    if (!capture->is_visit)
        return true;
    if (notes->visits_to_stop && !--notes->visits_to_stop)
        notes->must_stop = true;
    bool stops = notes->must_stop && site->may_step;
    capture->is_lean = notes->is_lean && !stops;
    return !stops || !is_inside(&capture->walker);
}

void capture_site(struct capture *capture, table_ref site_ref)
{
    struct walker *walker = &capture->walker;
    const struct table_site *site = table_at(walker, site_ref);
    walker->stack_pointer = capture->registers[STACK_POINTER];
    capture->registers[TABLE_ZERO] = 0;
    capture->registers[TABLE_CFA] = frame_address(capture, site);
    if (site->action) {
        capture_heap_call(capture, site->action);
        return;
    }
    walker->overflowed = !choose_way(capture, site);
    struct record_header *header = claim(walker, sizeof(*header));
    if (walker->overflowed)
        return;
    if (capture->is_visit)
        frames_visit(capture, site);
    bool has_output = capture_output(capture);
    if (needs_variables(capture, site)) {
        regions_serve(capture);
        const uint8_t *tables = walker->tables;
        const table_ref *ref = table_at(walker, site->variables), *end = ref + site->variable_count;
        for (; ref < end && !walker->overflowed; ref++)
            capture_variable(capture, (const struct table_variable *)(tables + *ref));
    }
    if (site->stale_count)
        locate_stale_ranges(capture, site);
    *header = (struct record_header){ .size = (uint32_t)(walker->next - (uint8_t *)header),
                                      .site = site->number,
                                      .has_output = has_output,
                                      .is_lean = capture->is_lean,
                                      .address = capture->registers[TABLE_CFA],
                                      .ticket = walker->stack_pointer };
}
