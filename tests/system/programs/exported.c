// A little of everything that the exports must spell.
#include <math.h>
#include <stdio.h>
#include <string.h>

enum unit { CM, INCH };

struct ring {
    struct {
        int w, h;
    } box;
    struct ring *next;
};

static int square(int n)
{
    int result = n * n;
    return result;
}

static int factorial(int n)
{
    if (n < 2)
        return 1;
    return n * factorial(n - 1);
}

static void ignore(const char *text, unsigned long long big, double odd)
{
}

int main(void)
{
    int total = 0;
    for (int i = 1; i <= 3; i++)
        total += square(i);
    printf("total %d\n", total);
    double ratio = 1.5;
    ratio = NAN;
    char text[160] = "\xFF";
    for (size_t at = 1; at < 150; at += 2)
        memcpy(text + at, "é", 2); // NOLINT(bugprone-not-null-terminated-result)
    ignore(text, 18446744073709551615ULL, ratio);
    enum unit unit = INCH;
    int *nothing = NULL, row[3] = { 4, 5, 6 };
    struct ring ring = { { 3, 4 }, &ring }, *twice[2] = { &ring, &ring };
    printf("factorial %d\n", factorial(3));
    return 0;
}
