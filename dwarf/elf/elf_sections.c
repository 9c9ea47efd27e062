#include "dwarf/elf/elf_sections.h"

#include "base/alloc.h"
#include "dwarf/elf/elf_private.h"

#include <gelf.h>
#include <zstd.h>

enum { COMPRESSED_WITH_ZSTD = 2 }; // newer than some elf.h and libelf

// Older tools mark a compressed .debug_x by calling it .zdebug_x.
static bool is_gnu_compressed_name(const char *actual, const char *wanted)
{
    return strncmp(actual, ".z", 2) == 0 && strcmp(actual + 2, wanted + 1) == 0;
}

const char *elf_section_name(const struct elf_file *file, uint32_t offset)
{
    size_t names;
    const char *name =
        elf_getshdrstrndx(file->elf, &names) == 0 ? elf_strptr(file->elf, names, offset) : NULL;
    return name ? name : "";
}

static Elf_Scn *next_named(const struct elf_file *file, const char *name, size_t after,
                           GElf_Shdr *header)
{
    Elf_Scn *section = after ? elf_getscn(file->elf, after) : NULL;
    while ((section = elf_nextscn(file->elf, section))) {
        if (!gelf_getshdr(section, header) || header->sh_type == SHT_NOBITS || !header->sh_size)
            continue;
        const char *actual = elf_section_name(file, header->sh_name);
        if (strcmp(actual, name) == 0 || is_gnu_compressed_name(actual, name))
            break;
    }
    return section;
}

// These return why they failed, or NULL.
static const char *inflate_zstd(struct elf_file *file, const GElf_Shdr *header, uint64_t size,
                                struct bytes *ret)
{
    void *inflated = map_get(&file->inflated, header->sh_offset);
    if (!inflated) {
        struct byte_reader image = bytes_from(file->image, header->sh_offset);
        struct byte_reader in = read_slice(&image, header->sh_size);
        read_bytes(&in, sizeof(Elf64_Chdr));
        inflated = malloc(MAX(size, 1)); // The size may lie, so failing must not be fatal.
        if (!inflated || ZSTD_decompress(inflated, size, in.next, in.left) != size) {
            free(inflated);
            return "its compressed data is damaged";
        }
        map_put(&file->inflated, header->sh_offset, inflated);
    }
    *ret = (struct bytes){ inflated, size };
    return NULL;
}

static const char *read_contents(struct elf_file *file, Elf_Scn *section, const GElf_Shdr *header,
                                 struct bytes *ret)
{
    GElf_Chdr compression;
    if (header->sh_flags & SHF_COMPRESSED) {
        if (gelf_getchdr(section, &compression) && compression.ch_type == COMPRESSED_WITH_ZSTD)
            return inflate_zstd(file, header, compression.ch_size, ret);
        if (elf_compress(section, 0, 0) < 0)
            return elf_errmsg(-1);
    }
    Elf_Data *data = elf_getdata(section, NULL);
    if (data && strncmp(elf_section_name(file, header->sh_name), ".z", 2) == 0 &&
        data->d_size >= 4 && memcmp(data->d_buf, "ZLIB", 4) == 0)
        data = elf_compress_gnu(section, 0, 0) < 0 ? NULL : elf_getdata(section, NULL);
    if (!data)
        return elf_errmsg(-1);
    *ret = (struct bytes){ data->d_buf, data->d_size };
    return NULL;
}

struct error *elf_file_next_section(struct elf_file *file, struct elf_section *section)
{
    GElf_Shdr header;
    Elf_Scn *next = next_named(file, section->name, section->index, &header);
    *section = (struct elf_section){ .name = section->name };
    if (!next)
        return NULL;
    const char *failure = read_contents(file, next, &header, &section->bytes);
    if (failure)
        return error_new("cannot read section %s of %s: %s", section->name, file->name, failure);
    section->address = header.sh_addr;
    section->index = elf_ndxscn(next);
    return NULL;
}

struct error *elf_file_section(struct elf_file *file, const char *name, struct elf_section *ret)
{
    if (file->debug_file && strncmp(name, ".debug_", strlen(".debug_")) == 0 &&
        elf_file_has_section(file->debug_file, name))
        file = file->debug_file;
    *ret = (struct elf_section){ .name = name };
    return elf_file_next_section(file, ret);
}

bool elf_file_has_section(const struct elf_file *file, const char *name)
{
    GElf_Shdr header;
    return next_named(file, name, 0, &header);
}
