#include "dwarf/names/type_name.h"

#include "base/alloc.h"
#include "dwarf/entries/dimensions.h"
#include "dwarf/names/qualified_name.h"
#include "dwarf/names/short_name.h"

#include <inttypes.h>

// The DIEs that one name may visit, which bounds both its length and the recursion.
enum { MOST_STEPS = 256 };

static const struct {
    unsigned tag;
    const char *word;
} qualifiers[] = {
    { DW_TAG_const_type, "const" },
    { DW_TAG_volatile_type, "volatile" },
    { DW_TAG_restrict_type, "restrict" },
    { DW_TAG_atomic_type, "_Atomic" },
};

// C reads a type from the inside out, so the declarator grows at both ends until a name is reached.
struct spelling {
    struct buffer *out;
    unsigned *steps_left;
    struct buffer declarator;
    unsigned qualifiers; // a bit for each that still waits for its pointer or name
    unsigned skipped_dimensions;
};

static void spell_type_of(struct spelling *self, const struct die *owner);

static const struct {
    const char *dwarf, *usual;
} spellings[] = {
    { "short int", "short" },
    { "short unsigned int", "unsigned short" },
    { "long int", "long" },
    { "long unsigned int", "unsigned long" },
    { "long long int", "long long" },
    { "long long unsigned int", "unsigned long long" },
    { "__int128 unsigned", "unsigned __int128" },
    { "complex _Float16", "_Float16 _Complex" },
    { "complex float", "float _Complex" },
    { "complex double", "double _Complex" },
    { "complex long double", "long double _Complex" },
    { "complex _Float128", "_Float128 _Complex" },
};

// The name of a base type as programmers write it.
static const char *base_type_name(const struct die *die)
{
    const char *name = die_name(die);
    if (!name)
        return "?";
    // clang gives every complex type the same name.
    if (strcmp(name, "complex") == 0 &&
        die_attribute(die, DW_AT_encoding).number == DW_ATE_complex_float) {
        uint64_t size = die_attribute(die, DW_AT_byte_size).number;
        if (size == 8)
            return "float _Complex";
        if (size == 16)
            return "double _Complex";
        return size == 32 ? "long double _Complex" : name;
    }
    for (size_t i = 0; i < COUNT_OF(spellings); i++)
        if (strcmp(name, spellings[i].dwarf) == 0)
            return spellings[i].usual;
    return name;
}

static void add_qualifiers(struct buffer *out, unsigned set)
{
    for (size_t i = 0; i < COUNT_OF(qualifiers); i++)
        if (set & 1U << i)
            buffer_format(out, "%s ", qualifiers[i].word);
}

static void finish(struct spelling *self, const char *keyword, const char *name)
{
    const char *declarator = buffer_string(&self->declarator);
    add_qualifiers(self->out, self->qualifiers);
    buffer_format(self->out, "%s%s%s%s", keyword, name,
                  *declarator && *declarator != '[' ? " " : "", declarator);
    buffer_free(&self->declarator);
}

// A Rust name is not qualified, since shorten_rust_name() would remove the path again.
static const char *name_of(const struct die *die)
{
    return die->unit->is_rust ? die_name(die) : die_qualified_name(die);
}

static void finish_tagged(struct spelling *self, const struct die *die, const char *keyword)
{
    const char *name = name_of(die);
    finish(self, die->unit->is_c || !name ? keyword : "", name ? name : "{...}");
}

static void add_pointer(struct spelling *self, const char *sign)
{
    const char *inner = buffer_string(&self->declarator);
    struct buffer outer = { 0 };
    buffer_add_string(&outer, sign);
    add_qualifiers(&outer, self->qualifiers);
    if (self->qualifiers && (!*inner || *inner == '['))
        outer.size--;
    buffer_add_string(&outer, inner);
    buffer_free(&self->declarator);
    self->declarator = outer;
    self->qualifiers = 0;
}

static void add_member_pointer(struct spelling *self, const struct die *die)
{
    struct die class = die_follow(die_attribute(die, DW_AT_containing_type));
    AUTO_BUFFER struct buffer sign = { 0 };
    buffer_format(&sign, "%s::*", die_name(&class) ? name_of(&class) : "?");
    add_pointer(self, buffer_string(&sign));
}

// Brackets and parameters bind more tightly than a star.
static void enclose_pointer(struct spelling *self)
{
    const char *inner = buffer_string(&self->declarator);
    if (!*inner || *inner == '(' || *inner == '[')
        return;
    struct buffer outer = { 0 };
    buffer_format(&outer, "(%s)", inner);
    buffer_free(&self->declarator);
    self->declarator = outer;
}

