// A pointer to a function is shown by name, and a call through it is a call.
struct operation {
    int (*apply)(int);
};

static int twice(int n)
{
    return 2 * n; //> $stack = main > twice
}

int square(int n)
{
    return n * n; //> $arguments = (n: 6)
}

int main(void)
{
    int (*chosen)(int) = twice, (*none)(int) = 0;
    struct operation operations[] = { { square }, { twice } };
    //> chosen = twice
    //> none = nil
    //> operations = [{apply: square}, {apply: twice}]
    int result = operations[0].apply(chosen(3));
    return result - 36;
}
