#include "tracer/probe/capture.h"

#include "base/alloc.h"
#include "base/buffer.h"
#include "tests/unit/unit.h"
#include "tracer/probe/stdio_file.h"

#include <stdio.h>
#include <string.h>
#include <sys/mman.h>

enum { PAGE = 4096, NODE_COST = 4, NODES = 15, SITE_NUMBER = 77, FRAME_REGISTER = 6 };

struct node {
    uint64_t id;
    struct node *left, *right;
    const char *name;
};

// The only readable page. The one behind it faults.
static struct page {
    struct node nodes[NODES + 1]; // a tree by heap order, from 1
    uint8_t file[64];
    char text[PAGE - (NODES + 1) * sizeof(struct node) - 64];
} * page;

static struct tables {
    struct table_header header;
    struct table_site site;
    table_ref variables[1];
    struct table_variable variable;
    struct table_layout layout;
    struct table_type type, char_type;
    struct table_span spans[2];
    struct table_pointer pointers[3];
    struct table_operation program[5];
} tables;

#define REF(member) offsetof(struct tables, member)

static struct readable_ranges ranges;
static uint64_t stdout_file, stdout_seen;
static _Alignas(8) uint8_t record[PAGE];
static bool with_links; // as in the walk that a reader of the log repeats

static void make_tree(void)
{
    page = mmap(NULL, 2 * PAGE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    ck_assert_int_eq(mprotect(page, PAGE, PROT_READ | PROT_WRITE), 0);
    ranges.ranges[0] = (struct readable_range){ (uintptr_t)page, (uintptr_t)(page + 1) };
    ranges.count = 1;
    for (size_t id = 1; id <= NODES; id++) {
        page->nodes[id].id = id;
        if (id > 1)
            *(id % 2 ? &page->nodes[id / 2].right : &page->nodes[id / 2].left) = &page->nodes[id];
    }
}

// One site, whose only variable is the root of the tree.
static void set_up(uint32_t depth, uint32_t budget)
{
    make_tree();
    tables = (struct tables){
        .header = { depth, .text = 8, .char_type = REF(char_type) },
        .site = { .number = SITE_NUMBER,
                  .cfa_base = FRAME_REGISTER,
                  .cfa_offset = 16,
                  .variable_count = 1,
                  .variables = REF(variables) },
        .variables = { REF(variable) },
        .variable = { .kind = VARIABLE_OFFSET,
                      .base = TABLE_CFA,
                      .budget = budget,
                      .layout = REF(layout),
                      .offset = sizeof(struct node) - 16 },
        .layout = { sizeof(struct node), NODE_COST, sizeof(struct node), 1, 3, REF(spans),
                    REF(pointers), REF(type), .has_text = true },
        .type = { REF(type), .size = sizeof(struct node) },
        .char_type = { REF(char_type), .size = 1, .is_scalar = true },
        .spans = { { 0, 0, sizeof(struct node) } },
        .pointers = { { .packed_at = 8, .target = REF(layout) },
                      { .packed_at = 16, .target = REF(layout) },
                      { .packed_at = 24, .target = TABLE_TEXT } },
    };
}

static bool read_page(void *context, uint64_t address, void *out, size_t size)
{
    ck_assert_msg(address - (uintptr_t)context <= PAGE - size, "read outside of the ranges");
    memcpy(out, (const void *)address, size);
    return true;
}

// Returns the size of the record, or 0 after an overflow.
static size_t capture_into(uint8_t *out, size_t room, size_t queue_capacity, bool is_direct)
{
    uint64_t registers[TABLE_REGISTERS] = { [FRAME_REGISTER] = (uintptr_t)page };
    struct walk_object queue[NODES];
    struct capture capture = { .walker = { .tables = (const uint8_t *)&tables,
                                           .ranges = &ranges,
                                           .read = is_direct ? NULL : read_page,
                                           .context = page,
                                           .keeps_links = with_links,
                                           .queue = queue,
                                           .queue_capacity = queue_capacity,
                                           .next = out,
                                           .end = out + room },
                               .registers = registers,
                               .stdout_file = stdout_file,
                               .stdout_seen = stdout_seen };
    memset(out, is_direct ? 0xaa : 0x55, PAGE); // padding must not be stale
    capture_site(&capture, REF(site));
    if (is_direct)
        stdout_seen = capture.stdout_seen;
    return capture.walker.overflowed ? 0 : (size_t)(capture.walker.next - out);
}

static const struct record_header *capture_both_ways(void)
{
    static _Alignas(8) uint8_t by_reading[PAGE];
    const struct record_header *header = (const struct record_header *)record;
    size_t size = capture_into(by_reading, PAGE, NODES, false);
    ck_assert_uint_gt(size, 0);
    ck_assert_uint_eq(capture_into(record, PAGE, NODES, true), size);
    ck_assert_mem_eq(record, by_reading, size);
    ck_assert_uint_eq(header->size, size);
    return header;
}

static const struct record_variable *capture_variable(void)
{
    return (const struct record_variable *)(capture_both_ways() + 1);
}

static void print_link(FILE *out, const uint8_t *start, uint32_t link, bool is_text)
{
    static const char *const reasons[] = { "-", "wild", "cycle", "cut" };
    static const char *const ends[] = { "", "...", "?" };
    if (link < LINK_FIRST_PIECE) {
        fputs(reasons[link], out);
        return;
    }
    const struct record_item *item = (const void *)(start + link - LINK_FIRST_PIECE);
    if (is_text) {
        int size = (int)item->size - !!(item->detail & TEXT_HAS_EXTRA);
        fprintf(out, "'%.*s'%s", size, (const char *)(item + 1),
                ends[item->detail & ~TEXT_HAS_EXTRA]);
        return;
    }
    const struct node *node = (const void *)((const struct record_piece *)item + 1);
    const uint32_t *links = (const uint32_t *)(node + 1);
    fprintf(out, "%lu", node->id);
    for (int i = 0; i < 3 && links[0] | links[1] | links[2]; i++) {
        fputs(i ? " " : "(", out);
        print_link(out, start, links[i], i == 2);
        fputs(i == 2 ? ")" : "", out);
    }
}

// Lists what the walk has read and asked.
static void list_items(const struct record_variable *variable, struct buffer *out)
{
    const uint8_t *at = (const uint8_t *)(variable + 1), *end = at + variable->size;
    while (at < end) {
        const struct record_item *item = (const void *)at;
        buffer_format(out, "%u:%u@%lx ", item->kind, item->detail, item->address);
        at += sizeof(*item) + RECORD_PADDED(item->size);
    }
}

// A node is its id and, if it has any links, "(left right name)".
static void assert_tree(const char *expected)
{
    char text[256] = "";
    AUTO_BUFFER struct buffer plain = { 0 }, linked = { 0 };
    list_items(capture_variable(), &plain);
    with_links = true;
    const struct record_variable *variable = capture_variable();
    with_links = false;
    list_items(variable, &linked);
    FILE *out = fmemopen(text, sizeof(text), "w");
    print_link(out, (const uint8_t *)(variable + 1), LINK_FIRST_PIECE, false);
    fclose(out);
    ck_assert_str_eq(text, expected);
    ck_assert_str_eq(buffer_string(&plain), buffer_string(&linked));
}

TEST(a_record_names_its_site_frame_and_variable)
{
    set_up(0, 100);
    const struct record_header *header = capture_both_ways();
    ck_assert_uint_eq(header->site, SITE_NUMBER);
    ck_assert_uint_eq(header->address, (uintptr_t)page + 16);
    ck_assert_uint_eq(capture_variable()->address, (uintptr_t)&page->nodes[1]);
    assert_tree("1");
}

TEST(pointers_are_followed_to_the_depth_and_text_is_free)
{
    set_up(1, 100);
    page->nodes[2].name = strncpy(page->text, "two", 4);
    assert_tree("1(2(- - 'two') 3 -)");
    tables.header.depth = 2;
    assert_tree("1(2(4 5 'two') 3(6 7 -) -)");
}

TEST(the_budget_goes_to_the_nearest_values)
{
    set_up(16, 3 * NODE_COST + 1);
    assert_tree("1(2(4(cut cut -) cut -) 3(cut cut -) -)");
}

TEST(only_a_pointer_to_an_enclosing_object_is_a_cycle)
{
    set_up(2, 100);
    page->nodes[2] = (struct node){ 2, &page->nodes[1], &page->nodes[2], NULL };
    page->nodes[3] = (struct node){ 3, &page->nodes[2], NULL, NULL };
    assert_tree("1(2(cycle cycle -) 3(2 - -) -)");
}

TEST(wild_pointers_are_never_read)
{
    set_up(2, 100);
    page->nodes[1].left = (struct node *)(page + 1) - 1;
    page->nodes[1].right = (struct node *)((char *)(page + 1) - 8);
    page->nodes[1].name = (const char *)UINTPTR_MAX;
    assert_tree("1(0 wild wild)");
}

TEST(text_ends_at_its_nul_its_limit_or_the_edge_of_memory)
{
    static const struct {
        const char *text;
        size_t size;
        const char *expected;
    } cases[] = {
        { "", 1, "1(- - '')" },
        { "12345678", 9, "1(- - '12345678')" },
        { "123456789", 9, "1(- - '12345678'...)" },
        { "123", 3, "1(- - '123'?)" },
        { "", 0, "1(- - wild)" },
    };
    set_up(1, 100);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char *name = memcpy((char *)(page + 1) - cases[i].size, cases[i].text, cases[i].size);
        page->nodes[1] = (struct node){ .id = 1, .name = name };
        assert_tree(cases[i].expected);
    }
}

