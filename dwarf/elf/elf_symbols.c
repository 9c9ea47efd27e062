#include "dwarf/elf/elf_symbols.h"

#include "abi/code.h"
#include "abi/elf.h"
#include "base/alloc.h"
#include "dwarf/elf/elf_private.h"
#include "dwarf/elf/elf_sections.h"

#include <gelf.h>

enum { VERSION_HIDDEN = 0x8000 };

struct ranked_symbol {
    struct elf_symbol symbol;
    bool is_local, is_old_version;
};

struct symbol_tables {
    VECTOR(struct ranked_symbol) functions; // by address, one for each
    VECTOR(struct ranked_symbol) defined;
    VECTOR(struct elf_symbol) imports;
    VECTOR(struct elf_symbol) objects; // by address, one for each
    struct elf_symbol first_thread_local;
    struct text_map aliases; // the functions that share an address -> that, as a uint64_t *
    struct arena names;
};

struct symbol_section {
    Elf *elf;
    Elf_Data *symbols, *versions;
    size_t strings;
};

static Elf_Data *find_versions(Elf *elf, size_t symbols_index)
{
    for (Elf_Scn *section = NULL; (section = elf_nextscn(elf, section));) {
        GElf_Shdr header;
        if (gelf_getshdr(section, &header) && header.sh_type == SHT_GNU_versym &&
            header.sh_link == symbols_index)
            return elf_getdata(section, NULL);
    }
    return NULL;
}

static bool open_symbol_section(Elf *elf, size_t index, struct symbol_section *ret)
{
    Elf_Scn *section = elf_getscn(elf, index);
    GElf_Shdr header;
    if (!section || !gelf_getshdr(section, &header))
        return false;
    *ret = (struct symbol_section){ elf, elf_getdata(section, NULL), find_versions(elf, index),
                                    header.sh_link };
    return ret->symbols != NULL;
}

// .symtab spells a version into the name: f@@V2 is the current one, f@V1 an old one.
static const char *without_version(struct symbol_tables *tables, const char *name)
{
    size_t length = strcspn(name, "@");
    if (!name[length])
        return name;
    char *copy = arena_copy(&tables->names, name, length + 1);
    copy[length] = '\0';
    return copy;
}

static bool is_old_version(const struct symbol_section *section, int index, const char *name)
{
    GElf_Versym version;
    if (section->versions && gelf_getversym(section->versions, index, &version))
        return (version & VERSION_HIDDEN) != 0;
    const char *mark = strchr(name, '@');
    return mark && mark[1] != '@';
}

// An STT_GNU_IFUNC is left out: its address is that of a resolver, not of the function it names.
static void read_symbols(struct symbol_tables *tables, const struct symbol_section *section)
{
    GElf_Sym raw;
    for (int i = 0; gelf_getsym(section->symbols, i, &raw); i++) {
        unsigned type = GELF_ST_TYPE(raw.st_info);
        bool is_first_thread_local = type == STT_TLS && !raw.st_value && raw.st_size;
        if (!is_first_thread_local && ((type != STT_FUNC && type != STT_OBJECT) || !raw.st_value))
            continue;
        const char *name = elf_strptr(section->elf, section->strings, raw.st_name);
        if (!name || !*name)
            continue;
        bool is_stub = raw.st_shndx == SHN_UNDEF;
        struct ranked_symbol ranked = {
            .symbol = { without_version(tables, name), raw.st_value,
                        is_stub ? PLT_STUB_SIZE : raw.st_size },
            .is_local = GELF_ST_BIND(raw.st_info) == STB_LOCAL,
            .is_old_version = is_old_version(section, i, name),
        };
        if (type == STT_FUNC)
            vector_push(&tables->functions, ranked);
        if (is_stub)
            continue;
        if (is_first_thread_local)
            tables->first_thread_local = ranked.symbol;
        else
            vector_push(&tables->defined, ranked);
        if (type == STT_OBJECT && raw.st_size && raw.st_shndx != SHN_ABS)
            vector_push(&tables->objects, ranked.symbol);
    }
}

