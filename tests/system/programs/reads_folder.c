// Counts the bytes of all files under the current folder, after enough steps to start a log.
#include <ftw.h>
#include <stdio.h>

static long total;

static int count(const char *path, const struct stat *status, int kind)
{
    FILE *file = kind == FTW_F ? fopen(path, "r") : NULL;
    while (file && getc(file) != EOF)
        total = total * 31 % 1000003 + 1;
    if (file)
        fclose(file);
    return 0;
}

int main(void)
{
    for (int turn = 0; turn < 300000; turn++)
        total += turn;
    return ftw(".", count, 8);
}
