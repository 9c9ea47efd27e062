#include "tracer/process/mappings.h"

#include "base/alloc.h"
#include "base/path.h"
#include "tracer/process/procfs.h"

void mappings_read(pid_t tid, struct mappings *mappings)
{
    mappings->text.size = 0;
    proc_file(tid, "maps", &mappings->text);
    mappings_parse(mappings);
}

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

static char *next_field(char *at)
{
    at += strcspn(at, " ");
    return at + strspn(at, " ");
}

// The kernel spells a line break in a name as \012.
static void unescape(char *name)
{
    while ((name = strstr(name, "\\012"))) {
        *name++ = '\n';
        memmove(name, name + 3, strlen(name + 3) + 1);
    }
}

void mappings_parse(struct mappings *mappings)
{
    mappings->list.count = 0;
    char *rest = buffer_string(&mappings->text);
    for (char *line; (line = strsep(&rest, "\n"));) {
        char *permissions = next_field(line), *offset = next_field(permissions), *dash;
        if (starts_with(line, "VmFlags:") && mappings->list.count)
            mappings->list.items[mappings->list.count - 1].has_fault_handler =
                strstr(line, " um") || strstr(line, " ui");
        if (offset - permissions < 5 || line[strcspn(line, "-:")] == ':')
            continue;
        char *inode = next_field(next_field(offset)), *name = next_field(inode);
        unescape(name);
        struct mapping mapping = { .start = strtoull(line, &dash, 16),
                                   .offset = strtoull(offset, NULL, 16),
                                   .inode = strtoull(inode, NULL, 10),
                                   .readable = permissions[0] == 'r',
                                   .executable = permissions[2] == 'x',
                                   .shared = permissions[3] == 's',
                                   .name = name };
        mapping.end = strtoull(dash + 1, NULL, 16);
        vector_push(&mappings->list, mapping);
    }
}

void mappings_free(struct mappings *mappings)
{
    vector_free(&mappings->list);
    buffer_free(&mappings->text);
}

const struct mapping *mappings_at(const struct mappings *mappings, uint64_t address)
{
    vector_each(mapping, &mappings->list)
        if (address >= mapping->start && address < mapping->end)
            return mapping;
    return NULL;
}

bool mapping_is_device(const struct mapping *mapping)
{
    const char *name = mapping->name;
    if (path_is_under(name, "/dev"))
        return !path_is_under(name, "/dev/shm") && !starts_with(name, "/dev/zero") &&
               !path_is_under(name, "/dev/hugepages");
    return path_is_under(name, "/sys") || path_is_under(name, "/proc") ||
           starts_with(name, "[vvar") || starts_with(name, "[vsyscall") ||
           starts_with(name, "anon_inode:");
}

uint64_t mappings_find_gap(const struct mappings *mappings, uint64_t low, uint64_t high,
                           uint64_t size)
{
    size = PAGE_ROUNDED(size);
    uint64_t end = high / PAGE_BYTES * PAGE_BYTES;
    for (size_t i = mappings->list.count; i > 0 && end >= low + size; i--) {
        const struct mapping *mapping = &mappings->list.items[i - 1];
        if (mapping->end + PAGE_BYTES <= end - size)
            break;
        end = MIN(end, mapping->start - MIN(mapping->start, PAGE_BYTES));
    }
    return end >= low + size ? end - size : 0;
}
