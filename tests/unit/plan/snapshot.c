#include "tracer/plan/snapshot.h"

#include "tests/unit/unit.h"

static const struct site site, *sites[] = { &site };
static const struct plan plan = { .sites = { sites, 1, 1 } };

static const struct whole {
    struct record_header header;
    struct record_output output;
    char text[8];
    struct record_variable variable;
} whole = { { .size = sizeof(whole), .has_output = 1, .cfa = 99 }, { 77, 2 }, "hi", { 0 } };

TEST(a_record_is_taken_apart_only_if_it_is_whole)
{
    struct snapshot snapshot = { 0 };
    struct snapshot_output output = { 0 };
    const uint8_t *bytes = (const uint8_t *)&whole;
    for (size_t size = 0; size < sizeof(whole); size++)
        ck_assert_uint_eq(snapshot_parse(&plan, bytes, size, &snapshot, &output), 0);
    ck_assert_uint_eq(snapshot_parse(&plan, bytes, sizeof(whole), &snapshot, &output),
                      sizeof(whole));
    ck_assert(snapshot.site == &site && snapshot.cfa == 99);
    ck_assert(snapshot.variables == (const uint8_t *)&whole.variable &&
              snapshot.size == sizeof(whole.variable));
    ck_assert(output.bytes == whole.text && output.size == 2 && output.end == 77);
}

TEST(no_damaged_byte_leads_outside_the_record)
{
    for (size_t damage = 0; damage < sizeof(whole) * 256; damage++) {
        uint8_t bytes[sizeof(whole)];
        memcpy(bytes, &whole, sizeof(whole));
        bytes[damage / 256] = (uint8_t)damage;
        struct snapshot snapshot;
        struct snapshot_output output;
        size_t size = snapshot_parse(&plan, bytes, sizeof(bytes), &snapshot, &output);
        if (!size)
            continue;
        ck_assert(size <= sizeof(bytes) && snapshot.site == &site);
        ck_assert(snapshot.size < size && snapshot.variables + snapshot.size == bytes + size);
        ck_assert(output.size <= (size_t)(snapshot.variables - (const uint8_t *)output.bytes));
    }
}
