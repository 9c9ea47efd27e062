// Pointers to nowhere are shown as addresses.
struct pair {
    int *good, *bad;
};

int main(void)
{
    int number = 3;
    int *low = (int *)16;
    const char *text = (const char *)0xdead0000beef;
    long *kernel = (long *)0xffff800000000000;
    struct pair *wraps = (struct pair *)-8L;
    struct pair pair = { &number, (int *)0x20 };
    //> low = 0x10
    //> cut(low) = unreadable
    //> text = 0xdead0000beef
    //> kernel = 0xffff800000000000
    //> wraps = 0xfffffffffffffff8
    //> pair = {good: &3, bad: 0x20}
    return 0;
}
