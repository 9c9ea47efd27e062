// Each digit of the first argument sends one turn of the loop on a detour. The second argument
// makes the last difference.
#include <setjmp.h>
#include <stdio.h>

static jmp_buf back;

static void rest(void)
{
}

static void leave(int jumps)
{
    if (jumps)
        longjmp(back, 1);
    rest();
}

static void walk(const char *ways)
{
    for (int turn = 0; ways[turn]; turn++) {
        if (ways[turn] == '1')
            continue;
        for (int i = 0; i < 1 + 2 * (ways[turn] == '2'); i++)
            rest();
        if (ways[turn] == '3')
            return;
        if (ways[turn] == '4') {
            if (!setjmp(back))
                leave(1);
        }
        if (ways[turn] == '5') {
            rest();
            rest();
        }
    }
}

int main(int argc, char **argv)
{
    walk(argv[1]);
    int last = argv[argc - 1][0] - '0';
    printf("%d\n", last);
    return 0;
}
