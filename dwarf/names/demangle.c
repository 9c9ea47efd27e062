#include "dwarf/names/demangle.h"

#include "base/alloc.h"
#include "base/code_name.h"
#include "base/guard.h"

#define HAVE_DECL_BASENAME 1 // or libiberty declares it again, differently
#include <demangle.h>
#include <fnmatch.h>

static bool skip(const char **at, const char *prefix)
{
    bool is_there = **at == *prefix && strncmp(*at, prefix, strlen(prefix)) == 0;
    *at += is_there ? strlen(prefix) : 0;
    return is_there;
}

static bool skip_default_argument(const char **at)
{
    static const char *const defaults[] = { ", std::allocator<", ", std::char_traits<",
                                            ", std::default_delete<" };
    for (size_t i = 0; i < COUNT_OF(defaults); i++) {
        if (skip(at, defaults[i])) {
            *at = code_name_next(*at - 1);
            return true;
        }
    }
    return false;
}

static void replace_end(struct buffer *out, const char *end, const char *replacement)
{
    size_t size = strlen(end);
    if (out->size < size || memcmp(out->bytes + out->size - size, end, size) != 0)
        return;
    out->size -= size;
    buffer_add_string(out, replacement);
}

void add_plain_cpp_name(const char *name, struct buffer *out)
{
    for (const char *at = name; *at;) {
        if (skip(&at, "__cxx11::") || skip(&at, "[abi:cxx11]") ||
            skip(&at, "(anonymous namespace)::") || skip_default_argument(&at))
            continue;
        buffer_add_byte(out, *at);
        if (*at++ != '>')
            continue;
        replace_end(out, " >", ">");
        replace_end(out, "std::basic_string<char>", "std::string");
        replace_end(out, "std::basic_string_view<char>", "std::string_view");
        replace_end(out, "std::basic_ostream<char>", "std::ostream");
    }
}

static bool add_demangled(const char *mangled, int options, struct buffer *out)
{
    AUTO_FREE char *text = cplus_demangle(mangled, options);
    if (text)
        add_plain_cpp_name(text, out);
    return text;
}

bool demangle_symbol(const char *symbol, struct buffer *out)
{
    return symbol[0] == '_' && (symbol[1] == 'Z' || symbol[1] == 'R') &&
           add_demangled(symbol, DMGL_AUTO, out);
}

bool demangle_type(const char *mangled, struct buffer *out)
{
    // A star marks a type that is private to its unit.
    return add_demangled(mangled + (mangled[0] == '*'), DMGL_GNU_V3 | DMGL_TYPES, out);
}

// The older way is C++'s, with a hash as the last part of the name.
bool symbol_is_rust(const char *symbol)
{
    return strncmp(symbol, "_R", 2) == 0 || fnmatch("_ZN*17h????????????????E*", symbol, 0) == 0;
}
