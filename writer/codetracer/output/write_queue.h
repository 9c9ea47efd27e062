// Writes blocks of a file on a second thread, so that the next one can be filled meanwhile.
// After a write has failed it writes nothing more.
//
// That needs `has_large_buffers`. Any other queue costs no thread and no descriptor: it takes small
// blocks, and opens its file for each.
#pragma once
#include "base/buffer.h"

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>

enum { BLOCK_SIZE = 256 * 1024, SMALL_BLOCK_SIZE = 8 * 1024, QUEUED_BLOCKS = 4 };

// How much a part of a trace holds.
struct file_extent {
    uint64_t bytes, steps, paths;
};

struct text_block {
    struct buffer text;
    struct file_extent before; // so `before.bytes` is where the text goes
};

struct write_failure {
    int errnum;
    const struct text_block *block; // NULL if nothing has failed
    size_t written;                 // bytes of that block
};

// All zeros is an empty queue without a file.
struct write_queue {
    char *path;             // NULL if there is no file
    int fd;                 // negative while that is closed
    bool has_large_buffers; // may become true at any time between calls, and then stays so
    bool has_thread;
    pthread_t thread;
    pthread_mutex_t lock; // while there is a thread, guards all that follows
    pthread_cond_t changed;
    struct text_block blocks[QUEUED_BLOCKS];
    uint64_t submitted, completed;
    bool is_closing;
    struct write_failure failure;
};

// Takes the descriptor of the new file at `path`.
void write_queue_begin(struct write_queue *queue, const char *path, int fd);

static inline size_t write_queue_block_size(const struct write_queue *queue)
{
    return queue->has_large_buffers ? BLOCK_SIZE : SMALL_BLOCK_SIZE;
}

// Opens the file again if it is closed. If that fails, errno says why. The queue must be drained.
int write_queue_descriptor(struct write_queue *queue);

// Takes the block's text and leaves it an empty buffer. The first block that is full starts the
// thread; until then they are written at once. Returns false if a write is known to have failed.
bool write_queue_submit(struct write_queue *queue, struct text_block *block);

// Waits for all writes and ends the thread. Then `failure` can be read.
void write_queue_drain(struct write_queue *queue);

void write_queue_free(struct write_queue *queue);
