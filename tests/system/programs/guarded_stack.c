// Overflows a stack whose guard lies inside its mapping, as with glibc 2.42 and later.
#include <pthread.h>
#include <sys/mman.h>

enum { STACK_SIZE = 1 << 17, GUARD_SIZE = 1 << 14, GUARD_INSTALL = 102 };

static int descend(int depth)
{
    char room[4000];
    room[0] = (char)depth;
    return descend(depth + 1) + room[0];
}

static void *work(void *unused)
{
    descend(0);
    return unused;
}

int main(void)
{
    char *stack = mmap(0, STACK_SIZE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (madvise(stack, GUARD_SIZE, GUARD_INSTALL) < 0) // before Linux 6.13
        mprotect(stack, GUARD_SIZE, PROT_NONE);
    pthread_attr_t attributes;
    pthread_t thread;
    pthread_attr_init(&attributes);
    pthread_attr_setstack(&attributes, stack, STACK_SIZE);
    pthread_create(&thread, &attributes, work, 0);
    return pthread_join(thread, 0);
}
