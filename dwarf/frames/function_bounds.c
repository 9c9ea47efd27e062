#include "dwarf/frames/function_bounds.h"

#include "dwarf/elf/elf_private.h"
#include "dwarf/frames/frame_header.h"

static bool is_executable(const struct elf_file *file, struct address_range range)
{
    vector_each(segment, &file->segments)
        if (segment->executable && range.start >= segment->address &&
            range.end - segment->address <= segment->file_size)
            return true;
    return false;
}

bool bounds_are_unwound(struct elf_file *file, struct address_range range)
{
    struct frame_record record;
    return is_executable(file, range) && frame_header_find(file, range.start, &record) &&
           record.start == range.start && record.end == range.end;
}

// The cheapest check comes first, as this runs for every function when a file is opened.
bool bounds_are_confirmed(struct elf_file *file, struct call_frames *frames,
                          struct address_range range)
{
    if (bounds_are_unwound(file, range))
        return true;
    if (!is_executable(file, range))
        return false;
    const struct elf_symbol *symbol = elf_file_function_at(file, range.start);
    if (symbol && symbol->address == range.start && symbol->size == range.end - range.start)
        return true;
    struct address_range described = call_frames_bounds(frames, range.start);
    return described.start == range.start && described.end == range.end;
}

const struct elf_symbol *confirmed_function_symbol(struct elf_file *file,
                                                   struct call_frames *frames, const char *name)
{
    const struct elf_symbol *symbol = elf_file_symbol(file, name);
    if (!symbol || !symbol->address)
        return NULL;
    struct address_range described = call_frames_bounds(frames, symbol->address);
    return described.start == symbol->address && symbol->size <= described.end - described.start
               ? symbol
               : NULL;
}
