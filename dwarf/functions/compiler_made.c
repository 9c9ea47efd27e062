#include "dwarf/functions/compiler_made.h"

#include "base/file.h"
#include "dwarf/lines/unit_lines.h"
#include "dwarf/names/function_name.h"

#include <fnmatch.h>

static bool matches_any(const char *name, const char *const *globs)
{
    while (name && *globs && fnmatch(*globs, name, 0) != 0)
        globs++;
    return name && *globs;
}

#define DELETING_DESTRUCTOR "_Z[NZ]*D0Ev" // it calls the real one, and then `delete`

static bool is_made_for_cpp(const struct die *die, const char *name)
{
    static const char *const symbols[] = { "_ZT[hvcW]*", DELETING_DESTRUCTOR, NULL }; // and thunks
    static const char *const helpers[] = { "_FUN*", "__invoke*", "__tcf_*", "__cxx_global_array_*",
                                           NULL };
    if (matches_any(die_inherited(die, DW_AT_linkage_name).text, symbols))
        return !name || name[0] == '~' || die_inherited(die, DW_AT_artificial).number;
    // gcc also calls lambdas, coroutines and OpenMP's regions artificial.
    if (!name || !die_inherited(die, DW_AT_artificial).number)
        return false;
    return matches_any(name, helpers) ||
           (die_inherited(die, DW_AT_object_pointer).number && !strstr(name, "operator()"));
}

static bool line_has(const char *path, uint64_t line, const char *text)
{
    AUTO_BUFFER struct buffer source = { 0 };
    error_free(file_read(path, &source));
    const char *at = buffer_string(&source);
    for (; line > 1 && at; line--)
        at = (at = strchr(at, '\n')) ? at + 1 : NULL;
    return at && memmem(at, strcspn(at, "\n"), text, strlen(text));
}

// Only the source tells a derived method from a written one.
static bool is_derived(const struct die *die, const char *name)
{
    static const char *const methods[] = { "clone", "fmt",  "eq",      "partial_cmp",
                                           "cmp",   "hash", "default", NULL };
    char method[sizeof("partial_cmp_")] = { 0 };
    memcpy(method, name, strcspn(name, "<") < sizeof(method) ? strcspn(name, "<") : 0);
    const char *path = matches_any(method, methods) ? die_declaration_path(die) : NULL;
    uint64_t line = die_inherited(die, DW_AT_decl_line).number;
    return path && line_has(path, line, "derive(") && !line_has(path, line, "fn ");
}

bool die_is_compiler_made(const struct die *die)
{
    const char *name = die_name(die);
    const struct unit *unit = name ? die_inherited(die, DW_AT_name).unit : die->unit;
    if (unit->is_rust)
        return name && (strstr(name, "{constructor#") == name || is_derived(die, name));
    return !unit->is_c && is_made_for_cpp(die, name);
}

// With optimisation, gcc inlines one such function into another.
static void merge_inlined_initialisers(struct function_body *body)
{
    for (size_t i = 0; i < body->scope.child_count; i++) {
        struct debug_scope *child = (struct debug_scope *)&body->scope.children[i];
        struct inlined_call *call = (struct inlined_call *)child->call;
        if (!call || strcmp(child->inlined_name, STATIC_INITIALISER_NAME) != 0)
            continue;
        child->variable_count = 0;
        call->is_split_part = true;
        call->path = body->path;
        call->line = call->call_line = body->line;
    }
}

// gcc puts its own part of the function on the file's last line. The function is then placed at
// the unit's first initialiser, or else the last one of a header: <iostream> has one too.
static void keep_initialisers(struct unit *unit, struct function_body *body)
{
    struct line_row *rows =
        arena_copy(&unit->reader->arena, body->rows, body->row_count * sizeof(*rows));
    const struct line_row *place = NULL;
    for (struct line_row *row = rows; row < rows + body->row_count; row++) {
        if (unit->is_from_gcc && row->path == body->rows->path && row->line == body->rows->line)
            row->line = 0;
        if (row->line && (!place || place->path != body->unit_path))
            place = row;
    }
    body->rows = rows;
    body->scope.variable_count = 0;
    if (place) {
        body->path = place->path;
        body->line = place->line;
        merge_inlined_initialisers(body);
    } else {
        body->row_count = 0;
    }
}

// gcc gives no linkage name to a member of a class that is local or in an unnamed namespace.
static bool is_local_deleting_destructor(const struct die *die, const char *name,
                                         const struct function_body *body)
{
    if (!name || name[0] != '~' || !body->scope.range_count)
        return false;
    const struct elf_symbol *symbol =
        elf_file_function_at(die->unit->reader->file, body->scope.ranges->start);
    return symbol && (fnmatch(DELETING_DESTRUCTOR, symbol->name, 0) == 0 ||
                      fnmatch(DELETING_DESTRUCTOR ".*", symbol->name, 0) == 0);
}

// These only pass a call on, to the coroutine or to its awaiter.
static bool is_coroutine_helper(const struct die *die, const struct function_body *body)
{
    static const char *const symbols[] = { "*.Frame.destroy", "*.__await_suspend_wrapper_*", NULL };
    if (!die->unit->is_cpp || !body->scope.range_count)
        return false;
    const struct elf_symbol *symbol =
        elf_file_function_at(die->unit->reader->file, body->scope.ranges->start);
    return symbol && matches_any(symbol->name, symbols);
}

void drop_made_up_parts(const struct die *die, struct function_body *body)
{
    const char *name = die_name(die);
    if (!name)
        name = die_inherited(die, DW_AT_linkage_name).text;
    if (name && name_is_static_initialiser(name))
        keep_initialisers(die->unit, body);
    else
        body->is_compiler_made = die_is_compiler_made(die) ||
                                 is_local_deleting_destructor(die, name, body) ||
                                 is_coroutine_helper(die, body);
}