TEST(a_record_that_does_not_fit_overflows_within_its_room)
{
    set_up(2, 100);
    size_t size = capture_both_ways()->size;
    for (size_t room = 0; room < size; room += 8) {
        ck_assert_uint_eq(capture_into(record, room, NODES, true), 0);
        for (size_t at = room; at < size; at += 8)
            ck_assert_uint_eq(record[at], 0xaa);
    }
    ck_assert_uint_eq(capture_into(record, size, NODES, true), size);
}

TEST(a_queue_that_is_too_short_overflows)
{
    set_up(2, 100);
    ck_assert_uint_eq(capture_into(record, PAGE, 6, true), 0);
    ck_assert_uint_gt(capture_into(record, PAGE, 7, true), 0);
}

TEST(a_flat_variable_of_any_size_is_copied_up_to_the_edge)
{
    set_up(0, 100);
    for (size_t i = 0; i < sizeof(page->text); i++)
        page->text[i] = (char)(i * 7);
    for (uint32_t size = 1; size < 40; size++) {
        const char *start = (const char *)(page + 1) - size;
        tables.variable = (struct table_variable){
            .kind = VARIABLE_FLAT, .base = TABLE_ZERO, .flat_size = size, .offset = (intptr_t)start
        };
        ck_assert_mem_eq(capture_variable() + 1, start, size);
    }
}

