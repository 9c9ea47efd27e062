// Text that runs into unmapped memory, and a pointer whose memory goes away.
#include <string.h>
#include <sys/mman.h>

enum { PAGE = 4096 };

int main(void)
{
    // A fixed place, so that it is the same whatever an engine has mapped.
    int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED_NOREPLACE;
    char *page = mmap((void *)0x200000000, PAGE, PROT_READ | PROT_WRITE, flags, -1, 0);
    if (page == MAP_FAILED)
        return 1;
    char *tail = memcpy(page + PAGE - 3, "ok", 3);
    long *number = (long *)page;
    //> tail = "ok"
    //> cut(tail) = none
    tail[2] = '!';
    //> tail = "ok!..."
    //> cut(tail) = unreadable
    //> number = &0
    munmap(page, PAGE);
    //> number = 0x200000000
    //> cut(number) = unreadable
    return 0;
}
