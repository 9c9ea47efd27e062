#include "tracer/engine/syscalls/remapping.h"

#include "base/alloc.h"
#include "tracer/engine/capture/stale_blocks.h"
#include "tracer/engine/loading/modules.h"
#include "tracer/engine/memory/mapped_areas.h"
#include "tracer/engine/memory/readable.h"
#include "tracer/engine/memory/surveys.h"
#include "tracer/process/procfs.h"

#include <sys/mman.h>
#include <sys/syscall.h>

static void note_break(struct thread *thread, uint64_t result)
{
    struct space *space = thread->space;
    uint64_t before = mapped_note_break(space, result), after = PAGE_ROUNDED(result);
    if (!before) {
        modules_reload(thread);
    } else if (after != before) {
        readable_change(space, MIN(before, after), MAX(before, after) - MIN(before, after),
                        after > before);
        mapped_note_change(thread, MIN(before, after), MAX(before, after),
                           after > before ? REMAPPED_ANEW : REMAPPED_AWAY);
        survey_update(space);
    }
}

static bool may_be_device(const struct thread *thread, int fd)
{
    AUTO_BUFFER struct buffer path = { 0 };
    struct mapping mapping = { .name = proc_descriptor(thread->task.tid, fd, &path) };
    return mapping.name[0] != '/' || mapping_is_device(&mapping);
}

// The calls of an allocator and of the loader are frequent and simple. After any other, the
// mappings are read again.
static void note_pages(struct thread *thread, uint64_t start)
{
    struct space *space = thread->space;
    long number = thread->syscall.number;
    const uint64_t *arguments = thread->syscall.arguments;
    uint64_t end = start + PAGE_ROUNDED(arguments[1]);
    uint64_t protection = number == SYS_munmap ? PROT_NONE : arguments[2];
    bool maps_file = number == SYS_mmap && !(arguments[3] & MAP_ANONYMOUS);
    bool is_device = number == SYS_mmap ? maps_file && may_be_device(thread, (int)arguments[4])
                                        : readable_overlaps_device(space, start, end);
    bool hits_module = modules_overlap(space, start, end);
    if (is_device || (hits_module && number != SYS_munmap) ||
        (protection & PROT_EXEC && !maps_file))
        modules_reload(thread);
    else
        readable_change(space, start, end - start, protection & (PROT_READ | PROT_WRITE));
    if (hits_module && number == SYS_munmap)
        modules_note_munmap(thread, start, end);
    else if (maps_file && protection & PROT_EXEC && !is_device)
        modules_note_mmap(thread, start);
}

static void note_mappings(struct thread *thread, uint64_t result)
{
    long number = thread->syscall.number;
    if (number == SYS_brk) {
        note_break(thread, result);
    } else if (number == SYS_mmap || number == SYS_munmap || number == SYS_mprotect) {
        note_pages(thread, number == SYS_mmap ? result : thread->syscall.arguments[0]);
    } else if (number == SYS_mremap || number == SYS_shmat || number == SYS_shmdt ||
               number == SYS_pkey_mprotect) {
        modules_reload(thread);
    }
}

static uint64_t mapping_end(const struct thread *thread, uint64_t start)
{
    AUTO_MAPPINGS struct mappings mappings = { 0 };
    mappings_read(thread->task.tid, &mappings);
    const struct mapping *mapping = mappings_at(&mappings, start);
    return mapping ? mapping->end : start;
}

// Before the mappings are noted, while the old break is still known.
static void forget_replaced_blocks(struct thread *thread, uint64_t result)
{
    long number = thread->syscall.number;
    const uint64_t *arguments = thread->syscall.arguments;
    if (number == SYS_brk && thread->space->mapped.program_break)
        stale_blocks_forget(thread, thread->space->mapped.program_break, result);
    else if (number == SYS_mmap || number == SYS_mremap)
        stale_blocks_forget(thread, result,
                            result + PAGE_ROUNDED(arguments[number == SYS_mmap ? 1 : 2]));
    else if (number == SYS_shmat) // its arguments do not give the size
        stale_blocks_forget(thread, result, mapping_end(thread, result));
}

static void survey_mappings(struct thread *thread, uint64_t result)
{
    long number = thread->syscall.number;
    const uint64_t *arguments = thread->syscall.arguments;
    if (number == SYS_munmap || number == SYS_mremap)
        mapped_note_change(thread, arguments[0], arguments[0] + PAGE_ROUNDED(arguments[1]),
                           REMAPPED_AWAY);
    if (number == SYS_mmap)
        mapped_note_mmap(thread, result, result + PAGE_ROUNDED(arguments[1]), arguments[3]);
    else if (number == SYS_mremap)
        mapped_note_change(thread, result, result + PAGE_ROUNDED(arguments[2]), REMAPPED_ANEW);
    else if (number == SYS_shmat)
        mapped_note_change(thread, result, mapping_end(thread, result), REMAPPED_ANEW);
}

void remapping_at_syscall_exit(struct thread *thread, uint64_t result)
{
    forget_replaced_blocks(thread, result);
    survey_mappings(thread, result);
    note_mappings(thread, result);
}
