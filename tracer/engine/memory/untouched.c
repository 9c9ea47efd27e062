#include "tracer/engine/memory/untouched.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "tracer/engine/core/mode.h"
#include "tracer/plan/module.h"
#include "tracer/process/procfs.h"

#include <fcntl.h>
#include <linux/userfaultfd.h>
#include <sys/ioctl.h>

// In an entry of /proc/PID/pagemap.
#define IS_PRESENT_OR_SWAPPED (3ULL << 62)

struct pagemap {
    int fd;
    bool has_mappings;
    struct mappings mappings;
};

void untouched_spare(struct space *space)
{
    space->untouched.is_spared = true;
    mode_give_up_probe(space, "the program can tell which of its pages have been read");
}

// The pages in question are often mapped before the first call that shows it to be such a program.
void untouched_look_at_module(struct space *space, const struct module_plan *plan)
{
    const uint32_t request = UFFDIO_REGISTER;
    const uint8_t *code = module_bytes(plan, plan->start, plan->end - plan->start);
    if (module_imports(plan, "mincore") ||
        (code && module_uses(plan, "ioctl") &&
         memmem(code, plan->end - plan->start, &request, sizeof(request))))
        untouched_spare(space);
}

static struct pagemap *pagemap_of(struct space *space)
{
    if (!space->untouched.pagemap) {
        AUTO_FREE char *path = alloc_format("/proc/%d/pagemap", space_owner(space)->task.tid);
        space->untouched.pagemap = NEW(struct pagemap);
        space->untouched.pagemap->fd = open(path, O_RDONLY | O_CLOEXEC);
    }
    return space->untouched.pagemap;
}

enum page_state untouched_state(struct space *space, uint64_t address)
{
    struct pagemap *pagemap = pagemap_of(space);
    uint64_t entry;
    off_t place = (off_t)(address / PAGE_BYTES * sizeof(entry));
    if (pread(pagemap->fd, &entry, sizeof(entry), place) != sizeof(entry) ||
        entry & IS_PRESENT_OR_SWAPPED)
        return PAGE_READABLE;
    if (!pagemap->has_mappings) {
        pagemap->mappings.text.size = 0;
        proc_file(space_owner(space)->task.tid, "smaps", &pagemap->mappings.text);
        mappings_parse(&pagemap->mappings);
        pagemap->has_mappings = true;
    }
    const struct mapping *mapping = mappings_at(&pagemap->mappings, address);
    if (mapping && (mapping->has_fault_handler || mapping->shared))
        return PAGE_UNKNOWN;
    return mapping && !mapping->inode && mapping->readable ? PAGE_ZEROS : PAGE_READABLE;
}

void untouched_forget_mappings(struct space *space)
{
    if (space->untouched.pagemap)
        space->untouched.pagemap->has_mappings = false;
}

void untouched_close(struct space *space)
{
    if (!space->untouched.pagemap)
        return;
    guard_close(&space->untouched.pagemap->fd);
    mappings_free(&space->untouched.pagemap->mappings);
    free(space->untouched.pagemap);
}

struct untouched_pages untouched_clone(const struct untouched_pages *parent)
{
    return (struct untouched_pages){ .is_spared = parent->is_spared };
}
