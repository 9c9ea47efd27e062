// These results are not where their types alone would put them.
#define MICROSOFT __attribute__((ms_abi, noinline))

struct two {
    long a, b;
};

struct floats {
    float x, y;
};

struct gap {
    float f;
    int : 32;
    double d;
};

struct gap_behind {
    double d;
    float f;
    int : 32;
};

struct no_gap {
    float f;
    double d;
};

MICROSOFT struct two in_memory(long x)
{
    return (struct two){ x, x + 1 }; //> $return = {a: 5, b: 6}
}

MICROSOFT struct floats in_integer(float x)
{
    return (struct floats){ x, x + 1 }; //> $return = {x: 0.5, y: 1.5}
}

MICROSOFT double as_usual(double x)
{
    return x * 2; //> $return = 3.0
}

static struct gap gapped(void)
{
    return (struct gap){ 1.5F, 2.5 }; //> $return = {f: 1.5, d: 2.5}
}

static struct gap_behind gapped_behind(void)
{
    return (struct gap_behind){ 3.5, 4.5F }; //> $return = {d: 3.5, f: 4.5}
}

static struct no_gap padded(void)
{
    return (struct no_gap){ 5.5F, 6.5 }; //> $return = {f: 5.5, d: 6.5}
}

int main(void)
{
    double sum = in_memory(5).b + in_integer(0.5F).y + as_usual(1.5);
    return sum + gapped().d + gapped_behind().f + padded().d != 24.0;
}
