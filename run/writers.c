#include "run/writers.h"

#include "base/alloc.h"

enum { GRAIN = 4, TABLE_SIZE = 1 << 15, MOST_ASKED_GRAINS = 1024 };

struct kept_write {
    uint64_t grain, count;
    uint8_t bytes;     // a bit for each of the grain's
    bool awaits_bytes; // the log has only where it went
    struct write_origin origin;
};

static uint8_t bytes_of(uint64_t grain, uint64_t address, uint64_t size)
{
    uint64_t from = MAX(address, grain * GRAIN), to = MIN(address + size, (grain + 1) * GRAIN);
    return (uint8_t)(((1U << (to - from)) - 1) << from % GRAIN);
}

static void keep(struct writers *self, const struct replay *replay,
                 const struct memory_change *change)
{
    const struct log_way *way = &replay->memory.way;
    self->count++;
    if (change->size / GRAIN >= TABLE_SIZE) {
        writers_forget(self);
        return;
    }
    for (uint64_t grain = change->address / GRAIN; grain * GRAIN < change->address + change->size;
         grain++) {
        struct kept_write *kept = &self->table[grain % TABLE_SIZE];
        uint8_t bytes = bytes_of(grain, change->address, change->size);
        // A snapshot has found what that write has left.
        if (!change->origin.line && kept->grain == grain && kept->awaits_bytes &&
            !(bytes & ~kept->bytes) && kept->origin.unseen_count == replay->unseen_count &&
            !way->is_threaded &&
            !special_is_open(&replay->memory.special, change->address,
                             change->address + change->size))
            kept->count = self->count;
        else
            *kept = (struct kept_write){ grain, self->count, bytes, !change->has_bytes,
                                         change->origin };
    }
}

void writers_note_visit(struct writers *self, const struct replay *replay)
{
    if (self->table)
        vector_each(change, &replay->changes)
            keep(self, replay, change);
}

void writers_forget(struct writers *self)
{
    self->valid_from = self->count;
}

static struct found_change find_kept(const struct writers *self, uint64_t address, uint64_t size)
{
    struct found_change latest = { 0 };
    size = MIN(size, MOST_ASKED_GRAINS * GRAIN);
    for (uint64_t grain = address / GRAIN; grain * GRAIN < address + size; grain++) {
        const struct kept_write *kept = &self->table[grain % TABLE_SIZE];
        if (kept->grain == grain && kept->count > MAX(self->valid_from, latest.order) &&
            kept->bytes & bytes_of(grain, address, size))
            latest = (struct found_change){ kept->count, kept->origin };
    }
    return latest;
}

struct found_change writers_find(struct writers *self, const struct replay *replay,
                                 uint64_t address, uint64_t size)
{
    struct found_change found = { 0 };
    if (!self->table) {
        self->table = alloc_zeroed(TABLE_SIZE, sizeof(*self->table));
        writers_note_visit(self, replay);
    }
    if (address + size <= address)
        return found;
    for (size_t i = replay->changes.count; !found.order && i-- > 0;) {
        const struct memory_change *change = &replay->changes.items[i];
        if (change->address < address + size && address < change->address + change->size)
            found = (struct found_change){ self->count - (replay->changes.count - 1 - i),
                                           change->origin };
    }
    struct found_change kept = found.origin.line ? found : find_kept(self, address, size);
    return kept.order >= found.order ? kept : found;
}

void writers_free(struct writers *self)
{
    free(self->table);
}
