// Uses up its fuel, changes all that ctrace knows of it, and only then makes children.
#include <dlfcn.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <pthread.h>
#include <signal.h>
#include <spawn.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

static const char *way;
static char *self;
static int failures;
static volatile sig_atomic_t traps;

static bool is(const char *name)
{
    return strstr(way, name);
}

// Minutes of work for any engine, unless the process runs unwatched.
static void spin(void)
{
    volatile long sum = 0;
    for (long turn = 0; turn < 30000000; turn++)
        sum += turn;
}

// The probe is stopped at the next system call at the latest.
static void use_up_fuel(void)
{
    for (int turn = 0; turn < 200; turn++)
        getppid();
}

static int square(int side)
{
    int area = side * side;
    return area; // squared
}

static void await(pid_t child)
{
    int status;
    failures += waitpid(child, &status, 0) != child || status != 0;
}

static void count_trap(int signal)
{
    traps += signal == SIGTRAP;
}

static void forbid_shared_memory(void)
{
    struct sock_filter rules[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, 0),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_shmat, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_KILL_PROCESS),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    struct sock_fprog filter = { sizeof(rules) / sizeof(*rules), rules };
    failures += prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) ||
                prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter);
}

static void *make_child(void *unused)
{
    char *words[] = { self, "square", NULL };
    pid_t child = 0;
    if (is("spawn"))
        failures += posix_spawn(&child, self, NULL, NULL, words, (char *[]){ NULL });
    else if (is("vfork"))
        child = vfork(); // NOLINT(clang-analyzer-security.insecureAPI.vfork)
    else
        child = fork();
    if (child) {
        await(child);
        return unused;
    }
    if (is("grand")) { // NOLINT(clang-analyzer-unix.Vfork)
        use_up_fuel();
        child = fork();
    }
    if (child) {
        await(child);
        _exit(failures);
    }
    if (is("exec"))
        execv(self, words);
    _exit(square(7) != 49);
}

static void make_children(void)
{
    pthread_t thread;
    for (int i = 0; i < 2; i++) {
        if (!is("thread"))
            make_child(NULL);
        else if (pthread_create(&thread, NULL, make_child, NULL) || pthread_join(thread, NULL))
            failures++;
    }
}

static void change_memory(void)
{
    int later, *reused = malloc(2 * sizeof(int)), *freed = malloc(400);
    free(freed);
    use_up_fuel();
    free(reused);
    reused = malloc(5 * sizeof(int));
    int *revived = malloc(400), *far = malloc(1 << 20);
    later = 3, *reused = 4, *revived = 5, *far = 6;
    printf("inherited\n");
    pid_t child = fork();
    if (child == 0) {
        int *own = calloc(3, sizeof(int));
        printf("own %d\n", later); // looked at
        free(own);
        exit(0);
    }
    await(child);
    free(reused), free(revived), free(far);
}

static void guard_traps(void)
{
    sigset_t trap, before;
    sigemptyset(&trap);
    sigaddset(&trap, SIGTRAP);
    use_up_fuel();
    signal(SIGTRAP, count_trap);
    sigprocmask(SIG_BLOCK, &trap, NULL);
    pid_t child = is("vfork") ? vfork() : fork(); // NOLINT(*.vfork,*.Vfork)
    if (child)                                    // NOLINT(*.Vfork)
        await(child);
    raise(SIGTRAP); // NOLINT(*.Vfork)
    failures += traps != (child && is("vfork"));
    int seen = traps;
    sigprocmask(SIG_UNBLOCK, &trap, &before);
    failures += !sigismember(&before, SIGTRAP) || traps != seen + 1;
    if (!child)
        _exit(failures + square(7) - 49);
}

static void load_library(const char *path)
{
    use_up_fuel();
    int (*cube)(int) = (int (*)(int))dlsym(dlopen(path, RTLD_NOW), "cube");
    pid_t child = fork();
    if (child == 0)
        _exit(cube(3) != 27);
    await(child);
}

static void chosen(void)
{
    use_up_fuel();
    if (is("inside"))
        make_children();
}

int main(int argc, char **argv)
{
    self = argv[0];
    way = argv[1];
    if (is("square"))
        return square(7) != 49;
    if (is("memory")) {
        change_memory();
    } else if (is("traps")) {
        guard_traps();
    } else if (is("library")) {
        load_library(argv[argc - 1]);
    } else {
        chosen();
        if (is("again"))
            execl(self, self, "fork", NULL);
        if (is("filter"))
            forbid_shared_memory();
        if (!is("inside"))
            make_children();
    }
    spin();
    return failures;
}
