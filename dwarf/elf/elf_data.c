#include "dwarf/elf/elf_data.h"

#include "abi/elf.h"
#include "base/alloc.h"
#include "dwarf/elf/elf_private.h"
#include "dwarf/elf/elf_sections.h"
#include "dwarf/elf/elf_segments.h"

#include <gelf.h>

enum { WORD_SIZE = 8, BUILD_ID_OFFSET = sizeof(Elf64_Nhdr) + sizeof("GNU") };

struct shared_data {
    VECTOR(struct elf_slot) slots;     // by address
    VECTOR(struct elf_symbol) exports; // by name
};

struct dynamic_symbols {
    struct elf_file *file;
    Elf_Data *symbols;
    size_t strings;
};

static struct elf_section section_named(struct elf_file *file, const char *name)
{
    struct elf_section section;
    error_free(elf_file_section(file, name, &section));
    return section;
}

static struct dynamic_symbols read_exports(struct elf_file *file)
{
    struct dynamic_symbols table = { .file = file };
    for (Elf_Scn *section = NULL; (section = elf_nextscn(file->elf, section));) {
        GElf_Shdr header;
        if (gelf_getshdr(section, &header) && header.sh_type == SHT_DYNSYM)
            table = (struct dynamic_symbols){ file, elf_getdata(section, NULL), header.sh_link };
    }
    GElf_Sym symbol;
    for (int i = 0; gelf_getsym(table.symbols, i, &symbol); i++) {
        unsigned type = GELF_ST_TYPE(symbol.st_info);
        const char *name = elf_strptr(file->elf, table.strings, symbol.st_name);
        if (name && symbol.st_shndx != SHN_UNDEF && (type == STT_OBJECT || type == STT_TLS))
            vector_push(&file->shared->exports,
                        (struct elf_symbol){ name, symbol.st_value, symbol.st_size });
    }
    return table;
}

static bool find_kind(const GElf_Rela *relocation, struct elf_section got, enum elf_slot_kind *kind)
{
    switch (GELF_R_TYPE(relocation->r_info)) {
    case RELOCATION_GOT:
    case RELOCATION_RELATIVE:
        *kind = SLOT_ADDRESS;
        return relocation->r_offset - got.address < got.bytes.size;
    case RELOCATION_COPY:
        *kind = SLOT_COPY;
        return true;
    case RELOCATION_THREAD_OFFSET:
        *kind = SLOT_THREAD_OFFSET;
        return true;
    case RELOCATION_THREAD_MODULE:
        *kind = SLOT_THREAD_MODULE;
        return true;
    case RELOCATION_THREAD_DESCRIPTOR:
        *kind = SLOT_THREAD_DESCRIPTOR;
        return true;
    default:
        return false;
    }
}

static bool describe_slot(const struct dynamic_symbols *table, const GElf_Rela *relocation,
                          struct elf_slot *slot)
{
    int index = (int)GELF_R_SYM(relocation->r_info);
    if (!index) {
        const uint8_t *offset = elf_file_bytes(table->file, slot->address + WORD_SIZE, WORD_SIZE);
        slot->is_defined = true;
        slot->value = (uint64_t)relocation->r_addend;
        if (slot->kind == SLOT_THREAD_MODULE && offset)
            memcpy(&slot->value, offset, WORD_SIZE);
        return slot->kind != SLOT_COPY;
    }
    GElf_Sym symbol;
    if (!gelf_getsym(table->symbols, index, &symbol) || relocation->r_addend)
        return false;
    slot->name = elf_strptr(table->file->elf, table->strings, symbol.st_name);
    slot->is_defined = symbol.st_shndx != SHN_UNDEF && slot->kind != SLOT_COPY;
    slot->value = symbol.st_value;
    if (slot->kind == SLOT_COPY)
        slot->size = symbol.st_size;
    return slot->name && GELF_ST_TYPE(symbol.st_info) != STT_FUNC;
}

static void read_slots(const struct dynamic_symbols *table, Elf_Data *relocations)
{
    struct elf_section got = section_named(table->file, ".got");
    GElf_Rela relocation;
    for (int i = 0; gelf_getrela(relocations, i, &relocation); i++) {
        struct elf_slot slot = { .address = relocation.r_offset, .size = WORD_SIZE };
        if (find_kind(&relocation, got, &slot.kind) && describe_slot(table, &relocation, &slot))
            vector_push(&table->file->shared->slots, slot);
    }
}