static const struct record_variable *capture_array(uint64_t length)
{
    const struct table_operation program[] = { { CODE_CONSTANT,
                                                 .operand = (uintptr_t)&page->nodes[1] },
                                               { CODE_LIES_AT, .operand = 0 },
                                               { CODE_CONSTANT, .operand = length },
                                               { CODE_DIMENSION, .operand = 0 } };
    memcpy(tables.program, program, sizeof(program));
    tables.variable.kind = VARIABLE_PROGRAM;
    tables.variable.program = REF(program);
    return capture_variable();
}

TEST(an_array_of_variable_length_is_packed_and_cut_to_whole_elements)
{
    set_up(0, 3 * NODE_COST + 1);
    tables.spans[0].size = tables.layout.packed_size = sizeof(uint64_t);
    tables.layout.pointer_count = 0;
    const uint64_t *dimensions = (const uint64_t *)(capture_array(NODES) + 1);
    const struct record_piece *piece = (const struct record_piece *)(dimensions + 1);
    const uint64_t ids[] = { 1, 2, 3 };
    ck_assert_uint_eq(dimensions[0], NODES);
    ck_assert_uint_eq(piece->count, COUNT_OF(ids));
    ck_assert_mem_eq(piece + 1, ids, sizeof(ids));
}

TEST(an_array_with_a_garbage_length_is_unreadable)
{
    set_up(0, 100);
    ck_assert_uint_eq(capture_array(PAGE)->state, RECORD_UNREADABLE);
    ck_assert_uint_eq(capture_array(1ULL << 59)->state, RECORD_UNREADABLE); // its size wraps to 0
    ck_assert_uint_eq(capture_array(1ULL << 59)->size, 0);
}

// Makes `held` the contents of stdout's buffer. NULL expects no output in the record.
static void assert_output(const char *held, const char *expected)
{
    size_t size = strlen(held);
    struct stdio_pending pending = { (uintptr_t)page->text, (uintptr_t)page->text + size };
    memcpy(page->text, held, size + 1);
    memcpy(page->file + STDIO_PENDING_OFFSET, &pending, sizeof(pending));
    const struct record_header *header = capture_both_ways();
    const struct record_output *output = (const struct record_output *)(header + 1);
    ck_assert_int_eq(header->has_output, expected != NULL);
    if (expected) {
        ck_assert_uint_eq(output->size, strlen(expected));
        ck_assert_mem_eq(output + 1, expected, output->size);
    }
}

TEST(each_byte_in_the_buffer_of_stdout_is_taken_once)
{
    set_up(0, 100);
    stdout_file = (uintptr_t)page->file;
    assert_output("one", "one");
    assert_output("one", NULL);
    assert_output("one two", " two");
    assert_output("new", "new");
}

TEST(a_damaged_stdout_gives_no_output)
{
    set_up(0, 100);
    stdout_file = (uintptr_t)page->file;
    uint64_t text = (uintptr_t)page->text;
    const struct stdio_pending damaged[] = { { text + 1, text }, { text, text + PAGE }, { 1, 2 } };
    for (size_t i = 0; i < COUNT_OF(damaged); i++) {
        memcpy(page->file + STDIO_PENDING_OFFSET, &damaged[i], sizeof(*damaged));
        ck_assert(!capture_both_ways()->has_output);
    }
}
