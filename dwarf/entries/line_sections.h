// The sections that a line table is decoded from.
#pragma once

#include "dwarf/elf/byte_reader.h"

struct line_sections {
    struct bytes lines, strings, line_strings; // .debug_line, .debug_str, .debug_line_str
};
