#include "writer/codetracer/output/write_queue.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "writer/files/disk.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>

void write_queue_begin(struct write_queue *queue, const char *path, int fd)
{
    queue->path = alloc_string(path);
    queue->fd = fd;
}

int write_queue_descriptor(struct write_queue *queue)
{
    if (queue->fd < 0)
        queue->fd = open(queue->path, O_RDWR | O_CLOEXEC | O_NOFOLLOW);
    return queue->fd;
}

static struct write_failure write_block(const struct write_queue *queue,
                                        const struct text_block *block)
{
    size_t written =
        disk_write(queue->fd, block->text.bytes, block->text.size, block->before.bytes);
    if (written < block->text.size)
        return (struct write_failure){ errno, block, written };
    return (struct write_failure){ 0 };
}

static void *write_blocks(void *argument)
{
    struct write_queue *queue = argument;
    pthread_mutex_lock(&queue->lock);
    while (!queue->failure.block) {
        while (queue->completed == queue->submitted && !queue->is_closing)
            pthread_cond_wait(&queue->changed, &queue->lock);
        if (queue->completed == queue->submitted)
            break;
        const struct text_block *block = &queue->blocks[queue->completed % QUEUED_BLOCKS];
        pthread_mutex_unlock(&queue->lock);
        struct write_failure failure = write_block(queue, block);
        pthread_mutex_lock(&queue->lock);
        queue->failure = failure;
        queue->completed++;
        pthread_cond_signal(&queue->changed);
    }
    pthread_mutex_unlock(&queue->lock);
    return NULL;
}

// If there is no thread to be had, the blocks are written without one.
static void start_thread(struct write_queue *queue)
{
    queue->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    queue->changed = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
    queue->is_closing = false;
    // The thread inherits the mask. Signals are meant for the thread that waits for the program.
    sigset_t all, previous;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &previous);
    queue->has_thread = pthread_create(&queue->thread, NULL, write_blocks, queue) == 0;
    pthread_sigmask(SIG_SETMASK, &previous, NULL);
}

// Swaps the block for one that has been written, and returns where it now is.
static const struct text_block *take_block(struct write_queue *queue, struct text_block *block)
{
    struct text_block *place = &queue->blocks[queue->submitted % QUEUED_BLOCKS];
    struct buffer spare = place->text;
    *place = *block;
    block->text = spare;
    return place;
}

static bool hand_over(struct write_queue *queue, struct text_block *block)
{
    pthread_mutex_lock(&queue->lock);
    while (queue->submitted - queue->completed == QUEUED_BLOCKS && !queue->failure.block)
        pthread_cond_wait(&queue->changed, &queue->lock);
    bool is_sound = !queue->failure.block;
    if (is_sound) {
        take_block(queue, block);
        queue->submitted++;
    }
    pthread_mutex_unlock(&queue->lock);
    pthread_cond_signal(&queue->changed);
    return is_sound;
}

static bool write_at_once(struct write_queue *queue, struct text_block *block)
{
    if (queue->failure.block)
        return false;
    const struct text_block *taken = take_block(queue, block);
    queue->failure = write_queue_descriptor(queue) < 0 ? (struct write_failure){ errno, taken, 0 }
                                                       : write_block(queue, taken);
    // Network file systems report a full disk as late as this.
    if (!queue->has_large_buffers && !queue->failure.block && close(take_fd(&queue->fd)) < 0)
        queue->failure = (struct write_failure){ errno, taken, 0 };
    return !queue->failure.block;
}

bool write_queue_submit(struct write_queue *queue, struct text_block *block)
{
    if (!queue->has_thread && queue->has_large_buffers && !queue->failure.block &&
        block->text.size >= BLOCK_SIZE && write_queue_descriptor(queue) >= 0)
        start_thread(queue);
    bool is_sound = queue->has_thread ? hand_over(queue, block) : write_at_once(queue, block);
    block->text.size = 0;
    return is_sound;
}

void write_queue_drain(struct write_queue *queue)
{
    if (!queue->has_thread)
        return;
    pthread_mutex_lock(&queue->lock);
    queue->is_closing = true;
    pthread_mutex_unlock(&queue->lock);
    pthread_cond_signal(&queue->changed);
    pthread_join(queue->thread, NULL);
    queue->has_thread = false;
}

void write_queue_free(struct write_queue *queue)
{
    write_queue_drain(queue);
    for (int i = 0; i < QUEUED_BLOCKS; i++)
        buffer_free(&queue->blocks[i].text);
    if (queue->path)
        guard_close(&queue->fd);
    free(queue->path);
}
