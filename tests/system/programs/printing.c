// Prints through stdio, which holds output back.
//   printing SCENE [unbuffered|lines|small]
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static int seven(void)
{
    puts("inner");
    return 7;
}

static void functions(void)
{
    printf("%d apples\n", 3);
    putchar('c');
    fputs("fputs\n", stdout);
    fwrite("fwrite\n", 1, 7, stdout);
    printf("outer %d\n", seven());
    fflush(stdout);
    putc_unlocked('u', stdout);
}

static void many(void)
{
    for (int row = 0; row < 150; row++) {
        printf("row %d %*s\n", row, row, "");
        printf("%s", "é€😀é€😀");
    }
    printf("%10000d\n", 1);
}

static void mixed(void)
{
    printf("%s", "first ");
    write(STDOUT_FILENO, "direct ", 7);
    printf("%s", "second ");
    fputs("error ", stderr);
}

static void forks(void)
{
    printf("%s", "before ");
    if (fork() == 0) {
        printf("%s", "child ");
        exit(0);
    }
    wait(NULL);
    printf("%s", "parent ");
}

static void end(const char *how)
{
    printf("%s", "last words");
    if (strcmp(how, "crash") == 0)
        *(volatile int *)8 = 1;
    if (strcmp(how, "abort") == 0)
        abort();
    _exit(0);
}

static void choose_buffer(const char *kind)
{
    static char small[131]; // glibc hardly uses a buffer below 128 bytes
    if (strcmp(kind, "small") == 0)
        setvbuf(stdout, small, _IOFBF, sizeof(small));
    else if (strcmp(kind, "usual") != 0)
        setvbuf(stdout, NULL, strcmp(kind, "lines") == 0 ? _IOLBF : _IONBF, 0);
}

int main(int argc, char **argv)
{
    const char *names[] = { "functions", "many", "mixed", "forks" };
    void (*const scenes[])(void) = { functions, many, mixed, forks };
    choose_buffer(argc > 2 ? argv[2] : "usual");
    for (size_t i = 0; i < sizeof(scenes) / sizeof(*scenes); i++) {
        if (strcmp(argv[1], names[i]) == 0) {
            scenes[i]();
            return 0;
        }
    }
    end(argv[1]);
}
