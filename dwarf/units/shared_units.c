#include "dwarf/units/shared_units.h"

#include "dwarf/elf/debug_files.h"
#include "dwarf/entries/die.h"
#include "dwarf/units/units.h"

enum { DEEPEST_IMPORT = 256 };

struct error *shared_units_add(struct reader *reader)
{
    struct elf_file *file;
    struct error *error = open_dwz_file(reader->file, &reader->search, &file);
    if (!file)
        return error;
    vector_push(&reader->companions, file);
    error = die_sections_load(file, &reader->shared);
    return error ? error : units_add(reader, file, &reader->shared);
}

static void adopt_imports(struct unit *importer, unsigned depth)
{
    struct die root = die_in_unit(importer, importer->root);
    die_each_child(child, &root)
    {
        if (child.tag != DW_TAG_imported_unit)
            continue;
        struct unit *part = die_follow(die_attribute(&child, DW_AT_import)).unit;
        if (!part || part->is_used || depth == DEEPEST_IMPORT)
            continue;
        part->is_used = true;
        unit_take_compilation(part, importer);
        adopt_imports(part, depth + 1);
    }
}

void shared_units_adopt(struct reader *reader)
{
    bool has_parts = false;
    vector_each(unit, &reader->units)
        has_parts |= unit->tag == DW_TAG_partial_unit;
    vector_each(unit, &reader->units)
        if (has_parts && unit->is_used && unit->tag == DW_TAG_compile_unit)
            adopt_imports(unit, 0);
}
