// A sample runs in this process and calls back, to have its frame captured and read.
#include "base/guard.h"
#include "model/value_text.h"
#include "tests/unit/plan/planned.h"
#include "tests/unit/record/live_feed.h"
#include "tracer/probe/capture.h"

#include <dlfcn.h>

static const char source[] =
    "struct node { int v; struct node *next; };\n"
    "void run(void (*look)(void), int n) {\n"
    "    struct node tail = { 2 }, list = { 1, &tail };\n"
    "    struct { int many[1000], last; } big = { { 1, 2 }, 9 };\n"
    "    struct { int low : 3; unsigned high : 13; union { short s; char *p; }; } bits = { -2, 77 "
    "};\n"
    "    char text[300] = \"far too long a text\", *words[2] = { \"one\" };\n"
    "    int grid[n][n + 1], (*rows)[n + 1] = grid;\n"
    "    for (int i = 0; i < n * (n + 1); i++) grid[i / (n + 1)][i % (n + 1)] = i;\n"
    "    _Complex double z = 1.5;\n"
    "    look();\n"
    "}\n";

static const struct readable_ranges all = { .count = 1, .ranges = { { 4096, 1ULL << 47 } } };
static struct planned planned;
static struct catalog catalog;
static struct live_feed live;
static struct step_event latest; // its variables last until the next event
static struct snapshot snapshot;

__attribute__((noinline)) static void capture_caller(void)
{
    static _Alignas(8) uint8_t record[8192];
    const struct site *site = plan_site_at(planned.plan, planned_function(&planned, "run"),
                                           (uintptr_t)__builtin_return_address(0), true);
    uint64_t registers[TABLE_REGISTERS] = { [FRAME_POINTER] =
                                                *(uint64_t *)__builtin_frame_address(0) };
    struct walk_object queue[16];
    struct capture capture = { .walker = { .tables = planned.plan->tables.bytes,
                                           .ranges = &all,
                                           .queue = queue,
                                           .queue_capacity = COUNT_OF(queue),
                                           .next = record,
                                           .end = record + sizeof(record) },
                               .registers = registers };
    struct record_parts parts;
    capture_site(&capture, site->table);
    ck_assert(!capture.walker.overflowed);
    ck_assert(record_parse(planned.plan, record, sizeof(record), &parts));
    snapshot = snapshot_of_record(planned.plan, &parts);
}

static bool keep_step(struct sink *self, const struct event *event)
{
    (void)self;
    if (event->kind == EVENT_STEP)
        latest = event->step;
    return true;
}

static void set_up(const char *compiler)
{
    static const struct sink_ops ops = { .emit = keep_step };
    static struct sink sink = { &ops };
    planned =
        planned_open(compiler, source,
                     (struct plan_options){ .limits = { .depth = 2, .elements = 5, .text = 7 } });
    catalog = (struct catalog){ 0 };
    live_feed_open(&live, &(struct log_sites){ .plan = planned.plan }, (struct feed_options){ 0 },
                   &catalog, &sink);
    feed_note_mappings(live.feed, &all);
    ((void (*)(void (*)(void), int))dlsym(planned.library, "run"))(capture_caller, 2);
    feed_add(live.feed, &(struct raw_event){ EVENT_CALL, 1, .function = snapshot.site->function });
}

static void tear_down(void)
{
    live_feed_close(&live);
    catalog_free(&catalog);
    planned_close(&planned);
}

static struct step_event decode(const struct snapshot *taken)
{
    latest = (struct step_event){ 0 };
    feed_add(live.feed,
             &(struct raw_event){ EVENT_STEP, 1, .place = taken->site, .values = taken });
    return latest;
}

static struct variable decode_one(const char *name)
{
    struct step_event step = decode(&snapshot);
    for (size_t i = 0; i < step.variable_count; i++)
        if (strcmp(step.variables[i].name->text, name) == 0)
            return step.variables[i];
    ck_abort_msg("no variable %s", name);
    return (struct variable){ 0 };
}

static void assert_value(const char *name, const char *expected)
{
    AUTO_BUFFER struct buffer text = { 0 };
    value_text(&text, decode_one(name).value, 0);
    ck_assert_str_eq(buffer_string(&text), expected);
}

TEST(captured_values_are_read_within_their_budgets)
{
    for (const char *const *compiler = planned_compilers; *compiler; compiler++) {
        set_up(*compiler);
        assert_value("list", "{v: 1, next: &{v: 2, next: NULL}}");
        assert_value("big", "{many: [1, 2, 0, 0, ... 996 more], last: 9}");
        assert_value("bits", "{low: -2, high: 77, <unnamed>: {s: 0, p: NULL}}");
        assert_value("text", "\"far too...\"");
        assert_value("words", "[\"one\", NULL]");
        assert_value("grid", "[[0, 1, 2], [3, 4, ... 1 more]]");
        if (strcmp(*compiler, "gcc") == 0) // clang does not describe the length of such a row
            assert_value("rows", "&[0, 1, 2]");
        assert_value("z", "{real: 1.5, imag: 0.0}");
        tear_down();
    }
}

TEST(a_value_keeps_its_version_until_its_bytes_change)
{
    set_up("gcc");
    uint64_t version = decode_one("z").version, other_version = decode_one("list").version;
    ck_assert_uint_eq(decode_one("z").version, version);
    snapshot.size -= 8;
    assert_value("z", "<not captured>");
    ck_assert_uint_ne(decode_one("z").version, version);
    ck_assert_uint_eq(decode_one("list").version, other_version);
    tear_down();
}

// Small numbers make likely lengths and links; any others are refused at once.
static void damage(uint32_t *words, size_t count, uint64_t *seed)
{
    for (int i = 0; i < 4; i++) {
        uint64_t number = unit_random(seed);
        words[unit_random(seed) % count] = (uint32_t)(number % 4 ? number >> 58 : number >> 32);
    }
}

TEST(damaged_bytes_still_read_as_values_of_modest_size)
{
    set_up("gcc");
    uint64_t seed = 1;
    for (int round = 0; round < 5000; round++) {
        AUTO_FREE void *bytes =
            memcpy(alloc_resize(NULL, snapshot.size), snapshot.variables, snapshot.size);
        AUTO_BUFFER struct buffer text = { 0 };
        damage(bytes, snapshot.size / sizeof(uint32_t), &seed);
        struct step_event step =
            decode(&(struct snapshot){ snapshot.site, snapshot.cfa, bytes, .size = snapshot.size });
        for (size_t i = 0; i < step.variable_count; i++)
            value_text(&text, step.variables[i].value, 0);
        ck_assert(step.variable_count == snapshot.site->variable_count && text.size < 2000);
    }
    tear_down();
}
