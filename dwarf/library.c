#include "dwarf/library.h"

#include <elf.h>

// NOLINTBEGIN(readability-non-const-parameter): libdwarf fixes these signatures.
static int describe_section(void *object, compat_section_index index, compat_section *ret,
                            int *error __attribute__((unused)))
{
    const struct library *library = object;
    if (index >= library->sections.count)
        return DW_DLV_NO_ENTRY;
    const struct elf_section *section = &library->sections.items[index];
    *ret = (compat_section){
        .COMPAT_SECTION(name) = section->name,
        .COMPAT_SECTION(type) = index ? SHT_PROGBITS : SHT_NULL,
        .COMPAT_SECTION(addr) = section->address,
        .COMPAT_SECTION(size) = section->bytes.size,
    };
    return DW_DLV_OK;
}

static int load_section(void *object, compat_section_index index, Dwarf_Small **ret,
                        int *error __attribute__((unused)))
{
    const struct library *library = object;
    if (index == 0 || index >= library->sections.count)
        return DW_DLV_NO_ENTRY;
    *ret = (Dwarf_Small *)library->sections.items[index].bytes.data;
    return DW_DLV_OK;
}
// NOLINTEND(readability-non-const-parameter)

static compat_byte_order byte_order(void *object __attribute__((unused)))
{
    return COMPAT_LITTLE_ENDIAN;
}

static Dwarf_Small word_size(void *object __attribute__((unused)))
{
    return sizeof(uint64_t);
}

static Dwarf_Unsigned section_count(void *object)
{
    return ((const struct library *)object)->sections.count;
}

#if COMPAT_HAS_FILE_SIZE
// Only a bound for sanity checks, which the true size would fail once sections are inflated.
static Dwarf_Unsigned file_size(void *object __attribute__((unused)))
{
    return INT64_MAX;
}
#endif

static const compat_methods methods = {
    .COMPAT_METHOD(get_section_info) = describe_section,
    .COMPAT_METHOD(get_byte_order) = byte_order,
    .COMPAT_METHOD(get_length_size) = word_size,
    .COMPAT_METHOD(get_pointer_size) = word_size,
    .COMPAT_METHOD(get_section_count) = section_count,
    .COMPAT_METHOD(load_section) = load_section,
#if COMPAT_HAS_FILE_SIZE
    .COMPAT_METHOD(get_filesize) = file_size,
#endif
};

struct error *library_open(struct library *library, struct elf_file *file, const char *const *names)
{
    vector_push(&library->sections, (struct elf_section){ .name = "" }); // as in ELF, 0 is none
    for (; *names; names++) {
        struct elf_section section;
        struct error *error = elf_file_section(file, *names, &section);
        if (error)
            return error;
        if (section.bytes.size)
            vector_push(&library->sections, section);
    }
    if (library->sections.count == 1)
        return NULL;
    library->object = (compat_object){ library, &methods };
    int status = dwarf_object_init_b(&library->object, NULL, NULL, DW_GROUPNUMBER_ANY,
                                     &library->debug, &library->error);
    if (status != DW_DLV_OK)
        library->debug = NULL;
    return status == DW_DLV_ERROR ? library_failure(library, file) : NULL;
}

void library_close(struct library *library)
{
    if (library->debug)
        compat_finish(library->debug, &library->error);
    vector_free(&library->sections);
    library->debug = NULL;
}

bool library_ok(struct library *library, int status)
{
    if (status == DW_DLV_ERROR && library->error)
        dwarf_dealloc(library->debug, library->error, DW_DLA_ERROR);
    library->error = NULL;
    return status == DW_DLV_OK;
}

struct error *library_failure(struct library *library, const struct elf_file *file)
{
    struct error *error = error_new("the debug information of %s is damaged: %s", file->name,
                                    dwarf_errmsg(library->error));
    library_ok(library, DW_DLV_ERROR);
    return error;
}
