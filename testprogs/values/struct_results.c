// A struct comes back in the registers that System V gives to its halves, or in memory.
struct two_longs {
    long a, b;
};
struct double_long {
    double a;
    long b;
};
struct int_float {
    int a;
    float b;
};
struct three_floats {
    float v[3];
};
struct four_longs {
    long v[4];
};
struct one_long_double {
    long double a;
};
struct __attribute__((packed)) misaligned {
    char a;
    int b;
};

static struct two_longs in_rax_and_rdx(void)
{
    return (struct two_longs){ 1, -2 }; //> $return = {a: 1, b: -2}
}

static struct double_long in_xmm0_and_rax(void)
{
    return (struct double_long){ 0.5, 3 }; //> $return = {a: 0.5, b: 3}
}

static struct int_float both_in_rax(void)
{
    return (struct int_float){ 4, 1.5F }; //> $return = {a: 4, b: 1.5}
}

static struct three_floats in_xmm0_and_xmm1(void)
{
    return (struct three_floats){ { 1, 2, 3 } }; //> $return = {v: [1.0, 2.0, 3.0]}
}

static struct one_long_double in_st0(void)
{
    return (struct one_long_double){ 6.5L }; //> $return = {a: 6.5}
}

static struct four_longs in_memory(void)
{
    return (struct four_longs){ { 5, 6, 7, 8 } }; //> $return = {v: [5, 6, 7, 8]}
}

static struct misaligned small_but_in_memory(void)
{
    return (struct misaligned){ 9, 10 }; //> $return = {a: 9, b: 10}
}

int main(void)
{
    long sum = in_rax_and_rdx().b + in_xmm0_and_rax().b + both_in_rax().a;
    sum += (long)in_xmm0_and_xmm1().v[2] + (long)in_st0().a;
    sum += in_memory().v[3] + small_but_in_memory().b;
    return sum != 32;
}
