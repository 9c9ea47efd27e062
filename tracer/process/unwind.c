// libunwind's own ptrace support opens each module again, and finds nothing in a static program,
// which has no .eh_frame_hdr. So it gets its tables, memory and registers from here.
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

struct frame_header {
    uint8_t version, pointer_encoding, count_encoding, table_encoding;
    int32_t frames;
    uint32_t count;
};

enum { UNSIGNED_4 = 0x03, SIGNED_4_FROM_HEADER = 0x3b };

struct unwinding {
    const struct unwind_source *source;
    struct unwound_frame first;
    struct unwind_table table; // the latest that was asked for
    struct memory_cache cache;
};

static bool describe_index(struct unwinding *unwinding, unw_dyn_remote_table_info_t *index)
{
    const struct unwind_table *table = &unwinding->table;
    if (!table->header) {
        *index = (unw_dyn_remote_table_info_t){ .segbase = table->start,
                                                .table_len = table->entry_count,
                                                .table_data = made_index_address };
        return table->entry_count > 0;
    }
    struct frame_header header;
    uint64_t address = table->header + table->bias;
    if (!memory_cache_read(&unwinding->cache, address, &header, sizeof(header)))
        return false;
    *index = (unw_dyn_remote_table_info_t){ .segbase = address,
                                            .table_len = header.count,
                                            .table_data = address + sizeof(header) };
    return header.count_encoding == UNSIGNED_4 && header.table_encoding == SIGNED_4_FROM_HEADER;
}

static int find_proc_info(unw_addr_space_t space, unw_word_t pc, unw_proc_info_t *info,
                          int needs_unwind_info, void *argument)
{
    struct unwinding *unwinding = argument;
    unw_dyn_info_t table = { .format = UNW_INFO_FORMAT_REMOTE_TABLE };
    if (!unwinding->source->find_table(unwinding->source->context, pc, &unwinding->table) ||
        !describe_index(unwinding, &table.u.rti))
        return -UNW_ENOINFO;
    table.start_ip = unwinding->table.start;
    table.end_ip = unwinding->table.end;
    return UNW_OBJ(dwarf_search_unwind_table)(space, pc, &table, info, needs_unwind_info, argument);
}

static int access_memory(unw_addr_space_t space, unw_word_t address, unw_word_t *value, int writes,
                         void *argument)
{
    (void)space;
    struct unwinding *unwinding = argument;
    const struct unwind_table *table = &unwinding->table;
    uint64_t index = (address - made_index_address) / sizeof(struct index_entry);
    if (index < table->entry_count) {
        uint64_t base = table->start - table->bias;
        struct index_entry entry = { (int32_t)(table->entries[index].start - base),
                                     (int32_t)(table->entries[index].fde - base) };
        memcpy(value, &entry, sizeof(entry));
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

static void walk(unw_cursor_t *cursor, struct unwound_frame frame, size_t limit,
                 unwound_stack *frames)
{
    while (frames->count < limit) {
        vector_push(frames, frame);
        if (unw_step(cursor) <= 0)
            break;
        // For a remote stack, this tells of the frame that was just left.
        frame.is_caller = unw_is_signal_frame(cursor) <= 0;
        unw_word_t value = 0;
        if (unw_get_reg(cursor, UNW_REG_IP, &value) < 0 || !value)
            break;
        frame.pc = value;
        for (int number = 0; number < TABLE_REAL_REGISTERS; number++)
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
        frame.registers[TABLE_STACK_POINTER] += sizeof(frame.pc);
        frame.is_caller = true;
    }
    unwinding->first = frame;
    unwinding->first.pc -= frame.is_caller;

    unw_accessors_t accessors = { .find_proc_info = find_proc_info,
                                  .put_unwind_info = put_unwind_info,
                                  .get_dyn_info_list_addr = no_dynamic_info,
                                  .access_mem = access_memory,
                                  .access_reg = access_register };
    unw_addr_space_t space = unw_create_addr_space(&accessors, 0);
    unw_cursor_t cursor;
    if (!space)
        return;
    unw_set_caching_policy(space, UNW_CACHE_GLOBAL); // forty times faster
    if (unw_init_remote(&cursor, space, unwinding) == 0)
        walk(&cursor, frame, limit, frames);
    unw_destroy_addr_space(space);
}
