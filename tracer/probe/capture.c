#include "tracer/probe/capture.h"

#include "tracer/probe/capture_memory.h"
#include "tracer/probe/frames.h"
#include "tracer/probe/heap_calls.h"
#include "tracer/probe/program.h"
#include "tracer/probe/regions.h"
#include "tracer/probe/stdio_file.h"
#include "values/walk/walk.h"

enum { HEAP_CALL_ROOM = sizeof(struct record_header) + sizeof(struct record_region) };

static bool walk_by_program(struct capture *capture, const struct table_variable *variable,
                            struct walk_root *root)
{
    struct program_result place;
    if (!program_run(capture, variable->program, &place) ||
        (place.size && place.size < root->layout->size))
        return false;
    root->address = place.size ? 0 : place.address;
    root->assembled = place.size ? place.bytes : NULL;
    root->dimensions = place.dimensions;
    root->dimension_count = place.dimension_count;
    root->points_to_dimensions = variable->points_to_dimensions;
    root->is_unchecked = root->is_local = true;
    return walk_variable(&capture->walker, root);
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
    if (variable->kind == VARIABLE_OFFSET
            ? walk_variable(walker, &root)
            : variable->kind == VARIABLE_PROGRAM && walk_by_program(capture, variable, &root)) {
        *out =
            (struct record_variable){ root.address, (uint32_t)(walker->next - (uint8_t *)(out + 1)),
                                      RECORD_WALKED };
        return;
    }
    walker->next = (uint8_t *)(out + 1);
    *out =
        (struct record_variable){ .state = variable->kind == VARIABLE_ABSENT ? RECORD_ABSENT
                                                                             : RECORD_UNREADABLE };
}

static void capture_variable(struct capture *capture, const struct table_variable *variable)
{
    struct walker *walker = &capture->walker;
    uint64_t address = capture->registers[variable->base] + (uint64_t)variable->offset;
    if (variable->kind != VARIABLE_FLAT && variable->kind != VARIABLE_VALUE) {
        capture_walked(capture, variable, address);
        return;
    }
    struct record_variable *out = claim(walker, sizeof(*out) + variable->flat_size);
    if (!out)
        return;
    *out = (struct record_variable){ address, variable->flat_size, RECORD_FLAT };
    if (variable->kind == VARIABLE_VALUE) {
        *(loose_word *)(out + 1) = address & UINT64_MAX >> (64 - 8 * variable->flat_size);
        out->address = 0;
    } else if (!read_trusted(walker, address, out + 1, variable->flat_size)) {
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
    if (!header) // the table must not change unless that can be told
        return;
    walker->next = (uint8_t *)(header + 1);
    heap_call_note(capture, action);
    *header = (struct record_header){ .size = (uint32_t)(walker->next - (uint8_t *)header),
                                      .site = HEAP_SITE };
    if (header->size == sizeof(*header))
        walker->next = (uint8_t *)header;
}

void capture_site(struct capture *capture, table_ref site_ref)
{
    struct walker *walker = &capture->walker;
    const struct table_site *site = table_at(walker, site_ref);
    walker->stack_pointer = capture->registers[TABLE_STACK_POINTER];
    capture->registers[TABLE_ZERO] = 0;
    capture->registers[TABLE_CFA] = frame_address(capture, site);
    if (site->action) {
        capture_heap_call(capture, site->action);
        return;
    }
    struct record_header *header = claim(walker, sizeof(*header));
    if (!header)
        return;
    if (capture->is_visit)
        frames_visit(capture, site);
    bool has_output = capture_output(capture);
    regions_serve(capture);
    const table_ref *variables = table_at(walker, site->variables);
    for (uint32_t i = 0; i < site->variable_count && !walker->overflowed; i++)
        capture_variable(capture, table_at(walker, variables[i]));
    *header = (struct record_header){ .size = (uint32_t)(walker->next - (uint8_t *)header),
                                      .site = site->number,
                                      .has_output = has_output,
                                      .cfa = capture->registers[TABLE_CFA] };
}
