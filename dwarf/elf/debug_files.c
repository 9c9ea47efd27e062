#include "dwarf/elf/debug_files.h"

#include "base/alloc.h"
#include "base/buffer.h"
#include "base/guard.h"
#include "base/path.h"
#include "dwarf/elf/elf_private.h"
#include "dwarf/elf/elf_sections.h"

#include <elf.h>
#include <unistd.h>
#include <zlib.h>

static const char system_folder[] = "/usr/lib/debug";

// Tries one place after another, and keeps the first file that is the wanted one.
struct file_lookup {
    const struct debug_search *search;
    struct bytes (*identity_of)(struct elf_file *); // NULL to compare `crc` instead
    struct bytes identity;
    uint32_t crc;
    struct elf_file *found;
    char *mismatch; // the first that exists and is not the one
};

static struct byte_reader contents_of(struct elf_file *file, const char *name)
{
    struct elf_section section;
    error_free(elf_file_section(file, name, &section));
    return bytes_from(section.bytes, 0);
}

static struct bytes build_id_of(struct elf_file *file)
{
    struct byte_reader note = contents_of(file, ".note.gnu.build-id");
    uint64_t name_size = read_unsigned(&note, 4), size = read_unsigned(&note, 4);
    read_bytes(&note, 4 + ((name_size + 3) & ~(uint64_t)3));
    return read_bytes(&note, size);
}

// .debug_sup is DWARF 5's form of .gnu_debugaltlink. Both ends of the link have it.
static struct bytes read_supplement(struct elf_file *file, const char **name)
{
    struct byte_reader in = contents_of(file, ".debug_sup");
    read_bytes(&in, 3); // the version, and which end this is
    *name = read_string(&in);
    return read_bytes(&in, read_uleb(&in));
}

static struct bytes supplement_checksum_of(struct elf_file *file)
{
    const char *name;
    return read_supplement(file, &name);
}

static bool is_wanted(const struct file_lookup *lookup, struct elf_file *file)
{
    if (!lookup->identity_of)
        return crc32_z(0, file->image.data, file->image.size) == lookup->crc;
    struct bytes actual = lookup->identity_of(file);
    return actual.size && actual.size == lookup->identity.size &&
           memcmp(actual.data, lookup->identity.data, actual.size) == 0;
}

static void try_path(struct file_lookup *lookup, const char *first, const char *second,
                     const char *name)
{
    AUTO_FREE char *path = alloc_format("%s%s/%s", first, second, name);
    if (lookup->found || access(path, F_OK) != 0)
        return;
    struct elf_file *file = elf_companion_open(path);
    if (file && is_wanted(lookup, file)) {
        lookup->found = file;
        return;
    }
    // A link may name the program itself. That file has no DWARF, so it is not reported as a
    // mismatch.
    if (!lookup->mismatch && (!file || elf_file_has_section(file, ".debug_info")))
        lookup->mismatch = alloc_string(path);
    elf_file_close(file);
}

static void try_folders(struct file_lookup *lookup, const char *inside, const char *name)
{
    for (size_t i = 0; i < lookup->search->folder_count; i++)
        try_path(lookup, lookup->search->folders[i], inside, name);
    try_path(lookup, system_folder, inside, name);
}

static void try_identity(struct file_lookup *lookup)
{
    if (lookup->identity.size < 2)
        return;
    AUTO_BUFFER struct buffer name = { 0 };
    for (size_t i = 0; i < lookup->identity.size; i++)
        buffer_format(&name, "%s%02x", i == 1 ? "/" : "", lookup->identity.data[i]);
    buffer_add_string(&name, ".debug");
    try_folders(lookup, "/.build-id", buffer_string(&name));
}

char *real_folder_of(const char *path)
{
    AUTO_FREE char *real = realpath(path, NULL);
    const char *whole = real ? real : path, *name = path_file_name(whole);
    return name == whole ? alloc_string(".") : alloc_format("%.*s", (int)(name - whole - 1), whole);
}

// Returns the name in the link, or NULL.
static const char *try_link(struct file_lookup *lookup, struct elf_file *file)
{
    struct byte_reader link = contents_of(file, ".gnu_debuglink");
    const char *name = read_string(&link);
    if (!name)
        return NULL;
    read_bytes(&link, 3 - strlen(name) % 4);
    lookup->identity_of = NULL;
    lookup->crc = (uint32_t)read_unsigned(&link, 4);
    AUTO_FREE char *folder = real_folder_of(file->name);
    try_path(lookup, folder, "", name);
    try_path(lookup, folder, "/.debug", name);
    try_folders(lookup, folder, name);
    try_folders(lookup, "", name);
    return name;
}

// `name` is that of the file which should have been found, or NULL if none had to be.
static struct error *end_lookup(struct file_lookup *lookup, const struct elf_file *file,
                                const char *name)
{
    AUTO_FREE char *mismatch = lookup->mismatch;
    if (lookup->found)
        return NULL;
    if (mismatch)
        return error_new("the debug file %s is damaged or from another build than %s; replace it, "
                         "or name the folder of the right one with --debug-dir",
                         mismatch, file->name);
    if (name)
        return error_new("the debug information of %s needs %s, which was not found; name its "
                         "folder with --debug-dir",
                         file->name, name);
    return NULL;
}

struct error *elf_file_find_debug_file(struct elf_file *file, const struct debug_search *search,
                                       bool is_expected)
{
    if (elf_file_has_section(file, ".debug_info"))
        return NULL;
    struct file_lookup lookup = { search, build_id_of, .identity = build_id_of(file) };
    try_identity(&lookup);
    const char *name = try_link(&lookup, file);
    file->debug_file = lookup.found;
    return end_lookup(&lookup, file, is_expected ? name : NULL);
}

struct error *open_dwz_file(struct elf_file *file, const struct debug_search *search,
                            struct elf_file **ret)
{
    struct elf_file *holder = file->debug_file ? file->debug_file : file;
    struct byte_reader link = contents_of(holder, ".gnu_debugaltlink");
    const char *name = read_string(&link);
    struct file_lookup lookup = { search, build_id_of, .identity = read_bytes(&link, link.left) };
    if (!name) {
        lookup.identity_of = supplement_checksum_of;
        lookup.identity = read_supplement(holder, &name);
    }
    *ret = NULL;
    // strip leaves the link behind, as in most of a distribution's programs.
    if (!name || !elf_file_has_section(holder, ".debug_info"))
        return NULL;
    AUTO_FREE char *folder = real_folder_of(holder->name);
    if (path_is_under(name, system_folder) && name[strlen(system_folder)])
        try_folders(&lookup, "", name + strlen(system_folder) + 1);
    try_path(&lookup, *name == '/' ? "" : folder, "", name + (*name == '/'));
    try_identity(&lookup);
    try_path(&lookup, folder, "", path_file_name(name));
    try_folders(&lookup, "", path_file_name(name));
    *ret = lookup.found;
    return end_lookup(&lookup, file, name);
}
