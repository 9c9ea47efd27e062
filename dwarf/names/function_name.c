#include "dwarf/names/function_name.h"

#include "base/alloc.h"
#include "base/code_name.h"
#include "dwarf/names/demangle.h"
#include "dwarf/names/local_class.h"
#include "dwarf/names/qualified_name.h"
#include "dwarf/names/rust_name.h"

#include <fnmatch.h>

enum { DEEPEST_NESTING = 16, LONGEST_ARGUMENTS = 60 };

static void add_name(const struct die *die, uint64_t entry, unsigned depth, struct buffer *out);

bool name_is_static_initialiser(const char *name)
{
    static const char *const globs[] = { "__static_initialization_and_destruction_*",
                                         "__cxx_global_var_init*", "_GLOBAL__sub_I[_.]*",
                                         "__tls_init" };
    for (size_t i = 0; name[0] == '_' && i < COUNT_OF(globs); i++)
        if (fnmatch(globs[i], name, 0) == 0)
            return true;
    return false;
}

static const struct local_member *find_local_member(const struct die *die, unsigned depth)
{
    struct die ancestor = die_follow(die_ancestor(die));
    if (ancestor.handle && depth < DEEPEST_NESTING)
        return find_local_member(&ancestor, depth + 1);
    return local_member_of(die);
}

static void add_local_name(const struct die *die, const struct local_member *member,
                           const char *name, unsigned depth, struct buffer *out)
{
    struct die outer = die_open(die->unit->reader, member->function);
    if (outer.handle && depth < DEEPEST_NESTING) {
        add_name(&outer, 0, depth + 1, out);
        buffer_add_string(out, "::");
    } else {
        add_plain_cpp_name(die_scope_name(die), out);
    }
    if (member->class_name)
        buffer_format(out, "%s::", member->class_name);
    else
        buffer_format(out, "{lambda#%u}", member->lambda_number);
    if (!member->class_name && strncmp(name, "operator()", strlen("operator()")) == 0)
        name += strlen("operator()");
    else if (!member->class_name)
        buffer_add_string(out, "::");
    add_plain_cpp_name(name, out);
}

static void add_cpp_name(const struct die *die, const char *name, unsigned depth,
                         struct buffer *out)
{
    const char *scope = die_scope_name(die);
    bool may_be_local =
        strncmp(name, "operator()", strlen("operator()")) == 0 ||
        (!*scope && (die_is_in_function(die) || die_inherited(die, DW_AT_object_pointer).number));
    const struct local_member *member = may_be_local ? find_local_member(die, 0) : NULL;
    if (member) {
        add_local_name(die, member, name, depth, out);
    } else if (strncmp(scope, "std::", strlen("std::")) == 0) { // most of all, and seldom shown
        buffer_add_string(out, scope);
        buffer_add_string(out, name);
    } else {
        add_plain_cpp_name(scope, out);
        add_plain_cpp_name(name, out);
    }
}

static const char *symbol_of(const struct die *die, uint64_t entry)
{
    const char *name = die_inherited(die, DW_AT_linkage_name).text;
    const struct elf_symbol *symbol =
        !name && entry ? elf_file_function_at(die->unit->reader->file, entry) : NULL;
    return symbol ? symbol->name : name;
}

static void add_name(const struct die *die, uint64_t entry, unsigned depth, struct buffer *out)
{
    const char *name = die_name(die), *symbol = name ? name : symbol_of(die, entry);
    // With LTO, the unit that has the code may be of another language than the one with the name.
    const struct unit *unit = name ? die_inherited(die, DW_AT_name).unit : die->unit;
    if (!symbol)
        buffer_add_byte(out, '?');
    else if (name_is_static_initialiser(symbol))
        buffer_add_string(out, STATIC_INITIALISER_NAME);
    else if (name && unit->is_rust)
        add_rust_function_name(die, name, out);
    else if (name && !unit->is_c)
        add_cpp_name(die, name, depth, out);
    else if (name || !demangle_symbol(symbol, out))
        buffer_add_string(out, symbol);
}

// Rust's `<Type as Trait>` starts a name, and is no list of arguments.
static void cut_long_arguments(const char *name, struct buffer *out)
{
    for (const char *at = name, *next; *at; at = next) {
        next = code_name_next(at);
        if (at > name && next - at > LONGEST_ARGUMENTS)
            buffer_add_string(out, "<...>");
        else
            buffer_add(out, at, (size_t)(next - at));
    }
}

const char *die_function_name(const struct die *die, uint64_t entry)
{
    struct attribute name = die_inherited(die, DW_AT_name);
    if (name.text && *name.text && name.unit->is_c)
        return name.text;
    AUTO_BUFFER struct buffer text = { 0 };
    AUTO_BUFFER struct buffer whole = { 0 };
    add_name(die, entry, 0, &whole);
    cut_long_arguments(buffer_string(&whole), &text);
    return arena_string(&die->unit->reader->arena, buffer_string(&text));
}
