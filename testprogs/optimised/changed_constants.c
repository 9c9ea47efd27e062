// clang calls a variable a constant when it has lost track of all but its first value.
//! compilers: clang
static volatile int sink;

__attribute__((noinline)) static int work(int a, int b)
{
    int larger = 0, flag = 0, sum = 0, limit = 10;
    larger = a > b ? a : b;
    if (a)
        flag = 3;
    for (int i = 0; i < a; i++)
        sum += i;
    //> larger = <optimized out>
    //> flag = <optimized out>
    //> sum = <optimized out>
    //> limit = 10
    sink = limit;
    return a + b;
}

int main(int count, char **words)
{
    return work(count + 6, count + 2) != 10;
}
