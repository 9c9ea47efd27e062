// Whatever bytes the debug sections hold, reading them ends, and stays inside them.
#include "dwarf/elf/elf_sections.h"
#include "tests/unit/dwarf/sample.h"

enum { ROUNDS = 300, MOST_DAMAGED_BYTES = 4 };
enum { UNDAMAGED_ITEMS = 3 }; // feed(), Cat::count and Cat

static const struct sample_text program = {
    .main = "namespace zoo { struct Cat { struct Toy *toy; int lives[9]; static int count; }; }\n"
            "int zoo::Cat::count;\n"
            "static inline int twice(int n) { return n + zoo::Cat::count; }\n"
            "int feed(zoo::Cat *cat) { int sum = 0; for (int n : cat->lives) sum += twice(n);\n"
            "return sum; }\n",
};

// Returns how many bodies, variables and classes could be read.
static size_t read_everything(struct elf_file *file)
{
    struct debug_info *info = NULL;
    error_free(debug_info_open(file, &(struct debug_search){ 0 }, &info));
    if (!info)
        return 0;
    size_t count, bodies = 0;
    const struct debug_function *functions = debug_info_functions(info, &count);
    for (size_t i = 0; i < count; i++) {
        const struct function_body *body;
        ck_assert_ptr_nonnull(functions[i].name);
        struct error *error = debug_info_body(info, &functions[i], &body);
        bodies += !error;
        error_free(error);
    }
    const struct debug_static *statics = debug_info_statics(info, &count);
    for (size_t i = 0; i < count; i++)
        ck_assert_ptr_nonnull(debug_info_static_variable(info, &statics[i])->type);
    bool has_class = debug_info_type_named(info, "zoo::Cat");
    debug_info_close(info);
    return bodies + count + has_class;
}

static void damage_section(struct elf_file *file, const char *name, uint64_t *seed)
{
    struct elf_section section;
    assert_ok(elf_file_section(file, name, &section));
    uint8_t *bytes = (uint8_t *)section.bytes.data, original[1 << 14]; // The mapping is private.
    ck_assert(section.bytes.size > 0 && section.bytes.size <= sizeof(original));
    memcpy(original, bytes, section.bytes.size);
    ck_assert_uint_eq(read_everything(file), UNDAMAGED_ITEMS);
    unsigned survived = 0;
    for (unsigned round = 0; round < ROUNDS; round++) {
        for (unsigned i = 0; i <= round % MOST_DAMAGED_BYTES; i++)
            bytes[unit_random(seed) % section.bytes.size] = (uint8_t)unit_random(seed);
        survived += read_everything(file) == UNDAMAGED_ITEMS;
        memcpy(bytes, original, section.bytes.size);
    }
    // The damage must reach the reader, and the reader must get past some of it.
    ck_assert(survived > 0 && survived < ROUNDS);
}

TEST(damaged_dies_and_abbreviations_are_harmless)
{
    const char *const compilers[] = { "gcc -gdwarf-4 -x c++", "clang -gdwarf-5 -x c++" };
    uint64_t seed = 1;
    for (size_t i = 0; i < COUNT_OF(compilers); i++) {
        struct sample sample = sample_build(compilers[i], "-O2 -shared -fPIC", program);
        damage_section(sample.file, ".debug_info", &seed);
        damage_section(sample.file, ".debug_abbrev", &seed);
        sample_close(&sample);
    }
}
