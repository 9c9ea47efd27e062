// Coroutines on stacks above and below one another keep their own frames and values.
#include "../check.h"

#include <ucontext.h>

enum { COROUTINES = 3, TURNS = 2, STACK_SIZE = 32 * 1024 };
static ucontext_t scheduler, coroutines[COROUTINES];
static int total;

static int yield(int id)
{
    swapcontext(&coroutines[id], &scheduler);
    //> $stack = ANYcount > yield
    return id; //> each id = 0; 1; 2; 0; 1; 2
}

static void count(int id)
{
    int own = 100 * id;
    for (int turn = 0; turn < TURNS; turn++)
        own += yield(id); //> each own = 0; 100; 200; 0; 101; 202
    total += own;         //> each own = 0; 102; 204
}

static void prepare(int id, void *stack)
{
    getcontext(&coroutines[id]);
    coroutines[id].uc_stack = (stack_t){ .ss_sp = stack, .ss_size = STACK_SIZE };
    coroutines[id].uc_link = &scheduler;
    makecontext(&coroutines[id], (void (*)(void))count, 1, id);
}

static int resume(int id)
{
    swapcontext(&scheduler, &coroutines[id]);
    //> $hits = 9
    return id; //> $stack = main > resume
}

int main(void)
{
    static long below[2][STACK_SIZE / sizeof(long)];
    long above[STACK_SIZE / sizeof(long)];
    prepare(0, below[1]);
    prepare(1, above);
    prepare(2, below[0]);
    for (int turn = 0; turn < (TURNS + 1) * COROUTINES; turn++)
        resume(turn % COROUTINES);
    CHECK(total == 306);
    return 0; //> $return = 0
}
