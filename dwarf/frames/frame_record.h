// One record of .eh_frame or .debug_frame, from bytes that need not be trusted. libdwarf and
// libunwind crash or hang on damaged ones, so they are given only those that pass here.
#pragma once
#include "dwarf/elf/byte_reader.h"

struct frame_section {
    struct bytes bytes;
    uint64_t address;
    bool is_runtime; // .eh_frame
};

struct frame_record {
    uint64_t size;
    uint64_t start, end;                  // of the code that it describes; 0 unless it is an FDE
    struct bytes common_rules, own_rules; // the instructions of its CIE, and its own
};

// False if the record's fields are damaged, or those of its CIE.
bool frame_record_read(const struct frame_section *section, uint64_t offset,
                       struct frame_record *ret);

// Whether the instructions are whole, and do only what compilers have them do.
bool frame_record_has_sound_rules(const struct frame_record *record);

// The size of the records before the first that cannot be read.
uint64_t frame_section_sound_size(const struct frame_section *section);
