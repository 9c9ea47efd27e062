#include "tracer/plan/snapshot.h"

#include "tests/unit/unit.h"

static const struct site site = { .table = 8 }, *sites[] = { &site };
static const struct plan plan = { .sites = { sites, 1, 1 } };

static const struct whole {
    struct record_header header;
    struct record_output output;
    char text[8];
    struct record_variable variable;
} whole = { { .size = sizeof(whole), .has_output = 1, .address = 99 }, { 77, 2 }, "hi", { 0 } };

TEST(a_record_is_taken_apart_only_if_it_is_whole)
{
    struct record_parts parts;
    const uint8_t *bytes = (const uint8_t *)&whole;
    for (size_t size = 0; size < sizeof(whole); size++)
        ck_assert(!record_parse(&plan, bytes, size, &parts));
    ck_assert(record_parse(&plan, bytes, sizeof(whole), &parts));
    struct snapshot snapshot = snapshot_of_record(&plan, &parts);
    ck_assert(snapshot.site == &site && snapshot.cfa == 99);
    ck_assert(snapshot.variables == (const uint8_t *)&whole.variable &&
              snapshot.size == sizeof(whole.variable));
    ck_assert(parts.output.bytes == whole.text && parts.output.size == 2 && parts.output.end == 77);
}

TEST(no_damaged_byte_leads_outside_the_record)
{
    size_t accepted = 0;
    for (size_t damage = 0; damage < sizeof(whole) * 256; damage++) {
        uint8_t bytes[sizeof(whole)];
        memcpy(bytes, &whole, sizeof(whole));
        bytes[damage / 256] = (uint8_t)damage;
        struct record_parts parts;
        if (!record_parse(&plan, bytes, sizeof(bytes), &parts))
            continue;
        accepted++;
        size_t size = parts.header.size;
        ck_assert(size <= sizeof(bytes) && !parts.header.site && !parts.header.is_hook);
        ck_assert(parts.rest_size < size && parts.rest + parts.rest_size == bytes + size);
        ck_assert(parts.output.size <= (size_t)(parts.rest - (const uint8_t *)parts.output.bytes));
    }
    ck_assert(accepted > 0 && accepted < sizeof(whole) * 256);
}
