#include "dwarf/units/units.h"

#include "base/alloc.h"
#include "dwarf/entries/die.h"

enum { ADDRESS_SIZE = 8, SIGNATURE_SIZE = 8 };

static bool is_c_language(uint64_t language)
{
    enum { LANGUAGE_C17 = 0x2c, LANGUAGE_C23 = 0x3e }; // newer than some dwarf.h
    return language == DW_LANG_C89 || language == DW_LANG_C || language == DW_LANG_C99 ||
           language == DW_LANG_C11 || language == LANGUAGE_C17 || language == LANGUAGE_C23;
}

static bool is_cpp_language(uint64_t language)
{
    enum { LANGUAGE_CPP17 = 0x2a, LANGUAGE_CPP20 = 0x2b, LANGUAGE_CPP23 = 0x3a };
    return language == DW_LANG_C_plus_plus || language == DW_LANG_C_plus_plus_03 ||
           language == DW_LANG_C_plus_plus_11 || language == DW_LANG_C_plus_plus_14 ||
           language == LANGUAGE_CPP17 || language == LANGUAGE_CPP20 || language == LANGUAGE_CPP23;
}

static bool is_fortran_language(uint64_t language)
{
    enum { LANGUAGE_FORTRAN18 = 0x2d, LANGUAGE_FORTRAN23 = 0x41 };
    return language == DW_LANG_Fortran77 || language == DW_LANG_Fortran90 ||
           language == DW_LANG_Fortran95 || language == DW_LANG_Fortran03 ||
           language == DW_LANG_Fortran08 || language == LANGUAGE_FORTRAN18 ||
           language == LANGUAGE_FORTRAN23;
}

// These are the languages for which DWARF makes 1 the default lower bound.
static bool counts_from_one(uint64_t language)
{
    enum { LANGUAGE_ADA2005 = 0x2e, LANGUAGE_ADA2012 = 0x2f };
    return is_fortran_language(language) || language == DW_LANG_Ada83 ||
           language == DW_LANG_Ada95 || language == LANGUAGE_ADA2005 ||
           language == LANGUAGE_ADA2012 || language == DW_LANG_Cobol74 ||
           language == DW_LANG_Cobol85 || language == DW_LANG_Pascal83 ||
           language == DW_LANG_Modula2 || language == DW_LANG_Modula3 || language == DW_LANG_PLI ||
           language == DW_LANG_Julia;
}

static void describe_language(struct unit *unit, uint64_t language, const char *producer)
{
    // Zig calls its units C where LLVM compiles them.
    unit->is_c = is_c_language(language) && strncmp(producer, "zig ", strlen("zig ")) != 0;
    unit->is_cpp = is_cpp_language(language);
    unit->is_rust = language == DW_LANG_Rust;
    unit->is_fortran = is_fortran_language(language);
    unit->is_assembly = language == DW_LANG_Mips_Assembler;
    unit->counts_from_one = counts_from_one(language);
    unit->has_unusual_results =
        !(unit->is_c || unit->is_cpp || unit->is_rust) || strstr(producer, " -fpcc-struct-return");
}

// gcc lists its options in the producer, and the last -O counts.
static bool has_optimise_flag(const char *producer)
{
    bool optimises = false;
    for (const char *flag = producer; (flag = strstr(flag, " -O")); flag++)
        optimises = flag[3] != '0';
    return optimises;
}

static const char *string_or_empty(const struct die *die, unsigned name)
{
    const char *text = die_attribute(die, name).text;
    return text ? text : "";
}

static void describe_unit(struct unit *unit, const struct die *root)
{
    if (die_has(root, DW_AT_str_offsets_base))
        unit->string_base = die_attribute(root, DW_AT_str_offsets_base).number;
    unit->address_base = die_attribute(root, DW_AT_addr_base).number |
                         die_attribute(root, DW_AT_GNU_addr_base).number;
    unit->split_id |= die_attribute(root, DW_AT_GNU_dwo_id).number;
    const char *producer = string_or_empty(root, DW_AT_producer);
    uint64_t language = die_attribute(root, DW_AT_language).number;
    struct attribute lines = die_attribute(root, DW_AT_stmt_list);
    unit->name = string_or_empty(root, DW_AT_name);
    unit->folder = string_or_empty(root, DW_AT_comp_dir);
    describe_language(unit, language, producer);
    unit->is_from_gcc = strncmp(producer, "GNU ", 4) == 0;
    unit->has_optimise_flag = unit->is_from_gcc && has_optimise_flag(producer);
    unit->has_lines = lines.kind != ATTRIBUTE_ABSENT && unit->sections->lines.lines.size;
    unit->line_offset = lines.number;
    unit->base_address = die_attribute(root, DW_AT_low_pc).number;
    unit->range_base = die_attribute(root, DW_AT_rnglists_base).number |
                       die_attribute(root, DW_AT_GNU_ranges_base).number;
    unit->location_base = die_attribute(root, DW_AT_loclists_base).number;
    unit->line_sections = &unit->sections->lines;
    unit->tag = root->tag;
    unit->is_used = root->handle && root->tag != DW_TAG_partial_unit;
}

void unit_take_compilation(struct unit *part, const struct unit *whole)
{
    if (!*part->folder)
        part->folder = whole->folder;
    part->is_c = whole->is_c;
    part->is_cpp = whole->is_cpp;
    part->is_rust = whole->is_rust;
    part->is_fortran = whole->is_fortran;
    part->counts_from_one = whole->counts_from_one;
    part->has_unusual_results = whole->has_unusual_results;
    part->is_from_gcc = whole->is_from_gcc;
    part->has_optimise_flag = whole->has_optimise_flag;
}

