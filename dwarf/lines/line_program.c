#include "dwarf/lines/line_program.h"

#include "base/alloc.h"

#include <dwarf.h>

struct line_registers {
    uint64_t address, file, line;
    bool is_statement, ends_prologue;
    uint32_t view;
};

struct decoder {
    const struct line_sections *sections;
    struct line_table *table;
    VECTOR(const char *) folders;

    unsigned version, offset_size;
    uint8_t instruction_size, line_range, opcode_base;
    uint64_t line_base;
    bool starts_as_statement;
    struct bytes operand_counts;

    struct line_registers now;
    size_t first_row; // of the sequence being decoded
};

static void add_file(struct decoder *decoder, const char *name, uint64_t folder_index)
{
    const char *folder =
        folder_index < decoder->folders.count ? decoder->folders.items[folder_index] : NULL;
    struct table_file file = { folder ? name : NULL, folder ? folder : "" };
    vector_push(&decoder->table->files, file);
}

// False at the empty name that ends the list.
static bool read_old_file(struct decoder *decoder, struct byte_reader *in)
{
    const char *name = read_string(in);
    if (!name || !*name)
        return false;
    add_file(decoder, name, read_uleb(in));
    read_uleb(in); // the time of the last change
    read_uleb(in); // the size
    return true;
}

static void read_old_names(struct decoder *decoder, struct byte_reader *in)
{
    vector_push(&decoder->folders, "");
    for (const char *folder; (folder = read_string(in)) && *folder;)
        vector_push(&decoder->folders, folder);
    add_file(decoder, NULL, 0);
    while (read_old_file(decoder, in))
        continue;
}

struct header_field {
    const char *text;
    uint64_t number;
};

static struct header_field string_in(struct bytes section, uint64_t offset)
{
    struct byte_reader in = bytes_from(section, offset);
    return (struct header_field){ .text = read_string(&in) };
}

static struct header_field read_field(const struct decoder *decoder, struct byte_reader *in,
                                      uint64_t form)
{
    switch (form) {
    case DW_FORM_string:
        return (struct header_field){ .text = read_string(in) };
    case DW_FORM_strp:
        return string_in(decoder->sections->strings, read_unsigned(in, decoder->offset_size));
    case DW_FORM_line_strp:
        return string_in(decoder->sections->line_strings, read_unsigned(in, decoder->offset_size));
    case DW_FORM_udata:
        return (struct header_field){ .number = read_uleb(in) };
    case DW_FORM_data1:
        return (struct header_field){ .number = read_unsigned(in, 1) };
    case DW_FORM_data2:
        return (struct header_field){ .number = read_unsigned(in, 2) };
    case DW_FORM_data4:
        return (struct header_field){ .number = read_unsigned(in, 4) };
    case DW_FORM_data8:
        return (struct header_field){ .number = read_unsigned(in, 8) };
    case DW_FORM_data16:
        return (struct header_field){ .number = read_unsigned(in, 16) };
    case DW_FORM_block:
        read_bytes(in, read_uleb(in));
        return (struct header_field){ 0 };
    default:
        read_fail(in);
        return (struct header_field){ 0 };
    }
}

// A DWARF 5 list of folders or of files: the format of an entry, then the entries.
static void read_entries(struct decoder *decoder, struct byte_reader *in, bool are_files)
{
    unsigned field_count = read_byte(in);
    const struct byte_reader format = *in;
    for (unsigned i = 0; i < field_count * 2; i++)
        read_uleb(in);
    uint64_t count = read_uleb(in);
    if (count > in->left) // with no fields, nothing else would bound the loop
        read_fail(in);
    for (; count && !in->failed; count--) {
        struct byte_reader fields = format;
        const char *path = NULL;
        uint64_t folder = 0;
        for (unsigned i = 0; i < field_count; i++) {
            uint64_t content = read_uleb(&fields);
            struct header_field field = read_field(decoder, in, read_uleb(&fields));
            if (content == DW_LNCT_path)
                path = field.text;
            else if (content == DW_LNCT_directory_index)
                folder = field.number;
        }
        if (are_files)
            add_file(decoder, path, folder);
        else // The first folder is that of the compilation, and not relative to itself.
            vector_push(&decoder->folders,
                        decoder->folders.count || (path && *path == '/') ? path : "");
    }
}

static bool read_header(struct decoder *decoder, struct byte_reader *unit)
{
    if (decoder->version >= 5)
        read_bytes(unit, 2); // the sizes of an address and of a segment selector
    struct byte_reader in = read_slice(unit, read_unsigned(unit, decoder->offset_size));
    decoder->instruction_size = read_byte(&in);
    if (decoder->version >= 4)
        read_byte(&in); // operations per instruction, which only VLIW processors have
    decoder->starts_as_statement = read_byte(&in) != 0;
    decoder->line_base = sign_extend(read_byte(&in), 8);
    decoder->line_range = read_byte(&in);
    decoder->opcode_base = read_byte(&in);
    if (!decoder->line_range || !decoder->opcode_base)
        return false;
    decoder->operand_counts = read_bytes(&in, decoder->opcode_base - 1U);
    if (decoder->version >= 5) {
        read_entries(decoder, &in, false);
        read_entries(decoder, &in, true);
    } else {
        read_old_names(decoder, &in);
    }
    return !in.failed;
}

