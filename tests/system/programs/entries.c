// Calls `chosen` in many circumstances.
//   entries SCENE [COUNT]
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static jmp_buf escape;
static long count;

static long helper(long number)
{
    if (number < 0)
        longjmp(escape, 1);
    return number * 2;
}

static long chosen(long number)
{
    long doubled = helper(number);
    return doubled + 1;
}

static long descend(long depth)
{
    return depth ? descend(depth - 1) + 1 : 0;
}

static long repeated(void)
{
    long sum = 0;
    for (long number = 1; number <= count; number++)
        sum += chosen(number) + helper(100);
    return sum;
}

static long recursive(void)
{
    long first = descend(2);
    return first + descend(3);
}

static void *in_thread(void *number)
{
    for (int turn = 0; turn < 20; turn++)
        *(long *)number = chosen(*(long *)number) - helper(*(long *)number) + *(long *)number;
    return NULL;
}

static long threads(void)
{
    pthread_t ids[3];
    long numbers[] = { 100, 200, 300 };
    for (int i = 0; i < 3; i++)
        pthread_create(&ids[i], NULL, in_thread, &numbers[i]);
    for (int i = 0; i < 3; i++)
        pthread_join(ids[i], NULL);
    return numbers[0] + numbers[1] + numbers[2];
}

static long forks(void)
{
    int status;
    chosen(1);
    if (fork() == 0)
        _exit((int)chosen(2));
    wait(&status);
    return chosen(3) + WEXITSTATUS(status);
}

static long jumps(void)
{
    if (!setjmp(escape))
        chosen(-1);
    helper(100);
    return chosen(2);
}

static long after_syscalls(void)
{
    long sum = 0;
    for (long number = 1; number <= 3; number++) {
        for (long call = 0; call < count; call++)
            getppid();
        sum += chosen(number);
    }
    return sum;
}

static long with_signals_blocked(void)
{
    sigset_t mask;
    sigfillset(&mask);
    sigprocmask(SIG_SETMASK, &mask, NULL);
    long sum = after_syscalls();
    sigprocmask(SIG_BLOCK, NULL, &mask);
    return sigismember(&mask, SIGTRAP) ? sum : -1;
}

static long spin(void)
{
    long sum = 0;
    for (long turn = 0; turn < count; turn++)
        sum += turn & 1;
    return sum;
}

static long between_spins(void)
{
    long sum = chosen(1);
    sum += spin();
    sum += chosen(2);
    return sum + spin();
}

static const struct {
    const char *name;
    long (*play)(void);
} scenes[] = {
    { "repeated", repeated },
    { "recursive", recursive },
    { "threads", threads },
    { "forks", forks },
    { "jumps", jumps },
    { "syscalls", after_syscalls },
    { "blocked", with_signals_blocked },
    { "spins", between_spins },
};

int main(int argc, char **argv)
{
    count = argc > 2 ? strtol(argv[2], NULL, 10) : 5;
    for (size_t i = 0; i < sizeof(scenes) / sizeof(*scenes); i++)
        if (strcmp(argv[1], scenes[i].name) == 0)
            printf("%ld\n", scenes[i].play());
    return 0;
}
