// One thread holds a pointer to memory that another keeps mapping and unmapping.
//! engines: breakpoint probe
#include "../check.h"

#include <sys/mman.h>

enum { PAGE = 4096 };
static atomic_bool is_done;

static void *flicker(void *page)
{
    while (!is_done) {
        mprotect(page, PAGE, PROT_NONE);
        mprotect(page, PAGE, PROT_READ);
    }
    return NULL;
}

int main(void)
{
    const long *page = mmap(NULL, PAGE, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    change_mask(SIG_BLOCK, SIGSEGV);
    pthread_t thread = start_thread(flicker, (long)page);
    for (int i = 0; i < 1000; i++)
        DAWDLE(); //> $hits = 1000
    is_done = true;
    CHECK(result_of(thread) == 0 && is_blocked(SIGSEGV));
    return 0;
}
