#include "dwarf/functions/coroutine.h"

#include "base/alloc.h"
#include "dwarf/types/type_reader.h"

#include <fnmatch.h>
#include <string.h>

static bool is_of_state(const char *name)
{
    return strncmp(name, "_Coro_", strlen("_Coro_")) == 0 || strcmp(name, "__coro_frame") == 0 ||
           strcmp(name, "__promise") == 0;
}

bool die_is_coroutine(const struct die *function)
{
    if (!function->unit->is_cpp)
        return false;
    die_each_child(child, function)
    {
        const char *name = child.tag == DW_TAG_variable ? die_name(&child) : NULL;
        if (name && is_of_state(name))
            return true;
    }
    return false;
}

bool coroutine_made_up(const struct die *variable, const char *name)
{
    static const char *const awaiters[] = { "Is", "Fs", "Yd[0-9]*", "Aw[0-9]*",
                                            "T[0-9][0-9][0-9]" };
    if (variable->tag == DW_TAG_formal_parameter)
        return variable->unit->is_from_gcc && strcmp(name, "frame_ptr") == 0;
    for (size_t i = 0; i < COUNT_OF(awaiters); i++)
        if (fnmatch(awaiters[i], name, 0) == 0)
            return die_inherited(variable, DW_AT_artificial).number;
    return is_of_state(name);
}

void coroutine_correct_result(const struct die *function, struct function_body *body)
{
    struct reader *reader = function->unit->reader;
    if (!function->unit->is_cpp || body->is_from_gcc || !body->scope.range_count)
        return;
    // An optimiser may leave a part none of the variables, so the symbol is asked first.
    const struct elf_symbol *symbol = elf_file_function_at(reader->file, body->scope.ranges->start);
    if (symbol && (strstr(symbol->name, ".resume") || strstr(symbol->name, ".destroy") ||
                   strstr(symbol->name, ".cleanup")))
        body->result = type_void(reader);
    else if (!symbol && die_is_coroutine(function))
        body->convention = CONVENTION_OTHER;
}
