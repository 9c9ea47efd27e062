// Each call has its own frame, and coming back into the middle of a line is no step.
static int factorial(int n)
{
    int own = n * 100;
    if (n <= 1)
        return 1;                //> $stack = main > factorial > factorial > factorial
    int rest = factorial(n - 1); //> each n = 3; 2
    //> each own = 200; 300
    //> each $return = 2; 6
    return n * rest;
}

static int identity(int n)
{
    return n; //> $hits = 3
}

int main(void)
{
    int product = factorial(3);
    int sum = identity(1) + identity(identity(5)); //> $hits = 1
    return product - sum;
}
