// An IFUNC resolver runs while the program is being relocated; if static, before it has TLS.
static int chosen(int n)
{
    return n + 1; //> $stack = main > chosen
}

int (*resolve(void))(int)
{
    return chosen; //> $hits = 1
}

int successor(int n) __attribute__((ifunc("resolve")));

int main(void)
{
    return successor(-1);
}
