// Output belongs to the line that printed it, however long stdio holds it back.
#include <stdio.h>
#include <unistd.h>

static int noisy(void)
{
    puts("inside"); //> $stdout = "inside\n"
    return 4;
}

int main(void)
{
    if (write(STDOUT_FILENO, "direct\n", 7) != 7) //> $stdout = "direct\n"
        return 1;
    for (int i = 0; i < 2; i++)
        printf("turn %d\n", i); //> each $stdout = "turn 0\n"; "turn 1\n"
    fputs("warning\n", stderr); //> $stderr = "warning\n"
    fflush(stdout);             //> $stdout = ""
    //> $hits = 1
    //> $stdout = "got 4\n"
    printf("got %d\n", noisy());
    printf("%c\xff\n", 0); //> $stdout = "\u0000\\xFF\n"
    printf("no newline");  //> $stdout = "no newline"
    return 0;
}
