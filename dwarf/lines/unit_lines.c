#include "dwarf/lines/unit_lines.h"

#include "base/guard.h"
#include "dwarf/lines/line_program.h"
#include "dwarf/units/source_map.h"

// The rows of a function whose code the linker has folded into that of another in the same unit.
struct folded_rows {
    const struct line_row *rows;
    size_t row_count;
    struct folded_rows *next;
};

struct unit_lines {
    const char *failure; // why the table could not be decoded, or NULL
    const char **paths;  // by file number; NULL where one is not known
    size_t path_count;
    struct line_row *rows; // by address
    size_t row_count;
    struct folded_rows *folded;
};

static const char *whole_path(const struct unit *unit, const char *folder, const char *name)
{
    struct reader *reader = unit->reader;
    AUTO_FREE char *path = mapped_path(unit, folder, name);
    void **slot = text_map_slot(&reader->paths, path, strlen(path));
    if (!*slot)
        *slot = arena_string(&reader->arena, path);
    return *slot;
}

const char *unit_path(struct unit *unit)
{
    return whole_path(unit, "", unit->name);
}

static const char *path_of_file(const struct unit_lines *lines, uint64_t number)
{
    return number < lines->path_count ? lines->paths[number] : NULL;
}

static void keep_paths(struct unit *unit, struct line_table *table)
{
    struct unit_lines *lines = unit->lines;
    lines->paths = arena_zeroed(&unit->reader->arena, table->files.count, sizeof(*lines->paths));
    vector_each(file, &table->files)
        lines->paths[lines->path_count++] =
            file->name ? whole_path(unit, file->folder, file->name) : NULL;
}

static int compare_sequences(const void *left, const void *right)
{
    const struct table_sequence *a = left, *b = right;
    return a->start != b->start ? COMPARE(a->start, b->start) : COMPARE(a->first_row, b->first_row);
}

static void convert_rows(struct unit *unit, const struct table_row *rows, size_t count,
                         struct line_row *out)
{
    struct unit_lines *lines = unit->lines;
    for (const struct table_row *row = rows; row < rows + count; row++) {
        const char *path = path_of_file(lines, row->file);
        *out++ = (struct line_row){
            .address = row->address,
            .path = path ? path : unit_path(unit),
            .line = path ? row->line : 0,
            .is_statement = row->is_statement,
            .ends_prologue = row->ends_prologue,
            .view = row->view,
        };
    }
}

static void keep_folded_rows(struct unit *unit, const struct table_row *rows, size_t count)
{
    struct arena *arena = &unit->reader->arena;
    struct line_row *converted = arena_alloc(arena, count * sizeof(*converted));
    convert_rows(unit, rows, count, converted);
    struct folded_rows folded = { converted, count, unit->lines->folded };
    unit->lines->folded = arena_copy(arena, &folded, sizeof(folded));
}

static void keep_rows(struct unit *unit, struct line_table *table)
{
    struct reader *reader = unit->reader;
    struct unit_lines *lines = unit->lines;
    lines->rows = arena_alloc(&reader->arena, table->rows.count * sizeof(struct line_row));
    vector_sort(&table->sequences, compare_sequences);
    uint64_t covered = 0;
    vector_each(sequence, &table->sequences) {
        const struct table_row *rows = &table->rows.items[sequence->first_row];
        if (!elf_file_is_code(reader->file, sequence->start, sequence->start + 1))
            continue;
        if (sequence->start < covered) {
            keep_folded_rows(unit, rows, sequence->row_count);
            continue;
        }
        convert_rows(unit, rows, sequence->row_count, &lines->rows[lines->row_count]);
        lines->row_count += sequence->row_count;
        covered = sequence->end;
    }
}

static const struct unit_lines *lines_of(struct unit *unit)
{
    struct reader *reader = unit->reader;
    if (unit->lines)
        return unit->lines;
    unit->lines = ARENA_NEW(&reader->arena, struct unit_lines);
    if (!unit->has_lines)
        return unit->lines;
    struct line_table table = { 0 };
    struct error *error = line_table_decode(unit->line_sections, unit->line_offset, &table);
    if (error) {
        unit->lines->failure = arena_string(&reader->arena, error->message);
        error_free(error);
    } else {
        keep_paths(unit, &table);
        keep_rows(unit, &table);
    }
    line_table_free(&table);
    return unit->lines;
}

const char *die_declaration_path(const struct die *die)
{
    // The number counts in the table of the unit that holds it: after LTO, not the DIE's own.
    struct attribute file = die_inherited(die, DW_AT_decl_file);
    return file.kind == ATTRIBUTE_CONSTANT ? path_of_file(lines_of(file.unit), file.number) : NULL;
}

static size_t first_row_from(const struct unit_lines *lines, uint64_t address)
{
    size_t low = 0, high = lines->row_count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (lines->rows[middle].address < address)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static uint64_t distance_from_declaration(const struct die *function, const struct line_row *row)
{
    uint64_t line = die_inherited(function, DW_AT_decl_line).number;
    return row->path == die_declaration_path(function) && row->line >= line ? row->line - line
                                                                            : UINT64_MAX;
}

// Of the sequences that start at the function, takes the one that its declaration leads to.
static void choose_folded_rows(struct unit *unit, const struct debug_function *function,
                               const struct line_row **rows, size_t *count)
{
    struct die die = die_in_unit(unit, function->die);
    for (const struct folded_rows *folded = unit->lines->folded; folded && *count;
         folded = folded->next) {
        if (folded->rows->address == function->ranges->start &&
            folded->rows[folded->row_count - 1].address < function->ranges->end &&
            distance_from_declaration(&die, folded->rows) <
                distance_from_declaration(&die, *rows)) {
            *rows = folded->rows;
            *count = folded->row_count;
        }
    }
}

struct error *unit_function_rows(struct unit *unit, const struct debug_function *function,
                                 const struct line_row **rows, size_t *count)
{
    const struct unit_lines *lines = lines_of(unit);
    if (lines->failure)
        return error_new("cannot read the lines of %s in %s: %s", unit_path(unit),
                         unit->reader->file->name, lines->failure);
    if (function->range_count == 1 && lines->row_count) { // the usual case needs no copy
        size_t first = first_row_from(lines, function->ranges->start);
        *rows = &lines->rows[first];
        *count = first_row_from(lines, function->ranges->end) - first;
        choose_folded_rows(unit, function, rows, count);
        return NULL;
    }
    VECTOR(struct line_row) joined = { 0 };
    for (size_t i = 0; i < function->range_count; i++) {
        size_t row = first_row_from(lines, function->ranges[i].start);
        for (; row < lines->row_count && lines->rows[row].address < function->ranges[i].end; row++)
            vector_push(&joined, lines->rows[row]);
    }
    *rows = READER_KEEP(unit->reader, &joined);
    *count = joined.count;
    vector_free(&joined);
    return NULL;
}