static void add_dimensions(struct spelling *self, const struct die *array)
{
    enclose_pointer(self);
    uint64_t ids[HIGHEST_RANK];
    for (unsigned i = 0, rank = array_dimensions(array, ids); i < rank; i++) {
        struct die subrange = die_open(array->unit->reader, ids[i]);
        if (self->skipped_dimensions) {
            self->skipped_dimensions--;
            continue;
        }
        uint64_t count;
        enum array_length length = subrange_length(&subrange, &count);
        if (length == LENGTH_FIXED)
            buffer_format(&self->declarator, "[%" PRIu64 "]", count);
        else
            buffer_add_string(&self->declarator, length == LENGTH_COMPUTED ? "[*]" : "[]");
    }
}

static void add_parameters(struct spelling *self, const struct die *function)
{
    bool is_prototyped = die_attribute(function, DW_AT_prototyped).number != 0;
    const char *separator = "";
    enclose_pointer(self);
    self->qualifiers = 0;
    buffer_add_byte(&self->declarator, '(');
    die_each_child(child, function)
    {
        if (child.tag == DW_TAG_formal_parameter &&
            !die_attribute(&child, DW_AT_artificial).number) {
            struct spelling parameter = { &self->declarator, .steps_left = self->steps_left };
            buffer_add_string(&self->declarator, separator);
            spell_type_of(&parameter, &child);
            separator = ", ";
        } else if (child.tag == DW_TAG_unspecified_parameters && *separator) {
            buffer_add_string(&self->declarator, ", ...");
        }
    }
    buffer_add_string(&self->declarator, is_prototyped && !*separator ? "void)" : ")");
}

// False if the DIE is not one that is derived from another type.
static bool add_derivation(struct spelling *self, const struct die *die)
{
    for (size_t i = 0; i < COUNT_OF(qualifiers); i++) {
        if (die->tag == qualifiers[i].tag) {
            self->qualifiers |= 1U << i;
            return true;
        }
    }
    if (die->tag == DW_TAG_pointer_type && !die_name(die)) // Rust names its pointers
        add_pointer(self, "*");
    else if (die->tag == DW_TAG_reference_type)
        add_pointer(self, "&");
    else if (die->tag == DW_TAG_rvalue_reference_type)
        add_pointer(self, "&&");
    else if (die->tag == DW_TAG_ptr_to_member_type)
        add_member_pointer(self, die);
    else if (die->tag == DW_TAG_array_type)
        add_dimensions(self, die);
    else if (die->tag == DW_TAG_subroutine_type)
        add_parameters(self, die);
    else
        return false;
    return true;
}

static void spell(struct spelling *self, const struct die *die)
{
    if (!die->handle || !*self->steps_left) {
        finish(self, "", "?");
        return;
    }
    --*self->steps_left;
    struct die definition = die_follow(die_attribute(die, DW_AT_signature));
    if (definition.handle)
        spell(self, &definition);
    else if (add_derivation(self, die))
        spell_type_of(self, die);
    else if (die->tag == DW_TAG_structure_type)
        finish_tagged(self, die, "struct ");
    else if (die->tag == DW_TAG_class_type)
        finish_tagged(self, die, "class ");
    else if (die->tag == DW_TAG_union_type)
        finish_tagged(self, die, "union ");
    else if (die->tag == DW_TAG_enumeration_type)
        finish_tagged(self, die, "enum ");
    else if (die->tag == DW_TAG_base_type)
        finish(self, "", base_type_name(die));
    else
        finish(self, "", die_name(die) ? name_of(die) : "?");
}

static void spell_type_of(struct spelling *self, const struct die *owner)
{
    struct attribute reference = die_inherited(owner, DW_AT_type);
    struct die type = die_follow(reference);
    if (reference.kind == ATTRIBUTE_ABSENT)
        finish(self, "", "void");
    else
        spell(self, &type);
}

const char *type_name(const struct die *type, unsigned skipped_dimensions)
{
    AUTO_BUFFER struct buffer name = { 0 };
    unsigned steps = MOST_STEPS;
    struct spelling spelling = { &name, &steps, .skipped_dimensions = skipped_dimensions };
    spell(&spelling, type);
    if (type->unit->is_rust)
        shorten_rust_name(&name);
    else if (!type->unit->is_c)
        shorten_cpp_name(&name);
    return arena_string(&type->unit->reader->arena, buffer_string(&name));
}

void type_name_add(struct buffer *out, const struct die *owner)
{
    unsigned steps = MOST_STEPS;
    struct spelling spelling = { out, .steps_left = &steps };
    spell_type_of(&spelling, owner);
}
