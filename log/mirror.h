// The memory that a log has told of so far. It turns what a snapshot has seen into the facts that
// are new, so that a reader's memory becomes the same.
#pragma once
#include "log/range_list.h"
#include "log/region_facts.h"

enum { REMEMBERED_STEPS = 64 };

// What one step has read.
struct step_reads {
    uint64_t step;   // one more
    read_list reads; // their bytes are gone
};

// All zeros knows nothing.
struct mirror {
    struct pages pages;
    struct page_store store;
    range_list mappings;
    struct region_facts regions;
    uint64_t fact_address; // of the latest in this chunk that is not in a frame
    bool has_visit_fact;   // the present visit has such a one
    // The latest steps of the innermost frames, by their depth. They tell since when a byte that
    // has changed was last known to be as it was.
    struct step_reads recent[REMEMBERED_STEPS], *latest;
};

void mirror_see(struct mirror *mirror, const struct fact_context *context,
                const struct observation *seen);

// The observation was that of a step, in a frame of this depth. Its list of reads is used up.
void mirror_remember(struct mirror *mirror, struct observation *seen, uint64_t step, size_t depth);

// The allocator has made or freed this block.
void mirror_note_block(struct mirror *mirror, const struct fact_context *context,
                       const struct region_answer *block);

// Adds an operation if they are new.
void mirror_note_mappings(struct mirror *mirror, struct buffer *out, const range_list *mappings);

// Starts a chunk, the first too: adds what its key frame says of memory.
void mirror_put_key_frame(struct mirror *mirror, struct buffer *out);

// Ends a chunk: adds those of its pages, or else forgets all bytes and regions.
void mirror_pack_pages(struct mirror *mirror, struct buffer *out);
void mirror_forget(struct mirror *mirror);

void mirror_free(struct mirror *mirror);
