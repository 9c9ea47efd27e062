// Writes blocks of a file on a second thread, so that the next one can be filled meanwhile.
// After a write has failed it writes nothing more.
#pragma once
#include "writer/codetracer/packer.h"

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>

enum { BLOCK_SIZE = 256 * 1024, QUEUED_BLOCKS = 4 };

// How much a part of a trace holds.
struct extent {
    uint64_t bytes, steps, paths;
};

struct block {
    struct buffer text;
    struct extent before; // so `before.bytes` is where the text goes
};

struct write_failure {
    int errnum;
    const struct block *block; // NULL if nothing has failed
    size_t written;            // bytes of that block
};

// All zeros, with `fd` set, is an empty queue. It owns neither that nor the packer.
struct write_queue {
    int fd;
    struct packer *packer; // compresses the blocks on their way, unless it is NULL
    bool has_thread;
    pthread_t thread;
    pthread_mutex_t lock; // while there is a thread, guards all that follows
    pthread_cond_t changed;
    struct block blocks[QUEUED_BLOCKS];
    uint64_t submitted, completed;
    bool is_closing;
    struct write_failure failure;
};

// Takes the block's text and leaves it an empty buffer. The first block that is full starts the
// thread; until then they are written at once. Returns false if a write is known to have failed.
bool write_queue_submit(struct write_queue *queue, struct block *block);

// Waits for all writes and ends the thread. Then `failure` can be read.
void write_queue_drain(struct write_queue *queue);

void write_queue_free(struct write_queue *queue);
