#include "tracer/plan/memory/derived.h"

#include "base/alloc.h"
#include "dwarf/names/demangle.h"
#include "values/shape/layout.h"

static const char vtable_prefix[] = "_ZTV";

static const struct elf_symbol *object_around(struct elf_file *file, uint64_t address)
{
    size_t count;
    const struct elf_symbol *found = elf_file_objects(file, &count);
    for (size_t left = count; left > 1; left -= left / 2)
        found += found[left / 2].address <= address ? left / 2 : 0;
    return count && address - found->address <= found->size ? found : NULL;
}

// gcc's DWARF spells the arguments of a template differently from the demangler.
static void spell_as_gcc(const char *name, struct buffer *out)
{
    static const char *const words[][2] = {
        { "unsigned long long", "long long unsigned int" },
        { "long long", "long long int" },
        { "unsigned long", "long unsigned int" },
        { "long", "long int" },
        { "unsigned short", "short unsigned int" },
        { "short", "short int" },
        { "std::string",
          "std::__cxx11::basic_string<char, std::char_traits<char>, std::allocator<char> >" },
    };
    while (*name) {
        size_t length = strcspn(name, "<>,*&"), blanks = strspn(name, " "), i = 0;
        while (i < COUNT_OF(words) && (strlen(words[i][0]) != length - blanks ||
                                       strncmp(name + blanks, words[i][0], length - blanks) != 0))
            i++;
        buffer_add(out, name, i < COUNT_OF(words) ? blanks : length);
        buffer_add_string(out, i < COUNT_OF(words) ? words[i][1] : "");
        name += length;
        if (*name == '>' && out->size && out->bytes[out->size - 1] == '>')
            buffer_add_byte(out, ' ');
        if (*name)
            buffer_add_byte(out, *name++);
    }
}

static struct debug_type *class_of(struct debug_info *debug, const char *symbol)
{
    AUTO_BUFFER struct buffer name = { 0 };
    if (!demangle_type(symbol + strlen(vtable_prefix), &name))
        return NULL;
    struct debug_type *type = debug_info_type_named(debug, buffer_string(&name));
    AUTO_BUFFER struct buffer respelt = { 0 };
    if (!type && strchr(name.bytes, '<')) {
        spell_as_gcc(name.bytes, &respelt);
        type = debug_info_type_named(debug, buffer_string(&respelt));
    }
    return type;
}

struct debug_type *module_vtable_type(const struct module_plan *module, uint64_t vtable)
{
    struct debug_info *debug = module->binary->debug;
    uint64_t address = vtable - module->bias;
    // A C++ object points behind the head of its vtable, and so perhaps just past the end.
    const struct elf_symbol *symbol =
        debug ? object_around(module->binary->elf, address - 1) : NULL;
    if (symbol && strncmp(symbol->name, vtable_prefix, strlen(vtable_prefix)) == 0)
        return class_of(debug, symbol->name);
    bool may_be_rust = debug && elf_file_bytes(module->binary->elf, address, sizeof(address)) &&
                       !(symbol && strncmp(symbol->name, "_ZT", 3) == 0);
    const struct debug_variable *variable =
        may_be_rust ? debug_info_variable_at(debug, address) : NULL;
    return variable && variable->type->is_rust ? debug_type_of_vtable(variable->type) : NULL;
}

static bool is_same_class(const struct debug_type *a, const struct debug_type *b)
{
    return a->full_name && b->full_name && strcmp(a->full_name, b->full_name) == 0;
}

// Memory that is not constructed yet may hold the vtable of whatever lay there before.
static bool derives_from(const struct debug_type *type, const struct debug_type *base)
{
    for (size_t i = 0; i < type->member_count; i++)
        if (type->members[i].is_base && derives_from(type->members[i].type, base))
            return true;
    return is_same_class(type, base);
}

void plan_add_derived(struct plan *plan, table_ref layout, uint64_t vtable, struct debug_type *type)
{
    struct table_layout *table = table_get(&plan->tables, layout);
    const struct shape *declared = shapes_at(&plan->shapes, table->shape);
    struct table_derived derived = { vtable, .next = table->derived };
    if (type && is_same_class(type, declared->type))
        derived.layout = layout;
    else if (type && (type->is_rust ? declared->type->is_rust : derives_from(type, declared->type)))
        derived.layout = shape_layout(&plan->shapes, shapes_add(&plan->shapes, type),
                                      plan->options.limits.depth - 1)
                             ->ref;
    table_ref ref = table_add(&plan->tables, &derived, sizeof(derived));
    if (ref)
        __atomic_store_n(&table->derived, ref, __ATOMIC_RELEASE);
    table->derived_count = ref ? table->derived_count + 1 : MOST_DERIVED;
}
