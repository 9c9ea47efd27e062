// The input is the size of a variable, in one byte, and then the DWARF expression that locates it.
// It is translated, made a program, and run as the probe runs it.
#include "dwarf/locations/expression.h"

#include "dwarf/units/open_reader.h"
#include "tests/fuzz/fuzz.h"
#include "tests/fuzz/sample_run.h"
#include "tracer/plan/locations/locate.h"
#include "tracer/probe/program.h"

// Each register points into the only readable memory, and so does each word of that.
static void run_program(struct locator *locator, uint64_t size)
{
    enum { WORDS = 32 };
    static uint64_t memory[WORDS];
    static struct readable_ranges ranges = { .count = 1 };
    static uint8_t vectors[VECTOR_STATE_SIZE];
    uint64_t registers[TABLE_REGISTERS];
    ranges.ranges[0] = (struct readable_range){ (uintptr_t)memory, (uintptr_t)(memory + WORDS) };
    for (size_t i = 0; i < WORDS; i++)
        registers[i % TABLE_REGISTERS] = memory[i] = (uintptr_t)&memory[i * 7 % WORDS];
    for (size_t i = 0; i < sizeof(vectors); i++)
        vectors[i] = (uint8_t)(i * i);

    struct table_area tables = sample_run()->plan->tables; // a copy, which forgets the program
    table_ref program = locator_store(locator, &tables);
    struct capture capture = { .walker = { .tables = tables.bytes, .ranges = &ranges },
                               .registers = registers,
                               .vector_state = vectors };
    struct program_result result;
    if (program && program_run(&capture, program, &result))
        REQUIRE(result.size == 0 || result.size == size);
}

static void locate(struct location *location, uint64_t size)
{
    const struct function_plan *function = sample_run()->optimised;
    struct locator locator = { function, function->sites[function->site_count / 2].address,
                               AFTER_ALL_VIEWS, .is_caller = false };
    location->end = UINT64_MAX;
    locator_add_variable(&locator, &(struct location_list){ location, 1 }, size);
    if (!locator.failed)
        run_program(&locator, size);
    locator_free(&locator);
}

// Translations pile up in the reader's arena, but opening it for each would take most of the time.
static struct unit *optimised_unit(void)
{
    enum { LARGEST_ARENA = 4 << 20 };
    static struct reader reader;
    if (reader.arena.reserved > LARGEST_ARENA) {
        die_reader_close(&reader);
        reader = (struct reader){ 0 };
    }
    struct elf_file *file = sample_run()->optimised->module->binary->elf;
    REQUIRE(reader.file || !die_reader_open(&reader, file, &(struct debug_search){ 0 }));
    return reader.units.items;
}

int LLVMFuzzerInitialize(void)
{
    sample_run();
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (!size)
        return 0;
    struct bytes code = { data + 1, size - 1 };
    struct location location = { 0 };
    if (expression_translate_in(optimised_unit(), code, &location))
        locate(&location, data[0] + 1U);
    uint64_t address;
    bool is_thread_local;
    expression_is_static(code, code, &address, &is_thread_local);
    return 0;
}
