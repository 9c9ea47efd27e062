#include "writer/export/page/object_store.h"

#include "writer/export/page/numbers.h"

enum object_code { OBJECT_LATER, OBJECT_BEGIN, OBJECT_CHANGE, OBJECT_NOTE, OBJECT_CODES };
// What is rare shares one code. An overwrite and a race are about the change before them.
enum object_note { NOTE_OVERRUN, NOTE_ESCAPE, NOTE_OVERWRITE, NOTE_RACE };

static void begin(struct object_store *store, enum object_code code, uint64_t detail)
{
    if (store->step != store->written_step)
        page_add_number(&store->bytes,
                        OBJECT_LATER +
                            OBJECT_CODES * (uint64_t)(store->step - store->written_step));
    store->written_step = store->step;
    page_add_number(&store->bytes, code + OBJECT_CODES * detail);
}

void object_store_begin(struct object_store *store, const struct object_layout *layout,
                        uint64_t address, bool is_private)
{
    begin(store, OBJECT_BEGIN,
          2 * (uint64_t)contents_layout(store->values->contents, layout) + is_private);
    address = page_address(address);
    page_add_signed(&store->bytes, (int64_t)(address - store->address));
    store->address = address;
    store->object = store->object_count++;
    store->cell_count += layout->cell_count;
}

void object_store_escape(struct object_store *store, uint32_t object)
{
    begin(store, OBJECT_NOTE, NOTE_ESCAPE);
    page_add_number(&store->bytes, store->object_count - object);
}

void object_store_change(struct object_store *store, const struct cell_change *change)
{
    struct page_contents *contents = store->values->contents;
    const struct cell_writer *writer = &change->writer;
    store->value.size = 0;
    value_store_add(store->values, change->value, &store->value);
    uint64_t digest =
        page_mix(page_hash(store->value.bytes, store->value.size), change->is_open) | 1;
    if (digest == *change->digest && !change->overwritten_thread)
        return;
    *change->digest = digest;
    store->change_count++;
    begin(store, OBJECT_CHANGE, 2 * (uint64_t)change->cell + change->is_open);
    page_add_signed(&store->bytes, (int64_t)change->object - store->object);
    store->object = change->object;
    page_add_number(&store->bytes, writer->function
                                       ? contents_place(contents, writer->file, writer->line) + 1
                                       : 0);
    if (writer->function) {
        page_add_number(&store->bytes, contents_function(contents, writer->function));
        page_add_signed(&store->bytes, (int64_t)(store->number - writer->step));
    }
    page_add_bytes(&store->bytes, store->value.bytes, store->value.size);
    if (change->overwritten_thread) {
        begin(store, OBJECT_NOTE, change->is_race ? NOTE_RACE : NOTE_OVERWRITE);
        page_add_number(&store->bytes, change->overwritten_thread);
    }
}

void object_store_overrun(struct object_store *store, uint32_t object, uint64_t address)
{
    begin(store, OBJECT_NOTE, NOTE_OVERRUN);
    page_add_number(&store->bytes, object);
    page_add_number(&store->bytes, page_address(address));
}

void object_store_free(struct object_store *store)
{
    buffer_free(&store->bytes);
    buffer_free(&store->value);
}
