#include "tracer/record/memory/bad_access.h"

#include "base/alloc.h"
#include "base/path.h"
#include "tracer/plan/writes/hooks.h"
#include "tracer/plan/writes/known_functions.h"

#include <inttypes.h>

// glibc keeps a word before each block, and gives out no less than three.
enum { SIZE_WORD = 8, SMALLEST_CHUNK = 32, FARTHEST_OVERRUN = 4096 };

// Counts the error. Returns false if its line has had one, or if it has no line.
static bool begin_error(struct tracker *tracker, const struct access *access, struct buffer *text)
{
    const struct site *place = access->hook && access->hook->path
                                   ? hook_place(tracker->options.plan, access->hook)
                                   : running_line(access->running);
    if (!place || !running_line(access->running))
        return false;
    tracker->totals.error_count++;
    const uintptr_t key[] = { (uintptr_t)place->path, place->line };
    void **reported = text_map_slot(&tracker->error_lines, key, sizeof(key));
    if (*reported)
        return false;
    *reported = tracker;
    free(tracker->latest_error.text);
    tracker->latest_error = (struct memory_error){ .place = place };
    buffer_format(text, "%s:%u ", path_file_name(place->path), place->line);
    return true;
}

static const char *function_of(const struct tracker *tracker, const struct access *access)
{
    return access->known ? known_function_name(tracker->options.plan->known, access->known - 1)
                         : NULL;
}

static const struct memory_error *end_error(struct tracker *tracker, struct buffer *text,
                                            const char *function)
{
    struct memory_error *error = &tracker->latest_error;
    if (function)
        buffer_format(text, ", by calling %s", function);
    error->text = buffer_string(text);
    if (!tracker->totals.reported_errors++) {
        tracker->totals.first_error = *error;
        tracker->totals.first_error.text = alloc_string(error->text);
    }
    return error;
}

static void add_bytes(struct buffer *text, uint64_t count)
{
    buffer_format(text, "%" PRIu64 " byte%s", count, count == 1 ? "" : "s");
}

static void add_write(struct buffer *text, uint64_t size)
{
    buffer_add_string(text, "wrote ");
    add_bytes(text, size);
}

static void add_distance(struct buffer *text, uint64_t distance, const char *where)
{
    buffer_add_string(text, distance ? ", " : " just");
    if (distance)
        add_bytes(text, distance);
    buffer_format(text, " %s ", where);
}

void access_add_doubt(const struct tracker *tracker, const struct heap_block *block,
                      struct buffer *text)
{
    const struct site *freed = marked_site(tracker, block->freer),
                      *earlier = marked_site(tracker, block->earlier_freer);
    if (freed && earlier && (freed->line != earlier->line || freed->path != earlier->path))
        buffer_format(text, " (or an older block at that address, freed at %s:%u)",
                      path_file_name(earlier->path), earlier->line);
}

static void add_block(struct tracker *tracker, struct buffer *text, const struct heap_block *block)
{
    const struct site *made = marked_site(tracker, block->maker),
                      *freed = block->is_live ? NULL : marked_site(tracker, block->freer);
    buffer_format(text, "a %sblock of %" PRIu64, block->is_live ? "" : "freed ", block->size);
    if (made)
        buffer_format(text, ", made at %s:%u", path_file_name(made->path), made->line);
    if (freed)
        buffer_format(text, "%s freed at %s:%u", made ? " and" : ",", path_file_name(freed->path),
                      freed->line);
    if (freed)
        access_add_doubt(tracker, block, text);
    if (!tracker->latest_error.made && !tracker->latest_error.freed) {
        tracker->latest_error.made = made;
        tracker->latest_error.freed = freed;
    }
}

// Another thread may have changed the block after the access, and yet before its record.
static struct heap_block *if_settled(const struct access *access, struct heap_block *block)
{
    return block && block->stamp <= access->running->stamp ? block : NULL;
}

static uint64_t chunk_end(const struct heap_block *block)
{
    return block->start +
           MAX((block->size + SIZE_WORD + GRANULE - 1) / GRANULE * GRANULE, SMALLEST_CHUNK);
}

