// Following a pointer past the end of a mapped file faults. The program must never notice.
#include "../check.h"

#include <sys/mman.h>

static void on_fault(int number, siginfo_t *info, void *context)
{
    abort(); //> $hits = 0
}

static void hold(const int *pointer, bool blocked)
{
    //> #1 pointer = &7
    //> #2 cut(pointer) = unreadable
    //> #3 cut(pointer) = unreadable
    CHECK(is_blocked(SIGSEGV) == blocked && is_blocked(SIGBUS) == blocked);
    CHECK(is_handled_by(SIGSEGV, on_fault) && is_handled_by(SIGBUS, on_fault));
}

int main(void)
{
    int file = memfd_create("shrinking", 0);
    CHECK(ftruncate(file, 4096) == 0);
    int *mapped = mmap(NULL, 4096, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    *mapped = 7;
    handle(SIGSEGV, on_fault, 0);
    handle(SIGBUS, on_fault, 0);
    hold(mapped, false);
    CHECK(ftruncate(file, 0) == 0);
    hold(mapped, false);
    change_mask(SIG_BLOCK, SIGSEGV);
    change_mask(SIG_BLOCK, SIGBUS);
    hold(mapped, true);
    return 0;
}