static bool stores_function_address(const GElf_Rela *relocation, const GElf_Sym *symbol)
{
    uint64_t kind = GELF_R_TYPE(relocation->r_info);
    unsigned type = GELF_ST_TYPE(symbol->st_info);
    if (kind == RELOCATION_PLT)
        return true;
    return (kind == RELOCATION_GOT || (kind == RELOCATION_WORD && !relocation->r_addend)) &&
           (type == STT_FUNC || type == STT_GNU_IFUNC);
}

static void read_imports(struct symbol_tables *tables, Elf_Data *relocations,
                         const struct symbol_section *section)
{
    GElf_Rela relocation;
    for (int i = 0; gelf_getrela(relocations, i, &relocation); i++) {
        GElf_Sym symbol;
        if (!gelf_getsym(section->symbols, (int)GELF_R_SYM(relocation.r_info), &symbol) ||
            !stores_function_address(&relocation, &symbol))
            continue;
        const char *name = elf_strptr(section->elf, section->strings, symbol.st_name);
        if (name && *name)
            vector_push(&tables->imports,
                        (struct elf_symbol){ without_version(tables, name), relocation.r_offset,
                                             sizeof(uint64_t) });
    }
}

// Among aliases the plainest name comes first: puts before _IO_puts, free before cfree.
static int compare_functions(const void *left, const void *right)
{
    const struct ranked_symbol *a = left, *b = right;
    int order = COMPARE(a->symbol.address, b->symbol.address);
    if (!order)
        order = COMPARE(strspn(a->symbol.name, "_"), strspn(b->symbol.name, "_"));
    if (!order)
        order = COMPARE(a->is_old_version, b->is_old_version);
    if (!order)
        order = COMPARE(strlen(a->symbol.name), strlen(b->symbol.name));
    return order ? order : strcmp(a->symbol.name, b->symbol.name);
}

static void note_alias(struct symbol_tables *tables, const struct elf_symbol *symbol)
{
    *text_map_slot(&tables->aliases, symbol->name, strlen(symbol->name)) =
        arena_copy(&tables->names, &symbol->address, sizeof(symbol->address));
}

static void list_aliases(struct symbol_tables *tables)
{
    for (size_t i = 1; i < tables->functions.count; i++) {
        const struct elf_symbol *a = &tables->functions.items[i - 1].symbol,
                                *b = &tables->functions.items[i].symbol;
        if (a->address == b->address && strcmp(a->name, b->name) != 0) {
            note_alias(tables, a);
            note_alias(tables, b);
        }
    }
}

static void drop_aliases(struct symbol_tables *tables)
{
    size_t kept = 0;
    vector_each(function, &tables->functions) {
        struct elf_symbol *last = kept ? &tables->functions.items[kept - 1].symbol : NULL;
        if (last && last->address == function->symbol.address)
            last->size = MAX(last->size, function->symbol.size);
        else if (!last || function->symbol.size ||
                 function->symbol.address - last->address >= last->size)
            tables->functions.items[kept++] = *function; // not a mere label inside `last`
    }
    tables->functions.count = kept;
}

// Among aliases the largest comes first.
static int compare_objects(const void *left, const void *right)
{
    const struct elf_symbol *a = left, *b = right;
    int order = COMPARE(a->address, b->address);
    if (!order)
        order = COMPARE(b->size, a->size);
    return order ? order : strcmp(a->name, b->name);
}

static void sort_objects(struct symbol_tables *tables)
{
    size_t kept = 0;
    vector_sort(&tables->objects, compare_objects);
    vector_each(object, &tables->objects)
        if (!kept || tables->objects.items[kept - 1].address != object->address)
            tables->objects.items[kept++] = *object;
    tables->objects.count = kept;
}

static void read_sections(struct symbol_tables *tables, Elf *elf)
{
    for (Elf_Scn *section = NULL; (section = elf_nextscn(elf, section));) {
        GElf_Shdr header;
        struct symbol_section symbols;
        if (!gelf_getshdr(section, &header))
            continue;
        if ((header.sh_type == SHT_SYMTAB || header.sh_type == SHT_DYNSYM) &&
            open_symbol_section(elf, elf_ndxscn(section), &symbols))
            read_symbols(tables, &symbols);
        if (header.sh_type == SHT_RELA && header.sh_flags & SHF_ALLOC &&
            open_symbol_section(elf, header.sh_link, &symbols))
            read_imports(tables, elf_getdata(section, NULL), &symbols);
    }
}

