#include "dwarf/units/split_units.h"

#include "base/alloc.h"
#include "base/buffer.h"
#include "base/guard.h"
#include "base/path.h"
#include "dwarf/elf/debug_files.h"
#include "dwarf/entries/die.h"
#include "dwarf/entries/split_lists.h"
#include "dwarf/units/source_map.h"
#include "dwarf/units/split_sections.h"
#include "dwarf/units/units.h"

struct skeleton {
    size_t unit; // an index
    const char *file_name;
    char *mismatch; // a file of that name which does not hold the unit
    bool is_joined;
};

struct joiner {
    struct reader *reader;
    VECTOR(struct skeleton) skeletons;
    struct map by_split_id;
    char *folder; // of the program
};

static bool join(struct joiner *joiner, struct unit *unit, const struct split_sections *sections)
{
    struct skeleton *skeleton = map_get(&joiner->by_split_id, unit->split_id);
    if (!skeleton || skeleton->is_joined)
        return unit->is_used = false;
    const struct unit *outline = &joiner->reader->units.items[skeleton->unit];
    if (!*unit->folder)
        unit->folder = outline->folder;
    unit->has_lines = outline->has_lines;
    unit->line_offset = outline->line_offset;
    unit->line_sections = outline->line_sections;
    unit->base_address = outline->base_address;
    unit->address_base = outline->address_base;
    unit->range_base = outline->range_base;
    split_lists_join(unit, sections);
    return skeleton->is_joined = true;
}

// Returns whether some skeleton has got its unit.
static bool add_sections(struct joiner *joiner, const struct elf_file *file,
                         const struct split_sections *sections)
{
    struct reader *reader = joiner->reader;
    size_t first = reader->units.count;
    bool has_joined = false;
    error_free(units_add(reader, file,
                         arena_copy(&reader->arena, &sections->dies, sizeof(sections->dies))));
    for (size_t i = first; i < reader->units.count; i++) {
        struct unit *unit = &reader->units.items[i];
        if (unit->tag == DW_TAG_compile_unit)
            has_joined |= join(joiner, unit, sections);
    }
    return has_joined;
}

// Returns whether the file exists.
static bool add_file(struct joiner *joiner, const char *path)
{
    struct reader *reader = joiner->reader;
    struct elf_file *file = elf_companion_open(path);
    if (!file)
        return false;
    vector_push(&reader->companions, file);
    split_list list = { 0 };
    size_t first = reader->units.count;
    bool has_joined = false;
    error_free(split_sections_list(file, &list));
    vector_each(sections, &list)
        has_joined |= add_sections(joiner, file, sections);
    for (size_t i = first; !has_joined && i < reader->units.count; i++)
        reader->units.items[i].is_used = false; // The types of another build.
    vector_free(&list);
    return true;
}

static void try_dwo(struct joiner *joiner, struct skeleton *skeleton, const char *folder,
                    const char *name)
{
    AUTO_FREE char *path = *name == '/' ? alloc_string(name) : alloc_format("%s/%s", folder, name);
    if (!skeleton->is_joined && add_file(joiner, path) && !skeleton->mismatch)
        skeleton->mismatch = arena_string(&joiner->reader->arena, path);
}

static void find_dwo(struct joiner *joiner, struct skeleton *skeleton)
{
    const struct debug_search *search = &joiner->reader->search;
    const struct unit *unit = &joiner->reader->units.items[skeleton->unit];
    const char *name = skeleton->file_name, *unit_folder = *unit->folder ? unit->folder : ".";
    AUTO_FREE char *mapped = mapped_path(unit, "", name);
    try_dwo(joiner, skeleton, "", mapped);
    try_dwo(joiner, skeleton, unit_folder, name);
    for (size_t i = 0; i <= search->folder_count; i++) {
        const char *folder = i ? search->folders[i - 1] : joiner->folder;
        try_dwo(joiner, skeleton, folder, name);
        try_dwo(joiner, skeleton, folder, path_file_name(name));
    }
}

static void find_package(struct joiner *joiner)
{
    const struct reader *reader = joiner->reader;
    for (size_t i = 0; i <= reader->search.folder_count; i++) {
        const char *folder = i ? reader->search.folders[i - 1] : joiner->folder;
        AUTO_FREE char *path =
            alloc_format("%s/%s.dwp", folder, path_file_name(reader->file->name));
        add_file(joiner, path);
    }
}

static void note_problem(const struct joiner *joiner)
{
    const struct skeleton *first = NULL;
    size_t count = 0;
    vector_each(skeleton, &joiner->skeletons)
        if (!skeleton->is_joined && !count++)
            first = skeleton;
    if (!first)
        return;
    AUTO_BUFFER struct buffer text = { 0 };
    const char *program = joiner->reader->file->name;
    if (first->mismatch)
        buffer_format(&text, "%s is from another build than %s", first->mismatch, program);
    else
        buffer_format(&text, "%s, which holds debug information of %s, was not found",
                      first->file_name, program);
    buffer_add_string(&text, ", so its code is not recorded");
    if (count > 1)
        buffer_format(&text, ", nor is that of %zu more .dwo file%s", count - 1,
                      count > 2 ? "s" : "");
    buffer_add_string(&text, "; rebuild, or name the folder of the right files with --debug-dir");
    reader_note_problem(joiner->reader, "%s", buffer_string(&text));
}

static void list_skeletons(struct joiner *joiner)
{
    struct reader *reader = joiner->reader;
    for (size_t i = 0; i < reader->units.count; i++) {
        struct unit *unit = &reader->units.items[i];
        struct die root = die_in_unit(unit, unit->root);
        const char *name = die_attribute(&root, DW_AT_dwo_name).text;
        if (!name)
            name = die_attribute(&root, DW_AT_GNU_dwo_name).text;
        if (!name)
            continue;
        unit->is_used = false;
        vector_push(&joiner->skeletons, (struct skeleton){ i, .file_name = name });
    }
    vector_each(skeleton, &joiner->skeletons) {
        uint64_t id = reader->units.items[skeleton->unit].split_id;
        skeleton->is_joined = map_get(&joiner->by_split_id, id); // an object linked twice
        if (!skeleton->is_joined)
            map_put(&joiner->by_split_id, id, skeleton);
    }
}

void split_units_add(struct reader *reader)
{
    struct joiner joiner = { .reader = reader };
    list_skeletons(&joiner);
    if (!joiner.skeletons.count)
        return;
    joiner.folder = real_folder_of(reader->file->name);
    find_package(&joiner);
    vector_each(skeleton, &joiner.skeletons)
        if (!skeleton->is_joined)
            find_dwo(&joiner, skeleton);
    note_problem(&joiner);
    free(joiner.folder);
    map_free(&joiner.by_split_id);
    vector_free(&joiner.skeletons);
}