static void start_sequence(struct decoder *decoder)
{
    decoder->now = (struct line_registers){ .file = 1,
                                            .line = 1,
                                            .is_statement = decoder->starts_as_statement };
    decoder->first_row = decoder->table->rows.count;
}

static void add_row(struct decoder *decoder)
{
    struct line_registers *now = &decoder->now;
    struct table_row row = { now->address,        (uint32_t)MIN(now->file, UINT32_MAX),
                             (uint32_t)now->line, now->is_statement,
                             now->ends_prologue,  now->view++ };
    vector_push(&decoder->table->rows, row);
    now->ends_prologue = false;
}

// How many of the rows describe code before `end`: none if they are out of order.
static size_t usable_rows(const struct line_table *table, size_t first, uint64_t end)
{
    size_t count = 0;
    for (size_t i = first; i < table->rows.count; i++) {
        if (i > first && table->rows.items[i].address < table->rows.items[i - 1].address)
            return 0;
        count += table->rows.items[i].address < end;
    }
    return count;
}

static void end_sequence(struct decoder *decoder)
{
    struct line_table *table = decoder->table;
    size_t first = decoder->first_row, count = usable_rows(table, first, decoder->now.address);
    table->rows.count = first + count;
    if (count)
        vector_push(&table->sequences,
                    (struct table_sequence){ table->rows.items[first].address, decoder->now.address,
                                             first, count });
    start_sequence(decoder);
}

static void advance(struct decoder *decoder, uint64_t distance)
{
    decoder->now.address += distance;
    if (distance)
        decoder->now.view = 0;
}

static void set_address(struct decoder *decoder, uint64_t address)
{
    decoder->now.address = address;
    decoder->now.view = 0;
}

static void run_extended(struct decoder *decoder, struct byte_reader *program)
{
    struct byte_reader in = read_slice(program, read_uleb(program));
    uint8_t opcode = read_byte(&in);
    if (opcode == DW_LNE_end_sequence)
        end_sequence(decoder);
    else if (opcode == DW_LNE_set_address)
        set_address(decoder, read_unsigned(&in, in.left));
    else if (opcode == DW_LNE_define_file && decoder->version < 5)
        read_old_file(decoder, &in);
}

static uint64_t special_advance(const struct decoder *decoder, unsigned opcode)
{
    return (uint64_t)((opcode - decoder->opcode_base) / decoder->line_range) *
           decoder->instruction_size;
}

static void run_special(struct decoder *decoder, unsigned opcode)
{
    advance(decoder, special_advance(decoder, opcode));
    decoder->now.line += decoder->line_base + (opcode - decoder->opcode_base) % decoder->line_range;
    add_row(decoder);
}

static void run_standard(struct decoder *decoder, struct byte_reader *in, unsigned opcode)
{
    struct line_registers *now = &decoder->now;
    switch (opcode) {
    case DW_LNS_copy:
        add_row(decoder);
        break;
    case DW_LNS_advance_pc:
        advance(decoder, read_uleb(in) * decoder->instruction_size);
        break;
    case DW_LNS_advance_line:
        now->line += read_sleb(in);
        break;
    case DW_LNS_set_file:
        now->file = read_uleb(in);
        break;
    case DW_LNS_negate_stmt:
        now->is_statement = !now->is_statement;
        break;
    case DW_LNS_const_add_pc:
        advance(decoder, special_advance(decoder, UINT8_MAX));
        break;
    case DW_LNS_fixed_advance_pc: // the one advance that lets views count on
        now->address += read_unsigned(in, 2);
        break;
    case DW_LNS_set_prologue_end:
        now->ends_prologue = true;
        break;
    default:
        for (unsigned i = 0; i < decoder->operand_counts.data[opcode - 1]; i++)
            read_uleb(in);
    }
}

static bool run_program(struct decoder *decoder, struct byte_reader *in)
{
    start_sequence(decoder);
    while (in->left) {
        unsigned opcode = read_byte(in);
        if (opcode >= decoder->opcode_base)
            run_special(decoder, opcode);
        else if (opcode)
            run_standard(decoder, in, opcode);
        else
            run_extended(decoder, in);
    }
    decoder->table->rows.count = decoder->first_row; // a sequence that never ended
    return !in->failed;
}

struct error *line_table_decode(const struct line_sections *sections, uint64_t offset,
                                struct line_table *table)
{
    struct decoder decoder = { .sections = sections, .table = table, .offset_size = 4 };
    struct byte_reader in = bytes_from(sections->lines, offset);
    uint64_t length = read_unsigned(&in, 4);
    if (length == UINT32_MAX) {
        decoder.offset_size = 8;
        length = read_unsigned(&in, 8);
    }
    struct byte_reader unit = read_slice(&in, length);
    decoder.version = (unsigned)read_unsigned(&unit, 2);
    if (unit.failed)
        return error_new("a line table is cut short");
    if (decoder.version < 2 || decoder.version > 5)
        return error_new("a line table has the unknown version %u", decoder.version);
    bool is_whole = read_header(&decoder, &unit) && run_program(&decoder, &unit);
    vector_free(&decoder.folders);
    return is_whole ? NULL : error_new("a line table is damaged");
}

void line_table_free(struct line_table *table)
{
    vector_free(&table->files);
    vector_free(&table->rows);
    vector_free(&table->sequences);
}