static struct symbol_tables *tables_of(struct elf_file *file)
{
    if (file->symbols)
        return file->symbols;
    struct symbol_tables *tables = file->symbols = NEW(struct symbol_tables);
    read_sections(tables, file->elf);
    if (file->debug_file && !elf_file_has_section(file, ".symtab"))
        read_sections(tables, file->debug_file->elf);
    vector_sort(&tables->functions, compare_functions);
    list_aliases(tables);
    drop_aliases(tables);
    sort_objects(tables);
    return tables;
}

void symbol_tables_free(struct symbol_tables *tables)
{
    if (!tables)
        return;
    vector_free(&tables->functions);
    vector_free(&tables->defined);
    vector_free(&tables->imports);
    vector_free(&tables->objects);
    text_map_free(&tables->aliases);
    arena_free(&tables->names);
    free(tables);
}

static int compare_address_with_function(const void *key, const void *item)
{
    uint64_t address = *(const uint64_t *)key;
    const struct elf_symbol *symbol = &((const struct ranked_symbol *)item)->symbol;
    if (address < symbol->address)
        return -1;
    return address - symbol->address >= MAX(symbol->size, 1);
}

const struct elf_symbol *elf_file_function_at(struct elf_file *file, uint64_t address)
{
    struct symbol_tables *tables = tables_of(file);
    if (!tables->functions.count)
        return NULL;
    const struct ranked_symbol *found =
        bsearch(&address, tables->functions.items, tables->functions.count, sizeof(*found),
                compare_address_with_function);
    return found ? &found->symbol : NULL;
}

const struct elf_symbol *elf_file_nth_function(struct elf_file *file, size_t index)
{
    struct symbol_tables *tables = tables_of(file);
    return index < tables->functions.count ? &tables->functions.items[index].symbol : NULL;
}

static int obscurity(const struct ranked_symbol *symbol)
{
    return symbol->is_local * 2 + symbol->is_old_version;
}

const struct elf_symbol *elf_file_symbol(struct elf_file *file, const char *name)
{
    struct symbol_tables *tables = tables_of(file);
    const struct ranked_symbol *best = NULL;
    vector_each(candidate, &tables->defined)
        if (strcmp(candidate->symbol.name, name) == 0 &&
            (!best || obscurity(candidate) < obscurity(best)))
            best = candidate;
    return best ? &best->symbol : NULL;
}

const struct elf_symbol *elf_file_imports(struct elf_file *file, size_t *count)
{
    struct symbol_tables *tables = tables_of(file);
    *count = tables->imports.count;
    return tables->imports.items;
}

const struct elf_symbol *elf_file_objects(struct elf_file *file, size_t *count)
{
    struct symbol_tables *tables = tables_of(file);
    *count = tables->objects.count;
    return tables->objects.items;
}

const struct elf_symbol *elf_file_first_thread_local(struct elf_file *file)
{
    const struct elf_symbol *first = &tables_of(file)->first_thread_local;
    return first->name ? first : NULL;
}

uint64_t elf_file_alias_address(struct elf_file *file, const char *name)
{
    const uint64_t *address = *text_map_slot(&tables_of(file)->aliases, name, strlen(name));
    return address ? *address : 0;
}

// The global symbols follow the local ones.
static bool table_has_global_at(Elf_Scn *section, const GElf_Shdr *header, uint64_t address)
{
    Elf_Data *data = elf_getdata(section, NULL);
    GElf_Sym symbol;
    for (int i = (int)header->sh_info; data && gelf_getsym(data, i, &symbol); i++)
        if (symbol.st_value == address && GELF_ST_TYPE(symbol.st_info) == STT_FUNC)
            return true;
    return false;
}

bool elf_file_has_global_at(const struct elf_file *file, uint64_t address)
{
    for (Elf_Scn *section = NULL; (section = elf_nextscn(file->elf, section));) {
        GElf_Shdr header;
        if (gelf_getshdr(section, &header) &&
            (header.sh_type == SHT_SYMTAB || header.sh_type == SHT_DYNSYM) &&
            table_has_global_at(section, &header, address))
            return true;
    }
    return false;
}
