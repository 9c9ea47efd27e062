// A register that holds some bytes of a result.
#pragma once

struct result_part {
    unsigned dwarf_register, size;
};