static const struct abbreviations *abbreviations_at(const struct unit *unit, uint64_t offset)
{
    struct reader *reader = unit->reader;
    struct byte_reader in = bytes_from(unit->sections->abbreviations, offset);
    const uint64_t key[] = { (uintptr_t)in.next, unit->version, unit->offset_size };
    void **slot = text_map_slot(&reader->abbreviation_tables, key, sizeof(key));
    if (!*slot) {
        struct abbreviations table = abbreviations_read(&reader->arena, in, unit_format_of(unit));
        *slot = arena_copy(&reader->arena, &table, sizeof(table));
    }
    return *slot;
}

static void read_signature(const struct unit *unit, struct byte_reader *in)
{
    struct reader *reader = unit->reader;
    uint64_t signature = read_unsigned(in, SIGNATURE_SIZE);
    uint64_t id = unit->start + read_unsigned(in, unit->offset_size);
    if (!map_get(&reader->signatures, signature))
        map_put(&reader->signatures, signature, arena_copy(&reader->arena, &id, sizeof(id)));
}

// A number far beyond the newest is more likely damage than a version.
enum { NEWEST_VERSION = 5, FARTHEST_VERSION = 9 };

// Reads what follows the length.
static bool read_header(struct unit *unit, struct byte_reader in)
{
    unsigned kind = unit->sections->holds_old_type_units ? DW_UT_type : DW_UT_compile;
    unsigned address_size = 0;
    unit->version = (unsigned)read_unsigned(&in, 2);
    if (unit->version >= 5) {
        kind = read_byte(&in);
        address_size = read_byte(&in);
        unit->string_base = 2 * (uint64_t)unit->offset_size; // behind the header of the offsets
    }
    uint64_t abbreviations = read_unsigned(&in, unit->offset_size);
    if (unit->version < 5)
        address_size = read_byte(&in);
    if (unit->version < 2 || unit->version > NEWEST_VERSION || address_size != ADDRESS_SIZE)
        return false;
    if (kind == DW_UT_type || kind == DW_UT_split_type)
        read_signature(unit, &in);
    if (kind == DW_UT_skeleton || kind == DW_UT_split_compile)
        unit->split_id = read_unsigned(&in, SIGNATURE_SIZE);
    unit->root = unit->start + unit->bytes.size - in.left;
    unit->abbreviations = abbreviations_at(unit, abbreviations);
    return !in.failed;
}

static bool add_unit(struct reader *reader, const struct die_sections *sections,
                     struct byte_reader *in)
{
    uint64_t offset = sections->dies.size - in->left;
    struct unit unit = { reader, sections->first_id + offset, .offset_size = 4,
                         .sections = sections };
    uint64_t length = read_unsigned(in, unit.offset_size);
    if (length == UINT32_MAX)
        length = read_unsigned(in, unit.offset_size = 8);
    struct byte_reader contents = read_slice(in, length);
    if (in->failed || !length) // Some linkers pad with zeros.
        return !in->failed;
    unit.bytes =
        (struct bytes){ sections->dies.data + offset, sections->dies.size - in->left - offset };
    struct byte_reader start = contents;
    unsigned version = (unsigned)read_unsigned(&start, 2);
    if (version > NEWEST_VERSION && version <= FARTHEST_VERSION) {
        reader_note_problem(
            reader,
            "%s has code with DWARF %u, which is not recorded, as ctrace reads up to "
            "version %d; build it with -gdwarf-%d",
            reader->file->name, version, NEWEST_VERSION, NEWEST_VERSION);
        return true;
    }
    if (!read_header(&unit, contents))
        return false;
    struct die root = die_in_unit(&unit, unit.root);
    // Frames are known by their addresses, so each growth of a stack would look like a longjmp.
    if (die_attribute(&root, DW_AT_language).number == DW_LANG_Go) {
        reader_note_problem(reader,
                            "%s has Go code, which is not recorded, as Go moves its stacks; use a "
                            "debugger for Go, such as Delve",
                            reader->file->name);
        return true;
    }
    describe_unit(&unit, &root);
    vector_push(&reader->units, unit);
    return true;
}

struct error *units_add(struct reader *reader, const struct elf_file *file,
                        struct die_sections *sections)
{
    sections->first_id = reader->next_id;
    reader->next_id += sections->dies.size;
    for (struct byte_reader in = bytes_from(sections->dies, 0); in.left;)
        if (!add_unit(reader, sections, &in))
            return error_new("the debug information of %s is damaged: a unit has no valid header",
                             file->name);
    return NULL;
}

struct error *sections_load(struct elf_file *file, const struct wanted_section *wanted,
                            size_t count)
{
    for (size_t i = 0; i < count; i++) {
        struct elf_section section;
        struct error *error = elf_file_section(file, wanted[i].name, &section);
        if (error)
            return error;
        *wanted[i].bytes = section.bytes;
    }
    return NULL;
}

struct error *die_sections_load(struct elf_file *file, struct die_sections *ret)
{
    const struct wanted_section wanted[] = {
        { ".debug_info", &ret->dies },
        { ".debug_abbrev", &ret->abbreviations },
        { ".debug_str_offsets", &ret->string_offsets },
        { ".debug_line", &ret->lines.lines },
        { ".debug_str", &ret->lines.strings },
        { ".debug_line_str", &ret->lines.line_strings },
    };
    return sections_load(file, wanted, COUNT_OF(wanted));
}
