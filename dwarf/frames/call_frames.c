#include "dwarf/frames/call_frames.h"

#include "abi/registers.h"
#include "base/alloc.h"
#include "base/map.h"
#include "base/vector.h"
#include "dwarf/frames/frame_header.h"
#include "dwarf/frames/library.h"
#include "dwarf/locations/expression.h"

struct description {
    uint64_t start, end;
    uint64_t offset; // of the FDE itself
    bool is_known_sound;
    Dwarf_Fde fde;
};

// One section. Each has a library of its own, so that damage to one leaves the other usable.
struct frame_table {
    bool is_loaded;
    struct frame_section section; // up to the first damaged record
    struct library library;
    Dwarf_Cie *cies;
    Dwarf_Fde *fdes;
    Dwarf_Signed cie_count, fde_count;
    VECTOR(struct description) descriptions; // sorted
};

struct call_frames {
    struct elf_file *file;
    struct frame_table runtime, debug; // .eh_frame and .debug_frame
    VECTOR(struct frame_entry) index;
    struct arena arena;
    struct map offset_rules; // register and offset -> operations: a program has few different ones

    // libdwarf runs an FDE's program from its start at each question, so the last answer is kept.
    uint64_t known_start, known_end;
    struct expression known;
};

struct call_frames *call_frames_open(struct elf_file *file)
{
    struct call_frames *frames = NEW(struct call_frames);
    frames->file = file;
    return frames;
}

static void close_table(struct frame_table *table)
{
    if (table->fdes)
        compat_free_frames(table->library.debug, table->cies, table->cie_count, table->fdes,
                           table->fde_count);
    library_close(&table->library);
    vector_free(&table->descriptions);
}

void call_frames_close(struct call_frames *frames)
{
    if (!frames)
        return;
    close_table(&frames->runtime);
    close_table(&frames->debug);
    vector_free(&frames->index);
    map_free(&frames->offset_rules);
    arena_free(&frames->arena);
    free(frames);
}

static void add_description(struct frame_table *table, const struct elf_file *file, Dwarf_Fde fde)
{
    struct library *library = &table->library;
    Dwarf_Addr start;
    Dwarf_Unsigned size;
    Dwarf_Off offset;
    if (!library_ok(library, dwarf_get_fde_range(fde, &start, &size, NULL, NULL, NULL, NULL,
                                                 &offset, &library->error)) ||
        !elf_file_is_code(file, start, start + size))
        return;
    vector_push(&table->descriptions,
                (struct description){ start, start + size, offset, .fde = fde });
}

static int compare_descriptions(const void *a, const void *b)
{
    return COMPARE(((const struct description *)a)->start, ((const struct description *)b)->start);
}

static struct frame_table *loaded(struct call_frames *frames, struct frame_table *table)
{
    if (table->is_loaded)
        return table;
    table->is_loaded = true;
    bool is_runtime = table == &frames->runtime;
    struct library *library = &table->library;
    struct elf_section section;
    error_free(elf_file_section(frames->file, is_runtime ? ".eh_frame" : ".debug_frame", &section));
    table->section = (struct frame_section){ section.bytes, section.address, is_runtime };
    table->section.bytes.size = section.bytes.size = frame_section_sound_size(&table->section);
    if (section.bytes.size)
        library_open(library, section);
    if (!library->debug)
        return table;
    int status = (is_runtime ? dwarf_get_fde_list_eh : dwarf_get_fde_list)(
        library->debug, &table->cies, &table->cie_count, &table->fdes, &table->fde_count,
        &library->error);
    if (!library_ok(library, status)) {
        table->fdes = NULL;
        return table;
    }
    for (Dwarf_Signed i = 0; i < table->fde_count; i++)
        add_description(table, frames->file, table->fdes[i]);
    vector_sort(&table->descriptions, compare_descriptions);
    return table;
}

// libdwarf uses higher register numbers to say that there is no rule.
static struct expression offset_rule(struct call_frames *frames, const struct compat_cfa_rule *rule)
{
    if (rule->dwarf_register > RETURN_ADDRESS_COLUMN ||
        rule->offset != sign_extend(rule->offset, 56))
        return (struct expression){ 0 };
    const struct operation operations[] = {
        { OPERATION_REGISTER, rule->dwarf_register },
        { OPERATION_CONSTANT, rule->offset },
        { OPERATION_ADD, 0 },
    };
    uint64_t key = rule->offset << 8 | rule->dwarf_register;
    if (!map_get(&frames->offset_rules, key))
        map_put(&frames->offset_rules, key,
                arena_copy(&frames->arena, operations, sizeof(operations)));
    return (struct expression){ map_get(&frames->offset_rules, key), COUNT_OF(operations) };
}

