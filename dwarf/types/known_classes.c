#include "dwarf/types/known_classes.h"

#define STRING "std::basic_string<char, std::char_traits<char>, std::allocator<char> >"

enum { STRING_SIZE = 32 };

// The strings of the interface before C++11 have the same name, and another layout.
static bool uses_new_strings(struct elf_file *file)
{
    size_t count;
    const struct elf_symbol *imports = elf_file_imports(file, &count);
    for (size_t i = 0; i < count; i++)
        if (strstr(imports[i].name, "St7__cxx1112basic_stringIc"))
            return true;
    return elf_file_symbol(file,
                           "_ZNSt7__cxx1112basic_stringIcSt11char_traitsIcESaIcEE9_M_createERmm");
}

static struct debug_type *scalar(struct reader *reader, enum debug_type_kind kind, const char *name,
                                 uint64_t size)
{
    struct debug_type *type = type_new(reader, kind, name);
    type->size = size;
    return type;
}

static void set_members(struct reader *reader, struct debug_type *type, uint64_t size,
                        const struct debug_member *members, size_t count)
{
    type->kind = DEBUG_STRUCT;
    type->size = size;
    type->members = arena_copy(&reader->arena, members, count * sizeof(*members));
    type->member_count = count;
    type->is_passed_by_reference = true;
}

static void complete_holder(struct reader *reader, struct debug_type *type)
{
    struct debug_type *text =
        type_pointer_to(reader, "char *", scalar(reader, DEBUG_CHAR, "char", 1));
    set_members(reader, type, text->size, &(struct debug_member){ "_M_p", .type = text }, 1);
}

void complete_known_class(struct reader *reader, struct debug_type *type)
{
    if (!type->full_name || strncmp(type->full_name, STRING, strlen(STRING)) != 0)
        return;
    const char *rest = type->full_name + strlen(STRING);
    if (strcmp(rest, "::_Alloc_hider") == 0) {
        complete_holder(reader, type);
    } else if (!*rest && uses_new_strings(reader->file)) {
        const struct debug_member members[] = {
            { "_M_dataplus", type_new(reader, DEBUG_OPAQUE, "_Alloc_hider"), .offset = 0 },
            { "_M_string_length", scalar(reader, DEBUG_UNSIGNED, "size_t", sizeof(uint64_t)),
              .offset = sizeof(uint64_t) },
        };
        complete_holder(reader, members->type);
        set_members(reader, type, STRING_SIZE, members, sizeof(members) / sizeof(*members));
    }
}
