#include "writer/convert/call_table.h"

#include "log/codec.h"

struct call_row {
    uint32_t function, parent, depth, first_step, last_step;
    uint32_t end; // the key behind those of all its callees, which is that of any next sibling
    uint32_t arguments_size, result_size;
    uint64_t arguments, result; // in `parts`
};

static struct call_row row_of(struct call_table *table, uint32_t key)
{
    struct call_row row;
    scratch_read(&table->rows, (uint64_t)key * sizeof(row), &row, sizeof(row));
    return row;
}

static void store_row(struct call_table *table, uint32_t key, const struct call_row *row)
{
    scratch_write(&table->rows, (uint64_t)key * sizeof(*row), row, sizeof(*row));
}

static uint64_t store_part(struct call_table *table, const struct buffer *part)
{
    uint64_t offset = table->parts.size;
    scratch_write(&table->parts, offset, part->bytes, part->size);
    return offset;
}

void call_table_enter(struct call_table *table, uint32_t function, uint32_t first_step,
                      const struct buffer *arguments)
{
    store_row(table, table->count,
              &(struct call_row){ .function = function,
                                  .parent = table->innermost,
                                  .depth = table->depth++,
                                  .first_step = first_step,
                                  .arguments = store_part(table, arguments),
                                  .arguments_size = (uint32_t)arguments->size });
    table->innermost = table->count++;
}

void call_table_leave(struct call_table *table, uint32_t last_step, const struct buffer *result)
{
    struct call_row row = row_of(table, table->innermost);
    row.last_step = last_step;
    row.end = table->count;
    if (result) {
        row.result = store_part(table, result);
        row.result_size = (uint32_t)result->size;
    }
    store_row(table, table->innermost, &row);
    table->innermost = row.parent;
    table->depth--;
}

static void put_part(struct call_table *table, struct buffer *out, uint64_t offset, size_t size)
{
    scratch_read(&table->parts, offset, buffer_reserve(out, size), size);
    out->size += size;
}

// Returns how many there are.
static uint32_t put_children(struct call_table *table, struct buffer *out, uint32_t key,
                             uint32_t end)
{
    uint32_t count = 0;
    // A row that could not be read is zeros, and ends the loop.
    for (uint32_t child = key + 1; child > key && child < end; child = row_of(table, child).end) {
        put_number(out, child);
        count++;
    }
    return count;
}

void call_table_write(struct call_table *table, uint32_t last_step, struct members *members)
{
    AUTO_BUFFER struct buffer record = { 0 };
    AUTO_BUFFER struct buffer children = { 0 };
    while (table->depth)
        call_table_leave(table, last_step, NULL);
    for (uint32_t key = 0; key < table->count; key++) {
        struct call_row row = row_of(table, key);
        record.size = children.size = 0;
        put_number(&record, row.function);
        put_number(&record, zigzag(row.depth ? row.parent : UINT64_MAX));
        put_number(&record, row.first_step);
        put_number(&record, row.last_step);
        put_number(&record, row.depth);
        put_part(table, &record, row.arguments, row.arguments_size);
        if (row.result_size) {
            put_number(&record, row.result_size);
            put_part(table, &record, row.result, row.result_size);
        } else {
            put_bytes(&record, &(uint8_t){ NO_RESULT }, 1);
        }
        put_number(&record, 0); // No exception ended it.
        put_number(&record, put_children(table, &children, key, row.end));
        buffer_add(&record, children.bytes, children.size);
        members_add_record(members, MEMBER_CALLS, &record);
    }
}

void call_table_free(struct call_table *table)
{
    scratch_free(&table->rows);
    scratch_free(&table->parts);
}
