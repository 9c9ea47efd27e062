// Writes to memory in many ways that are right, though some look wrong, and prints what it finds.
#include <fcntl.h>
#include <malloc.h>
#include <setjmp.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/time.h>
#include <unistd.h>

struct packet {
    int length;
    char data[];
};

struct old_packet {
    int length;
    char data[1];
};

static volatile sig_atomic_t ticks;
static char *page;
static sigjmp_buf back;

static long pool(void)
{
    char *arena = malloc(4096), *next = arena;
    long sum = 0;
    for (int i = 1; i < 40; i++, next += 96) {
        memset(next, i, 96);
        sum += next[95];
    }
    free(arena);
    return sum;
}

static long open_ends(void)
{
    struct packet *packet = malloc(sizeof(*packet) + 50);
    struct old_packet *old = malloc(sizeof(*old) + 50);
    char *roomy = malloc(5);
    size_t room = malloc_usable_size(roomy);
    for (int i = 0; i < 50; i++)
        packet->data[i] = old->data[i] = (char)i;
    memset(roomy, 1, room);
    long sum = packet->data[49] + old->data[49] + roomy[room - 1];
    free(packet);
    free(old);
    free(roomy);
    return sum;
}

static long vectors(int count)
{
    int *row = malloc((size_t)count * sizeof(*row));
    for (int i = 0; i < count; i++)
        row[i] = i * 3;
    row = realloc(row, (size_t)count * 2 * sizeof(*row));
    memcpy(row + count, row, (size_t)count * sizeof(*row));
    long last = row[2 * count - 1];
    free(row);
    return last;
}

static long atomics(void)
{
    static atomic_long counter;
    long expected = 7;
    atomic_fetch_add(&counter, 5);
    atomic_compare_exchange_strong(&counter, &expected, 9);
    atomic_compare_exchange_strong(&counter, &expected, 11);
    return atomic_exchange(&counter, 2) + expected;
}

static void unlock_page(int number)
{
    mprotect(page, 4096, PROT_READ | PROT_WRITE);
    ticks += number;
}

static void give_up(int number)
{
    siglongjmp(back, number);
}

static long faults(void)
{
    page = mmap(NULL, 4096, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    signal(SIGSEGV, unlock_page);
    ((volatile char *)page)[5] = 42;
    mprotect(page, 4096, PROT_READ);
    signal(SIGSEGV, give_up);
    if (!sigsetjmp(back, 1))
        ((volatile char *)page)[5] = 43;
    return page[5];
}

static void tick(int number)
{
    ticks += number / SIGALRM;
}

static long under_signals(void)
{
    static volatile long cells[64];
    long turn = 0, sum = 0;
    signal(SIGALRM, tick);
    ticks = 0;
    setitimer(ITIMER_REAL, &(struct itimerval){ { 0, 300 }, { 0, 300 } }, NULL);
    for (; ticks < 20; turn++)
        cells[turn % 64] += 1;
    setitimer(ITIMER_REAL, &(struct itimerval){ 0 }, NULL);
    for (int i = 0; i < 64; i++)
        sum += cells[i];
    return sum == turn;
}

// No instruction and no library function does this.
static long through_the_kernel(void)
{
    static char victim[8] = "before";
    int fd = open("/proc/self/mem", O_WRONLY);
    long done = write(fd, "after", (size_t)(lseek(fd, (off_t)victim, SEEK_SET) > 0) * 6);
    for (int i = 0; i < 20; i++)
        done += victim[0];
    return done;
}

int main(int argc, char **argv)
{
    if (argc > 1 && strcmp(argv[1], "sneak") == 0)
        return through_the_kernel() < 0;
    printf("%ld %ld %ld %ld\n", pool(), open_ends(), vectors(argc + 36), atomics());
    printf("%ld %ld\n", faults(), under_signals());
    return 0;
}