static struct expression expression_rule(struct call_frames *frames,
                                         const struct compat_cfa_rule *rule)
{
    struct bytes code = { rule->expression, rule->expression_size };
    struct location location;
    if (!expression_translate(&frames->arena, code, (struct bytes){ 0 }, &location) ||
        location.part_count != 1)
        return (struct expression){ 0 };
    struct expression cfa = location.parts->expression;
    for (size_t i = 0; i < cfa.count; i++) // These would define the CFA by itself.
        if (cfa.operations[i].kind == OPERATION_CFA ||
            cfa.operations[i].kind == OPERATION_FRAME_BASE)
            return (struct expression){ 0 };
    return cfa;
}

static int compare_address_with_description(const void *key, const void *item)
{
    uint64_t address = *(const uint64_t *)key;
    const struct description *description = item;
    return address < description->start ? -1 : address >= description->end;
}

static struct description *description_at(const struct frame_table *table, uint64_t address)
{
    if (!table->descriptions.count)
        return NULL;
    return bsearch(&address, table->descriptions.items, table->descriptions.count,
                   sizeof(struct description), compare_address_with_description);
}

static const struct description *sound_description_at(struct frame_table *table, uint64_t address)
{
    struct description *found = description_at(table, address);
    struct frame_record record;
    if (found && !found->is_known_sound)
        found->is_known_sound = frame_record_read(&table->section, found->offset, &record) &&
                                frame_record_has_sound_rules(&record);
    return found && found->is_known_sound ? found : NULL;
}

static bool learn_row(struct call_frames *frames, struct frame_table *table, uint64_t address)
{
    const struct description *found = sound_description_at(table, address);
    struct library *library = &table->library;
    struct compat_cfa_rule rule = { 0 };
    if (!found ||
        !library_ok(library, compat_cfa_rule(found->fde, address, &rule, &library->error)))
        return false;
    frames->known =
        rule.type == DW_EXPR_OFFSET ? offset_rule(frames, &rule) : expression_rule(frames, &rule);
    frames->known_start = address;
    frames->known_end = rule.has_next_row ? MIN(rule.next_row, found->end) : found->end;
    return true;
}

struct expression call_frames_cfa(struct call_frames *frames, uint64_t address)
{
    if ((address >= frames->known_start && address < frames->known_end) ||
        learn_row(frames, loaded(frames, &frames->runtime), address) ||
        learn_row(frames, loaded(frames, &frames->debug), address))
        return frames->known;
    return (struct expression){ 0 };
}

struct address_range call_frames_bounds(struct call_frames *frames, uint64_t address)
{
    struct frame_record record;
    if (frame_header_find(frames->file, address, &record))
        return (struct address_range){ record.start, record.end };
    const struct description *found = description_at(loaded(frames, &frames->runtime), address);
    if (!found)
        found = description_at(loaded(frames, &frames->debug), address);
    return found ? (struct address_range){ found->start, found->end } : (struct address_range){ 0 };
}

static struct frame_entry entry_of(const struct frame_table *table,
                                   const struct description *description)
{
    return (struct frame_entry){ description->start, table->section.address + description->offset };
}

// The unwinder reads the FDE where it is loaded, and a section's header may lie about that.
static bool is_loaded_as_it_says(const struct elf_file *file, const struct frame_section *section)
{
    const uint8_t *bytes = elf_file_bytes(file, section->address, section->bytes.size);
    return bytes && (bytes == section->bytes.data ||
                     memcmp(bytes, section->bytes.data, section->bytes.size) == 0);
}

bool call_frames_entry(struct call_frames *frames, uint64_t address, struct frame_entry *ret)
{
    struct frame_record record;
    uint64_t fde = frame_header_find(frames->file, address, &record);
    if (fde) {
        *ret = (struct frame_entry){ record.start, fde };
        return frame_record_has_sound_rules(&record);
    }
    struct frame_table *table = loaded(frames, &frames->runtime);
    const struct description *found = sound_description_at(table, address);
    if (found)
        *ret = entry_of(table, found);
    return found && is_loaded_as_it_says(frames->file, &table->section);
}

const struct frame_entry *call_frames_index(struct call_frames *frames, size_t *count)
{
    struct frame_table *table = loaded(frames, &frames->runtime);
    if (!frames->index.count)
        vector_each(description, &table->descriptions)
            vector_push(&frames->index, entry_of(table, description));
    *count = frames->index.count;
    return frames->index.items;
}
