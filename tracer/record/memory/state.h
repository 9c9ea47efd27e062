// What the parts of the tracker share. Private to this folder.
#pragma once
#include "base/alloc.h"
#include "base/guard.h"
#include "log/quick.h"
#include "log/range_list.h"
#include "log/writer.h"
#include "tracer/plan/writes/hooks.h"
#include "tracer/record/memory/heap_map.h"
#include "tracer/record/memory/tracker_types.h"
#include <sys/param.h>

// A variable of an open frame that pointers may lead to.
struct stack_object {
    uint64_t start, end;
    uint32_t type; // one more than the index of its shape, or 0
    bool has_end;
};

struct stack_frame_note {
    uint64_t start, cfa;
    const struct function_plan *function;
    table_ref objects;      // those that the log has already
    uint64_t stack_pointer; // at its latest visit; some of the objects count from it
    size_t first_object;
    bool has_unnamed; // pointers may lead anywhere in it, as far as unoptimised code shows
};

// The main stack, in the whole way.
struct stack_notes {
    VECTOR(struct stack_frame_note) frames;
    VECTOR(struct stack_object) objects, spare;
    uint64_t known_from; // the log knows no byte below
    uint64_t floor, cfa; // as of the latest visit
};

enum { NOTICED_VALUES = 1024, KEPT_TYPES = 256 };

struct tracker {
    struct tracker_options options;
    struct tracker_totals totals;
    struct log_writer *log;

    // From the latest survey.
    struct survey survey;
    struct readable_range heap_area, stack_area;
    struct area latest_area;

    struct heap_map heap;
    struct heap_block
        resizing; // by realloc(), which has not returned; its start is 0 if there is none
    uint64_t stamp;
    bool lacks_blocks, has_outer_blocks; // small ones, outside AREA_HEAP

    bool is_whole, keeps_writes;
    const char *own_obstacle; // for good
    int64_t credit;           // nanoseconds that scans may take
    uint64_t counted_steps, unseen_calls;
    const char *reason; // why the way is near now
    bool may_enter;     // behind the present visit

    // What has happened since the latest scan.
    bool has_unseen, is_frame_unseen, is_blameless, has_new_constants;
    uint32_t unseen_destination, unseen_line;

    struct stack_notes stack;
    uint64_t noticed[NOTICED_VALUES];
    uint64_t
        kept_types[KEPT_TYPES]; // pairs of a pointer's type and a block's that has not given way
    struct map vtables;
    range_list copied_unset; // of the write at hand
    struct unset_copy {
        struct readable_range range;
        uint64_t store;         // its number
    } lately_unset[COPY_REACH]; // a ring, by that number
    uint64_t store_count;
    struct buffer bytes;
    read_list spare_reads;

    uint32_t writer; // the latest that was logged
    struct text_map error_lines;
    struct memory_error latest_error;
};

static inline bool range_holds(struct readable_range range, uint64_t address)
{
    return address - range.start < range.end - range.start;
}

// The first area that ends behind the address, or NULL.
static inline const struct area *area_from(const struct tracker *tracker, uint64_t address)
{
    const area_list *areas = &tracker->survey.areas;
    size_t low = 0, high = areas->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (areas->items[middle].end > address)
            high = middle;
        else
            low = middle + 1;
    }
    return low < areas->count ? &areas->items[low] : NULL;
}

// The site of the line that the thread is running, or NULL.
static inline const struct site *running_line(const struct running *running)
{
    const struct call_frame *frame = frames_innermost_emitted(running->frames);
    return frame ? frame->last_step : NULL;
}

static inline uint32_t line_mark(const struct site *site)
{
    return site && site->table ? site->number + 1 : 0;
}

static inline const struct site *marked_site(const struct tracker *tracker, uint32_t mark)
{
    const struct plan *plan = tracker->options.plan;
    return mark && mark <= plan->sites.count ? plan->sites.items[mark - 1] : NULL;
}

static inline void set_writer(struct tracker *tracker, uint32_t line)
{
    if (tracker->writer != line)
        log_note_writer(tracker->log, tracker->writer = line);
}

static inline struct region_answer region_of_block(const struct heap_block *block)
{
    return (struct region_answer){ block->start,     block->start,
                                   block_end(block), block->type,
                                   REGION_HEAP,      block->is_logged_fresh ? REGION_IS_FRESH : 0,
                                   block->maker };
}
