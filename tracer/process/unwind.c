// libunwind's own ptrace support opens each module again, and finds nothing in a static program,
// which has no .eh_frame_hdr. So it gets its memory and registers from here, and for each frame an
// index of just one FDE.
#include "tracer/process/unwind.h"

#include "base/alloc.h"
#include "base/guard.h"

#include <libunwind.h>

// Exported for tools such as perf, though no header declares it.
int UNW_OBJ(dwarf_search_unwind_table)(unw_addr_space_t space, unw_word_t pc, unw_dyn_info_t *table,
                                       unw_proc_info_t *info, int needs_unwind_info,
                                       void *argument);

// Where an index that ctrace made seems to lie. No program has this address.
static const uint64_t made_index_address = 0xffff000000000000;

struct index_entry {
    int32_t start, fde;
};

// The program may have changed an FDE since it was checked, say into a loop.
enum { MOST_READS_PER_FRAME = 1 << 20 };

struct unwinding {
    const struct unwind_source *source;
    struct unwound_frame first;
    struct index_entry index; // for the latest frame that was asked about
    size_t reads;
    struct memory_cache cache;
};

static int find_proc_info(unw_addr_space_t space, unw_word_t pc, unw_proc_info_t *info,
                          int needs_unwind_info, void *argument)
{
    struct unwinding *unwinding = argument;
    struct unwind_entry entry;
    if (!unwinding->source->find_entry(unwinding->source->context, pc, &entry))
        return -UNW_ENOINFO;
    unwinding->index = (struct index_entry){ 0, (int32_t)(entry.fde - entry.start) };
    unw_dyn_info_t table = {
        .start_ip = entry.start,
        .end_ip = pc + 1,
        .format = UNW_INFO_FORMAT_REMOTE_TABLE,
        .u.rti = { .segbase = entry.start, .table_len = 1, .table_data = made_index_address },
    };
    return UNW_OBJ(dwarf_search_unwind_table)(space, pc, &table, info, needs_unwind_info, argument);
}

static int access_memory(unw_addr_space_t space, unw_word_t address, unw_word_t *value, int writes,
                         void *argument)
{
    (void)space;
    struct unwinding *unwinding = argument;
    if (++unwinding->reads > MOST_READS_PER_FRAME)
        return -UNW_EINVAL;
    if (address == made_index_address) {
        memcpy(value, &unwinding->index, sizeof(unwinding->index));
        return 0;
    }
    return !writes && memory_cache_read(&unwinding->cache, address, value, sizeof(*value))
               ? 0
               : -UNW_EINVAL;
}

static int access_register(unw_addr_space_t space, unw_regnum_t number, unw_word_t *value,
                           int writes, void *argument)
{
    (void)space;
    const struct unwound_frame *first = &((struct unwinding *)argument)->first;
    if (writes || number < 0 || number > UNW_REG_IP)
        return -UNW_EBADREG;
    *value = number == UNW_REG_IP ? first->pc : first->registers[number];
    return 0;
}

// NOLINTNEXTLINE(readability-non-const-parameter): libunwind's signature
static int no_vector_register(unw_addr_space_t space, unw_regnum_t number, unw_fpreg_t *value,
                              int writes, void *argument)
{
    (void)space, (void)number, (void)value, (void)writes, (void)argument;
    return -UNW_EBADREG;
}

static void put_unwind_info(unw_addr_space_t space, unw_proc_info_t *info, void *argument)
{
    (void)space, (void)info, (void)argument;
}

// NOLINTNEXTLINE(readability-non-const-parameter): libunwind's signature
static int no_dynamic_info(unw_addr_space_t space, unw_word_t *address, void *argument)
{
    (void)space, (void)address, (void)argument;
    return -UNW_ENOINFO;
}

static void walk(struct unwinding *unwinding, unw_cursor_t *cursor, struct unwound_frame frame,
                 size_t limit, unwound_stack *frames)
{
    while (frames->count < limit) {
        vector_push(frames, frame);
        unwinding->reads = 0;
        if (unw_step(cursor) <= 0)
            break;
        // For a remote stack, this describes the frame that was just left.
        frame.is_caller = unw_is_signal_frame(cursor) <= 0;
        unw_word_t value = 0;
        if (unw_get_reg(cursor, UNW_REG_IP, &value) < 0 || !value)
            break;
        frame.pc = value;
        for (int number = 0; number < GENERAL_REGISTERS; number++)
            frame.registers[number] = unw_get_reg(cursor, number, &value) < 0 ? 0 : value;
    }
}

void unwind_stack(const struct unwind_source *source, const struct registers *registers,
                  bool pc_is_wild, size_t limit, unwound_stack *frames)
{
    AUTO_FREE struct unwinding *unwinding = NEW(struct unwinding);
    unwinding->source = source;
    memory_cache_reset(&unwinding->cache, source->memory);
    struct unwound_frame frame = { .pc = registers_pc(registers) };
    registers_to_dwarf(registers, frame.registers);
    if (pc_is_wild) {
        vector_push(frames, frame);
        if (!memory_read(source->memory, registers_sp(registers), &frame.pc, sizeof(frame.pc)))
            return;
        frame.registers[STACK_POINTER] += sizeof(frame.pc);
        frame.is_caller = true;
    }
    unwinding->first = frame;
    unwinding->first.pc -= frame.is_caller;

    unw_accessors_t accessors = { .find_proc_info = find_proc_info,
                                  .put_unwind_info = put_unwind_info,
                                  .get_dyn_info_list_addr = no_dynamic_info,
                                  .access_mem = access_memory,
                                  .access_reg = access_register,
                                  .access_fpreg = no_vector_register };
    unw_addr_space_t space = unw_create_addr_space(&accessors, 0);
    unw_cursor_t cursor;
    if (!space)
        return;
    unw_set_caching_policy(space, UNW_CACHE_GLOBAL); // forty times faster
    if (unw_init_remote(&cursor, space, unwinding) == 0)
        walk(unwinding, &cursor, frame, limit, frames);
    unw_destroy_addr_space(space);
}
