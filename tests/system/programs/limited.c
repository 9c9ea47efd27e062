// Programs that limit their own memory, and print what they get. The first argument says which.
#define _GNU_SOURCE
#include <alloca.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { PIECE = 64 * 1024, MEGABYTE = 1 << 20 };

static int pieces;

static void say_pieces(int unused)
{
    printf("%d pieces\n", pieces);
    exit(0);
}

static void map_all(void)
{
    while (mmap(NULL, PIECE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) !=
           MAP_FAILED)
        pieces++;
    say_pieces(0);
}

static void fill_stack(void)
{
    static char spare[PIECE];
    sigaltstack(&(stack_t){ .ss_sp = spare, .ss_size = sizeof(spare) }, NULL);
    sigaction(SIGSEGV, &(struct sigaction){ .sa_handler = say_pieces, .sa_flags = SA_ONSTACK },
              NULL);
    for (;; pieces++)
        *(volatile char *)alloca(MEGABYTE / 2) = 1;
}

static void limit(int resource)
{
    struct rlimit now = { 32 << 20, 48 << 20 }, higher = { 32 << 20, 16 << 20 };
    int results[] = { setrlimit(resource, &now), setrlimit(resource, &higher),
                      getrlimit(resource, &now) };
    printf("%d %d %d, %lu of %lu\n", results[0], results[1], results[2], now.rlim_cur,
           now.rlim_max);
    fflush(stdout);
}

static void dawdle(void)
{
    for (int i = 0; i < 300; i++)
        getppid();
}

int main(int argc, char **argv)
{
    for (int i = 1; i < argc; i++) {
        if (strcmp(argv[i], "size") == 0 || strcmp(argv[i], "data") == 0)
            limit(argv[i][0] == 's' ? RLIMIT_AS : RLIMIT_DATA);
        else if (strcmp(argv[i], "lock") == 0)
            printf("%d\n", mlockall(MCL_CURRENT | MCL_FUTURE));
        else if (strcmp(argv[i], "exec") == 0)
            execv("/proc/self/exe", argv + i);
        else if (strcmp(argv[i], "fork") == 0 && fork())
            return wait(NULL) < 0;
        else if (strcmp(argv[i], "dawdle") == 0)
            dawdle();
        else if (strcmp(argv[i], "stack") == 0)
            fill_stack();
    }
    map_all();
}
