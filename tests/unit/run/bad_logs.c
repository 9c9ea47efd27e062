// A bad log may give less than the good one, or a message. It never gives anything else.
#include "log/chunk.h"
#include "log/index.h"
#include "tests/unit/log/open_chunks.h"
#include "tests/unit/log/random_run.h"
#include "tests/unit/run/opened.h"

#include <errno.h>
#include <stdio.h>

enum { STEPS = 40 };

static struct buffer good, events, steps[STEPS + 2];
static open_chunks chunks;

static void set_up(void)
{
    toy_begin((struct toy_options){ .log.chunk_size = 250 });
    random_run((struct random_options){ .seed = 7, .steps = STEPS, .threads = 2 });
    good = toy_end();
    chunks = open_chunks_of(&good);
    AUTO_OPENED struct opened *opened = opened_log(copy_of(&good, good.size));
    ck_assert_uint_ge(run_file(opened->run)->steps.count, 4);
    assert_ok(add_events(opened->run, &events));
    for (uint64_t i = 0; i < toy.steps; i++)
        buffer_add_string(&steps[i], opened_step(opened, i));
}

static bool is_clear(struct error *error)
{
    if (error && (strncmp(error->message, "the.log", strlen("the.log")) != 0 ||
                  !(strstr(error->message, "damaged") || strstr(error->message, "cut off") ||
                    strstr(error->message, "newer ctrace"))))
        ck_abort_msg("unclear message: %s", error->message);
    bool has_failed = error;
    error_free(error);
    return has_failed;
}

// A value that rests on a page which cannot be read says so, and the next event fails.
static bool seek_fails(struct opened *opened, uint64_t step, const char *harm)
{
    AUTO_BUFFER struct buffer text = { 0 };
    const struct event *event;
    if (is_clear(run_seek(opened->run, step)) || is_clear(run_next(opened->run, &event)))
        return true;
    if (event)
        event_text(&text, run_event_with_values(opened->run));
    if (strstr(buffer_string(&text), NOT_CAPTURED) && is_clear(run_next(opened->run, &event)))
        return true;
    if (step >= toy.steps || strcmp(text.bytes, buffer_string(&steps[step])) != 0)
        ck_abort_msg("%s: step %lu is %s", harm, step, text.bytes);
    return false;
}

struct outcome {
    bool has_failed;
    uint64_t steps;
    enum log_health health;
};

// Takes over the log, and reads it in every way.
static struct outcome read_bad(struct buffer log, const char *harm)
{
    AUTO_BUFFER struct buffer emitted = { 0 };
    struct error *error;
    AUTO_OPENED struct opened *opened = opened_try(log, (struct log_input){ 0 }, &error);
    if (is_clear(error))
        return (struct outcome){ .has_failed = true };
    struct outcome outcome = { is_clear(add_events(opened->run, &emitted)),
                               run_step_count(opened->run), run_file(opened->run)->health };
    if (strncmp(buffer_string(&emitted), buffer_string(&events), emitted.size) != 0)
        ck_abort_msg("%s: it reads as %.1000s", harm, emitted.bytes);
    for (uint64_t back = 1; back <= outcome.steps; back += 7)
        outcome.has_failed |= seek_fails(opened, outcome.steps - back, harm);
    outcome.has_failed |= is_clear(run_verify_chunks(opened->run));
    return outcome;
}

static uint64_t steps_before(size_t size)
{
    uint64_t count = 0;
    vector_each(chunk, &chunks)
        count += chunk->end <= size ? chunk->header.step_count : 0;
    return count;
}

TEST(a_log_that_is_cut_off_anywhere_opens_up_to_its_last_whole_chunk)
{
    char harm[40];
    set_up();
    for (size_t size = 0; size < good.size; size++) {
        snprintf(harm, sizeof(harm), "cut at %zu", size);
        struct outcome outcome = read_bad(copy_of(&good, size), harm);
        if (outcome.steps != steps_before(size) || outcome.has_failed != !outcome.steps ||
            (outcome.steps && outcome.health == LOG_IS_WHOLE))
            ck_abort_msg("%s: it has %lu steps", harm, outcome.steps);
    }
}

TEST(zeros_where_a_power_cut_has_lost_the_last_bytes_cost_only_their_chunks)
{
    set_up();
    vector_each(chunk, &chunks) {
        struct buffer log = copy_of(&good, vector_last(&chunks)->end);
        size_t from = chunk->offset + sizeof(chunk->header);
        memset(log.bytes + from, 0, log.size - from);
        struct outcome outcome = read_bad(log, "zeros");
        ck_assert_uint_eq(outcome.steps, steps_before(from));
        ck_assert_int_eq(outcome.has_failed, !outcome.steps);
    }
}

