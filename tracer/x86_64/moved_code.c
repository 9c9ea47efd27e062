#include "tracer/cpu/moved_code.h"

#include "tracer/probe/images.h"
#include "tracer/x86_64/stub.h"

_Static_assert(offsetof(struct probe_frame, flags) == PROBE_FRAME_FLAGS, "");

const struct spot *moved_code_spot(const struct moved_code *code, uint64_t pc)
{
    if (pc - code->address >= code->size || !code->spots.count)
        return NULL;
    const struct spot *spot = code->spots.items;
    for (size_t left = code->spots.count; left > 1; left -= left / 2)
        spot += spot[left / 2].offset <= pc - code->address ? left / 2 : 0;
    return spot;
}

// A SPOT_LEAVING may name any address; it sorts with the instruction that it belongs to.
static uint64_t owner_of(const struct spot *spot)
{
    while (spot->kind == SPOT_LEAVING)
        spot--;
    return spot->origin;
}

uint64_t moved_code_arrival(const struct moved_code *code, uint64_t origin)
{
    size_t low = 0, high = code->spots.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (owner_of(&code->spots.items[middle]) < origin)
            low = middle + 1;
        else
            high = middle;
    }
    if (low == code->spots.count || code->spots.items[low].origin != origin)
        return 0;
    return code->address + code->spots.items[low].offset;
}

const struct spot *moved_code_door(const struct moved_code *code, uint64_t origin)
{
    const struct spot *door = code->doors.items;
    for (size_t left = code->doors.count; left > 1; left -= left / 2)
        door += door[left / 2].origin <= origin ? left / 2 : 0;
    return code->doors.count && door->origin == origin ? door : NULL;
}

const struct spot *moved_code_leave_door(const struct moved_code *code,
                                         const struct thread_block *block,
                                         struct registers *registers, bool *has_passed)
{
    uint64_t offset = registers->raw.rip - code->address;
    if (!code->doors.count || offset < code->doors.items->offset)
        return NULL;
    const struct spot *door = &code->doors.items[(offset - code->doors.items->offset) / DOOR_SIZE];
    uint64_t into = offset - door->offset;
    if (into >= DOOR_BORROWS && (into < DOOR_STUB || into == DOOR_PASSED))
        registers->raw.rcx = block->scratch;
    if (into >= DOOR_STUB + STUB_PUSH && into < DOOR_STUB + STUB_SIZE)
        registers->raw.rsp = block->program_stack;
    *has_passed = into >= DOOR_STUB + STUB_RETURN;
    return door;
}

static const struct probe_labels *labels(void)
{
    return (const struct probe_labels *)probe_image;
}

bool probe_gave_up(uint64_t probe, uint64_t pc)
{
    return pc == probe + labels()->gave_up;
}

void probe_leave(uint64_t probe, const struct thread_block *block, struct registers *registers)
{
    uint64_t offset = registers->raw.rip - probe;
    if (offset >= (uint64_t)(probe_image_end - probe_image))
        return;
    const struct probe_frame *frame = (const struct probe_frame *)block - 1;
    if (offset >= labels()->saved) {
        registers_from_dwarf(registers, frame->registers);
        registers->raw.eflags = frame->flags;
    }
    bool committed = offset >= labels()->committed && offset < labels()->end;
    registers->raw.rsp = block->program_stack;
    registers->raw.rip = frame->return_address - STUB_RETURN + (committed ? STUB_SIZE : 0);
}

const struct spot *moved_code_settle(const struct moved_code *code,
                                     const struct thread_block *block, struct registers *registers)
{
    const struct spot *spot = moved_code_spot(code, registers->raw.rip);
    if (!spot)
        return NULL;
    uint64_t into = registers->raw.rip - code->address - spot->offset;
    bool records =
        spot->kind == SPOT_PROBE || spot->kind == SPOT_BEFORE || spot->kind == SPOT_AFTER;
    if ((records || spot->kind == SPOT_TRANSLATE) && into >= STUB_PUSH)
        registers->raw.rsp = block->program_stack;
    if (records && into >= STUB_RETURN)
        spot++;
    else if (spot->kind == SPOT_PUSHED)
        registers->raw.rsp += sizeof(uint64_t);
    else if (spot->kind == SPOT_POPPED)
        registers->raw.rsp -= sizeof(uint64_t);
    else if (spot->kind == SPOT_BORROWED)
        registers->raw.rax = block->scratch;
    while (spot->kind >= SPOT_PUSHED)
        spot--;
    registers->raw.rip = code->address + spot->offset;
    return spot;
}

void moved_code_free(struct moved_code *code)
{
    vector_free(&code->spots);
    vector_free(&code->doors);
}
