#include "dwarf/index/discarded_code.h"

#include "base/buffer.h"
#include "dwarf/locations/address_list.h"
#include "dwarf/names/function_name.h"

static bool unit_holds(struct unit *unit, uint64_t address)
{
    struct die root = die_in_unit(unit, unit->root);
    if (!die_has(&root, DW_AT_ranges) && !die_has(&root, DW_AT_high_pc))
        return true;
    if (!unit->code) {
        struct code_ranges code = die_code_ranges(&root);
        unit->code = arena_copy(&unit->reader->arena, &code, sizeof(code));
    }
    const struct address_range *range = unit->code->ranges;
    for (size_t left = unit->code->count; left > 1; left -= left / 2)
        range += range[left / 2].start <= address ? left / 2 : 0;
    return unit->code->count && address >= range->start && address < range->end;
}

bool function_is_live(const struct die *function, uint64_t entry)
{
    struct reader *reader = function->unit->reader;
    if (reader->linker != LINKER_GOLD)
        return true;
    const struct elf_symbol *symbol = elf_file_function_at(reader->file, entry);
    return (!symbol || symbol->address == entry) && unit_holds(function->unit, entry);
}

bool variable_is_live(struct reader *reader, uint64_t address)
{
    return reader->linker != LINKER_GOLD || !elf_file_is_code(reader->file, address, address + 1);
}

uint64_t folded_function_address(const struct die *function)
{
    struct reader *reader = function->unit->reader;
    if (reader->linker != LINKER_LLD || reader->problem || function->unit->is_rust ||
        !die_has(function, DW_AT_low_pc))
        return 0;
    const char *name = die_inherited(function, DW_AT_linkage_name).text;
    if (!name)
        name = die_name(function);
    return name ? elf_file_alias_address(reader->file, name) : 0;
}

void note_folded_functions(struct reader *reader, uint64_t kept_id, uint64_t folded_id)
{
    struct die kept = die_open(reader, kept_id), folded = die_open(reader, folded_id);
    // rustc merges equal functions by itself, so there is nothing to advise.
    if (reader->problem || !kept.handle || !folded.handle || kept.unit->is_rust ||
        die_inherited(&kept, DW_AT_decl_line).number ==
            die_inherited(&folded, DW_AT_decl_line).number)
        return;
    const char *kept_name = die_function_name(&kept, 0), *name = die_function_name(&folded, 0);
    if (strcmp(kept_name, name) != 0)
        reader_note_problem(
            reader,
            "the linker has folded equal functions of %s, so calls of %s, for one, are "
            "recorded as calls of %s; link it without --icf",
            reader->file->name, name, kept_name);
}