// The blocks that a write is out of. Both are set if it fits either alike.
struct neighbours {
    const struct heap_block *past, *before, *freed;
    bool is_stray;
};

static struct neighbours neighbours_of(struct tracker *tracker, const struct access *access)
{
    struct heap_map *heap = &tracker->heap;
    uint64_t address = access->address, end = address + access->size;
    bool is_owned = tracker->survey.owns_heap && !tracker->lacks_blocks &&
                    !tracker->survey.has_other_threads && range_holds(tracker->heap_area, address);
    struct heap_block *holder = heap_map_find(heap, address);
    if (holder && holder->is_live)
        return (struct neighbours){ .past = if_settled(access, holder) };
    struct heap_block *past = if_settled(
        access, heap_map_before(heap, address, is_owned ? FARTHEST_OVERRUN : SMALLEST_CHUNK));
    struct heap_block *before =
        if_settled(access, heap_map_behind(heap, address, is_owned ? GRANULE : SIZE_WORD));
    bool is_in_slack = past && address < chunk_end(past);
    if (is_in_slack && before) {
        uint64_t behind = address - block_end(past),
                 ahead = before->start - MIN(end, before->start);
        return (struct neighbours){ behind <= ahead ? past : NULL,
                                    .before = ahead <= behind ? before : NULL };
    }
    if (is_in_slack || (before && !holder))
        return (struct neighbours){ is_in_slack ? past : NULL, .before = before };
    if (holder)
        return (struct neighbours){ .freed = if_settled(access, holder) };
    return (struct neighbours){ is_owned ? past : NULL, .is_stray = is_owned && !past };
}

const struct memory_error *access_judge_heap(struct tracker *tracker, const struct access *access,
                                             bool *is_bad)
{
    struct neighbours found = neighbours_of(tracker, access);
    uint64_t address = access->address, end = address + access->size;
    struct buffer text = { 0 };
    *is_bad = found.past || found.before || found.freed || found.is_stray;
    if (!*is_bad || !begin_error(tracker, access, &text))
        return NULL;
    add_write(&text, found.past     ? end - MAX(address, block_end(found.past))
                     : found.before ? MIN(end, found.before->start) - address
                                    : access->size);
    if (found.past) {
        add_distance(&text, address - MIN(address, block_end(found.past)), "past the end of");
        add_block(tracker, &text, found.past);
        buffer_add_string(&text, found.before ? ", or else" : "");
    }
    if (found.before) {
        add_distance(&text, found.before->start - MIN(end, found.before->start),
                     "before the start of");
        add_block(tracker, &text, found.before);
    }
    if (found.freed) {
        buffer_add_string(&text, " into ");
        add_block(tracker, &text, found.freed);
    }
    buffer_add_string(&text, found.is_stray ? " into the heap, where no block is" : "");
    return end_error(tracker, &text, function_of(tracker, access));
}

const struct memory_error *access_judge_variable(struct tracker *tracker,
                                                 const struct access *access,
                                                 const struct array_bound *bound, uint64_t start)
{
    uint64_t limit = start + bound->size, end = access->address + access->size;
    struct buffer text = { 0 };
    if (end <= limit || access->address > limit + FARTHEST_OVERRUN ||
        !begin_error(tracker, access, &text))
        return NULL;
    add_write(&text, end - MAX(access->address, limit));
    add_distance(&text, access->address - MIN(access->address, limit), "past the end of");
    buffer_format(&text, "%s, which has ", bound->name);
    add_bytes(&text, bound->size);
    return end_error(tracker, &text, function_of(tracker, access));
}

const struct memory_error *access_judge_use(struct tracker *tracker, const struct access *access)
{
    const struct heap_block *block =
        access->address ? if_settled(access, heap_map_find(&tracker->heap, access->address)) : NULL;
    struct buffer text = { 0 };
    if (!block || block->is_live || !begin_error(tracker, access, &text))
        return NULL;
    const char *function = function_of(tracker, access);
    buffer_format(&text, "gave %s ",
                  function       ? function
                  : access->hook ? "a library function"
                                 : "the allocator");
    add_block(tracker, &text, block);
    return end_error(tracker, &text, NULL);
}
