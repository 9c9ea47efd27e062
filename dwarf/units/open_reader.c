#include "dwarf/units/open_reader.h"

#include "base/alloc.h"
#include "dwarf/units/shared_units.h"
#include "dwarf/units/split_units.h"
#include "dwarf/units/units.h"

#include <unistd.h>

static struct error *add_own_units(struct reader *reader, struct elf_file *file)
{
    struct die_sections *info = ARENA_NEW(&reader->arena, struct die_sections);
    struct error *error = die_sections_load(file, info);
    if (error)
        return error;
    struct die_sections *types = arena_copy(&reader->arena, info, sizeof(*info));
    types->holds_old_type_units = true;
    const struct wanted_section wanted[] = {
        { ".debug_types", &types->dies },     { ".debug_addr", &reader->addresses },
        { ".debug_ranges", &reader->ranges }, { ".debug_rnglists", &reader->range_lists },
        { ".debug_loc", &reader->locations }, { ".debug_loclists", &reader->location_lists },
    };
    error = sections_load(file, wanted, COUNT_OF(wanted));
    if (!error)
        error = units_add(reader, file, info);
    return error ? error : units_add(reader, file, types);
}

static enum linker linker_of(struct elf_file *file)
{
    if (elf_file_has_section(file, ".note.gnu.gold-version"))
        return LINKER_GOLD;
    struct elf_section comment;
    error_free(elf_file_section(file, ".comment", &comment));
    bool names_lld =
        comment.bytes.size && memmem(comment.bytes.data, comment.bytes.size, "LLD ", 4);
    return names_lld ? LINKER_LLD : LINKER_OTHER;
}

struct error *die_reader_open(struct reader *reader, struct elf_file *file,
                              const struct debug_search *search)
{
    reader->file = file;
    reader->current_folder = getcwd(NULL, 0);
    reader->linker = linker_of(file);
    reader->search = *search;
    struct error *error = shared_units_add(reader);
    if (!error)
        error = add_own_units(reader, file);
    if (error)
        return error;
    shared_units_adopt(reader);
    split_units_add(reader);
    return NULL;
}

void die_reader_close(struct reader *reader)
{
    text_map_free(&reader->abbreviation_tables);
    vector_each(file, &reader->companions)
        elf_file_close(*file);
    vector_free(&reader->companions);
    map_free(&reader->list_capacities);
    vector_free(&reader->units);
    map_free(&reader->signatures);
    map_free(&reader->types);
    text_map_free(&reader->paths);
    free(reader->current_folder);
    arena_free(&reader->arena);
}