static int compare_slots(const void *left, const void *right)
{
    const struct elf_slot *a = left, *b = right;
    return COMPARE(a->address, b->address);
}

static int compare_exports(const void *left, const void *right)
{
    const struct elf_symbol *a = left, *b = right;
    return strcmp(a->name, b->name);
}

static const struct shared_data *shared_data_of(struct elf_file *file)
{
    if (file->shared)
        return file->shared;
    file->shared = NEW(struct shared_data);
    struct dynamic_symbols table = read_exports(file);
    for (Elf_Scn *section = NULL; (section = elf_nextscn(file->elf, section));) {
        GElf_Shdr header;
        if (gelf_getshdr(section, &header) && header.sh_type == SHT_RELA &&
            header.sh_flags & SHF_ALLOC)
            read_slots(&table, elf_getdata(section, NULL));
    }
    vector_sort(&file->shared->slots, compare_slots);
    vector_sort(&file->shared->exports, compare_exports);
    return file->shared;
}

void shared_data_free(struct shared_data *shared)
{
    if (!shared)
        return;
    vector_free(&shared->slots);
    vector_free(&shared->exports);
    free(shared);
}

const struct elf_slot *elf_file_slots(struct elf_file *file, size_t *count)
{
    const struct shared_data *shared = shared_data_of(file);
    *count = shared->slots.count;
    return shared->slots.items;
}

static int compare_address_with_slot(const void *key, const void *item)
{
    uint64_t address = *(const uint64_t *)key;
    const struct elf_slot *slot = item;
    return address < slot->address ? -1 : address - slot->address >= slot->size;
}

const struct elf_slot *elf_file_slot_at(struct elf_file *file, uint64_t address)
{
    size_t count;
    const struct elf_slot *slots = elf_file_slots(file, &count);
    return count ? bsearch(&address, slots, count, sizeof(*slots), compare_address_with_slot)
                 : NULL;
}

const struct elf_symbol *elf_file_export(struct elf_file *file, const char *name)
{
    const struct shared_data *shared = shared_data_of(file);
    const struct elf_symbol wanted = { .name = name };
    if (!shared->exports.count)
        return NULL;
    return bsearch(&wanted, shared->exports.items, shared->exports.count, sizeof(wanted),
                   compare_exports);
}

uint64_t elf_file_thread_block_size(const struct elf_file *file)
{
    GElf_Phdr header;
    for (int i = 0; gelf_getphdr(file->elf, i, &header); i++)
        if (header.p_type == PT_TLS)
            return header.p_memsz +
                   (-(header.p_vaddr + header.p_memsz) & (MAX(header.p_align, 1) - 1));
    return 0;
}

uint64_t elf_file_build_id_address(struct elf_file *file)
{
    struct elf_section note = section_named(file, ".note.gnu.build-id");
    bool is_usable = note.address && note.bytes.size >= BUILD_ID_OFFSET + WORD_SIZE;
    return is_usable ? note.address + BUILD_ID_OFFSET : 0;
}

static bool is_for_loader(const char *name)
{
    static const char *const prefixes[] = { ".got",    ".eh_frame", ".gcc_except_table",
                                            ".interp", ".sframe",   ".debug" };
    for (size_t i = 0; i < COUNT_OF(prefixes); i++)
        if (strncmp(name, prefixes[i], strlen(prefixes[i])) == 0)
            return true;
    return false;
}

bool elf_file_next_data(const struct elf_file *file, size_t *index, struct elf_data_section *ret)
{
    GElf_Shdr header;
    Elf_Scn *section = *index ? elf_getscn(file->elf, *index) : NULL;
    while ((section = elf_nextscn(file->elf, section))) {
        if (!gelf_getshdr(section, &header) || !header.sh_size ||
            (header.sh_type != SHT_PROGBITS && header.sh_type != SHT_NOBITS) ||
            (header.sh_flags & (SHF_ALLOC | SHF_EXECINSTR | SHF_TLS)) != SHF_ALLOC ||
            is_for_loader(elf_section_name(file, header.sh_name)))
            continue;
        *index = elf_ndxscn(section);
        *ret = (struct elf_data_section){ header.sh_addr, header.sh_size,
                                          !(header.sh_flags & SHF_WRITE) };
        return true;
    }
    return false;
}