TEST(damage_to_any_byte_is_reported_unless_only_the_index_is_lost)
{
    char harm[40];
    uint64_t seed = 1;
    set_up();
    for (size_t at = 0; at < good.size; at++) {
        struct buffer log = copy_of(&good, good.size);
        log.bytes[at] ^= (char)(1 + unit_random(&seed) % 255);
        snprintf(harm, sizeof(harm), "damage at %zu", at);
        struct outcome outcome = read_bad(log, harm);
        if (at < vector_last(&chunks)->end ? !outcome.has_failed
                                           : outcome.has_failed || outcome.steps != toy.steps ||
                                                 outcome.health == LOG_IS_WHOLE)
            ck_abort_msg("%s has gone unnoticed, or has cost steps", harm);
    }
}

static void assert_header_is_doubted(const struct open_chunk *chunk, size_t offset, char bits)
{
    char harm[60];
    struct buffer log = copy_of(&good, vector_last(&chunks)->end);
    log.bytes[chunk->offset + offset] ^= bits;
    snprintf(harm, sizeof(harm), "damage %d at %zu", bits, chunk->offset + offset);
    struct outcome outcome = read_bad(log, harm);
    if (!outcome.has_failed && outcome.steps != steps_before(chunk->offset))
        ck_abort_msg("%s has gone unnoticed", harm);
}

TEST(a_damaged_header_is_not_believed_for_want_of_an_index)
{
    set_up();
    vector_each(chunk, &chunks) {
        for (size_t offset = 0; offset < sizeof(chunk->header); offset += 2)
            assert_header_is_doubted(chunk, offset, 1);
        for (char bits = 2; bits < 8; bits++)
            assert_header_is_doubted(chunk, offsetof(struct chunk_header, kind), bits);
    }
}

// The index has a good checksum, and tells of one chunk with this header.
static void assert_lie_is_caught(const struct open_chunk *victim, struct chunk_header lie)
{
    AUTO_BUFFER struct buffer entries = { 0 };
    char harm[80];
    if (memcmp(&lie, &victim->header, sizeof(lie)) == 0)
        return;
    struct buffer log = copy_of(&good, vector_last(&chunks)->end);
    vector_each(chunk, &chunks)
        index_add(&entries, chunk == victim ? &lie : &chunk->header, 1);
    index_pack(&log, &entries, log.size);
    snprintf(harm, sizeof(harm), "chunk at %lu as kind %u, size %u, %lu steps", victim->offset,
             lie.kind, lie.size, lie.step_count);
    struct outcome outcome = read_bad(log, harm);
    ck_assert_msg(outcome.has_failed ||
                      (outcome.health == LOG_HAS_BAD_INDEX && outcome.steps == toy.steps),
                  "%s has gone unnoticed", harm);
}

TEST(an_index_that_lies_is_caught)
{
    static const int64_t shifts[] = { -1, 1, 1 << 27, 1 << 30 };
    set_up();
    vector_each(chunk, &chunks) {
        struct chunk_header lie = chunk->header;
        for (lie.kind = 0; lie.kind <= CHUNK_LINES + 1; lie.kind++)
            assert_lie_is_caught(chunk, lie);
        for (size_t i = 0; i < 3 * COUNT_OF(shifts); i++) {
            lie = chunk->header;
            lie.size += i % 3 == 0 ? shifts[i / 3] : 0;
            lie.packed_size += i % 3 == 1 ? shifts[i / 3] : 0;
            lie.step_count += i % 3 == 2 ? shifts[i / 3] : 0;
            assert_lie_is_caught(chunk, lie);
        }
    }
}

TEST(a_chunk_with_other_steps_than_its_header_says_is_damaged)
{
    set_up();
    struct open_chunk *last = vector_last(&chunks);
    while (!last->header.step_count)
        last--;
    for (int shift = -1; shift <= 1; shift += 2) {
        AUTO_BUFFER struct buffer emitted = { 0 };
        last->header.step_count += shift;
        AUTO_OPENED struct opened *opened = opened_log(open_chunks_pack(&chunks));
        last->header.step_count -= shift;
        ck_assert(is_clear(add_events(opened->run, &emitted)));
        ck_assert_uint_eq(run_file(opened->run)->damaged_at, last->offset);
    }
}

// The message must start as expected.
static void assert_refused(size_t at, char byte, size_t size, const char *expected)
{
    struct error *error;
    struct buffer log = copy_of(&good, size);
    log.bytes[at] = byte;
    AUTO_OPENED struct opened *opened = opened_try(log, (struct log_input){ 0 }, &error);
    ck_assert(error && !opened->run);
    ck_assert_msg(strncmp(error->message, expected, strlen(expected)) == 0, "%s", error->message);
    ck_assert_int_eq(error->errnum, size < good.size ? ENODATA : 0);
    error_free(error);
}

TEST(a_log_that_cannot_be_opened_says_why)
{
    set_up();
    assert_refused(
        LOG_MAGIC_SIZE, 3, good.size,
        "the.log has format version 3, and this ctrace reads up to version 2; use a newer ctrace");
    assert_refused(0, '[', good.size,
                   "the.log does not start like a log of ctrace's; it is damaged");
    assert_refused(0, 'c', chunks.items->end, "the.log is cut off before its first step");
    assert_refused(chunks.items->end - 1, '\xff', good.size,
                   "the.log: byte 16: the log is damaged here; `ctrace check");
}
