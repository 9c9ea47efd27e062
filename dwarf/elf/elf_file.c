#include "dwarf/elf/elf_file.h"

#include "abi/elf.h"
#include "base/alloc.h"
#include "base/guard.h"
#include "dwarf/elf/elf_data.h"
#include "dwarf/elf/elf_private.h"

#include <errno.h>
#include <fcntl.h>
#include <gelf.h>
#include <sys/mman.h>
#include <sys/stat.h>

static const char *processor_name(unsigned machine)
{
    static const struct {
        unsigned machine;
        const char *name;
    } processors[] = {
        { EM_AARCH64, "AArch64" }, { EM_ARM, "ARM" },       { EM_RISCV, "RISC-V" },
        { EM_PPC, "PowerPC" },     { EM_PPC64, "PowerPC" }, { EM_S390, "IBM Z" },
        { EM_MIPS, "MIPS" },       { EM_SPARCV9, "SPARC" }, { EM_AVR, "AVR" },
    };
    for (size_t i = 0; i < COUNT_OF(processors); i++)
        if (processors[i].machine == machine)
            return processors[i].name;
    return NULL;
}

static struct error *wrong_processor(const char *name, unsigned machine)
{
    const char *processor = processor_name(machine);
    if (processor)
        return error_new("%s was built for another processor (%s), not for " CPU_NAME, name,
                         processor);
    return error_new("%s was built for another processor (ELF machine %u), not for " CPU_NAME, name,
                     machine);
}

static struct error *check_header(const struct elf_file *file)
{
    GElf_Ehdr header;
    if (elf_kind(file->elf) != ELF_K_ELF || !gelf_getehdr(file->elf, &header))
        return error_new("%s is not an ELF file", file->name);
    if (header.e_machine != ELF_MACHINE && header.e_machine != ELF_MACHINE_32)
        return wrong_processor(file->name, header.e_machine);
    if (header.e_type == ET_REL)
        return error_new("%s is an object file that is not yet linked", file->name);
    if (header.e_type == ET_CORE)
        return error_new("%s is a core dump, not a program", file->name);
    if (header.e_ident[EI_CLASS] != ELFCLASS64 || header.e_machine == ELF_MACHINE_32)
        return error_new("%s is a 32-bit program; ctrace records only " CPU_NAME
                         " ones, so build it without -m32",
                         file->name);
    if ((header.e_type != ET_EXEC && header.e_type != ET_DYN) ||
        header.e_ident[EI_DATA] != ELFDATA2LSB)
        return error_new("%s is neither a program nor a shared library", file->name);
    return NULL;
}

static struct error *map_file(struct elf_file *file, const char *path, bool must_be_linked)
{
    // Without O_NONBLOCK, opening a named pipe would wait for a writer.
    AUTO_CLOSE int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    struct stat status;
    if (fd < 0 || fstat(fd, &status) != 0)
        return error_os(errno, "cannot open %s", file->name);
    if (S_ISDIR(status.st_mode))
        return error_os(EISDIR, "cannot read %s", file->name);
    if (!S_ISREG(status.st_mode))
        return error_new("%s is not an ELF file", file->name);

    elf_version(EV_CURRENT);
    // Private, because inflating a section rewrites its header.
    file->elf = elf_begin(fd, ELF_C_READ_MMAP_PRIVATE, NULL);
    if (!file->elf)
        return error_new("%s is a damaged ELF file: %s", file->name, elf_errmsg(-1));
    struct error *error = must_be_linked ? check_header(file) : NULL;
    if (error)
        return error;
    // The file is mapped a second time, since libelf rewrites headers in its own mapping, and those
    // may lie in a segment with code.
    void *image = mmap(NULL, (size_t)status.st_size, PROT_READ, MAP_PRIVATE, fd, 0);
    if (image == MAP_FAILED)
        return error_os(errno, "cannot read %s", file->name);
    file->image = (struct bytes){ image, (size_t)status.st_size };
    if (elf_cntl(file->elf, ELF_C_FDDONE) != 0)
        return error_new("cannot read %s: %s", file->name, elf_errmsg(-1));
    return NULL;
}

static struct error *read_segments(struct elf_file *file)
{
    GElf_Phdr header;
    for (int i = 0; gelf_getphdr(file->elf, i, &header); i++) {
        if (header.p_type == PT_GNU_EH_FRAME)
            file->frame_header = header.p_vaddr;
        if (header.p_type != PT_LOAD)
            continue;
        struct elf_segment segment = {
            .address = header.p_vaddr,
            .offset = header.p_offset,
            .file_size = header.p_filesz,
            .memory_size = header.p_memsz,
            .executable = (header.p_flags & PF_X) != 0,
        };
        vector_push(&file->segments, segment);
    }
    if (!file->segments.count)
        return error_new("%s is a damaged ELF file: it has nothing to load", file->name);
    return NULL;
}

static void find_code(struct elf_file *file)
{
    for (Elf_Scn *section = NULL; (section = elf_nextscn(file->elf, section));) {
        GElf_Shdr header;
        if (gelf_getshdr(section, &header) && header.sh_flags & SHF_EXECINSTR)
            vector_push(&file->code, (struct code_section){ header.sh_addr, header.sh_size });
    }
}

struct error *elf_file_open(const char *path, const char *name, struct elf_file **ret)
{
    struct elf_file *file = NEW(struct elf_file);
    file->name = alloc_string(name);
    struct error *error = map_file(file, path, true);
    if (!error)
        error = read_segments(file);
    if (error) {
        elf_file_close(file);
        return error;
    }
    find_code(file);
    *ret = file;
    return NULL;
}

struct elf_file *elf_companion_open(const char *path)
{
    struct elf_file *file = NEW(struct elf_file);
    file->name = alloc_string(path);
    struct error *error = map_file(file, path, false);
    if (!error && gelf_getclass(file->elf) == ELFCLASS64)
        return file;
    error_free(error);
    elf_file_close(file);
    return NULL;
}

void elf_file_close(struct elf_file *file)
{
    if (!file)
        return;
    elf_file_close(file->debug_file);
    map_each(entry, &file->inflated)
        free(entry->value);
    map_free(&file->inflated);
    symbol_tables_free(file->symbols);
    shared_data_free(file->shared);
    vector_free(&file->segments);
    vector_free(&file->code);
    elf_end(file->elf);
    if (file->image.data)
        munmap((void *)file->image.data, file->image.size);
    free(file->name);
    free(file);
}
