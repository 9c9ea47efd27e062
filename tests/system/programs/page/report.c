// Lets a program report its own memory: for each call, the line and the words that have changed.
#include <fcntl.h>
#include <malloc.h>
#include <stdio.h>
#include <unistd.h>

enum { HEAP_WORDS = 1 << 15, STACK_WORDS = 1 << 10 };

// A program that calls sbrk() counts as having an allocator of its own.
extern void *__libc_stack_end, *__curbrk;
void report_memory(int line);

static void compare(int fd, const long *memory, long *before, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        char text[48];
        if (memory[i] != before[i])
            write(fd, text, (size_t)snprintf(text, sizeof(text), " %p=%lx", memory + i, memory[i]));
        before[i] = memory[i];
    }
}

void report_memory(int line)
{
    static long heap[HEAP_WORDS], stack[STACK_WORDS];
    static int fd;
    char text[16];
    long *top = __libc_stack_end, *own = __builtin_frame_address(0);
    size_t size = mallinfo2().arena, words = size / sizeof(long);
    fd = fd ? fd : open("memory.txt", O_WRONLY | O_CREAT | O_TRUNC, 0600);
    write(fd, text, (size_t)snprintf(text, sizeof(text), "\n%d", line));
    compare(fd, (long *)((char *)__curbrk - size), heap, words < HEAP_WORDS ? words : HEAP_WORDS);
    compare(fd, own, stack + STACK_WORDS - (top - own), (size_t)(top - own));
}
