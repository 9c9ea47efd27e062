// By default a variable keeps 100 values, shared evenly among the members of a struct.
struct log {
    int first;
    int entries[500];
    int last;
};

int main(void)
{
    int fits[100] = { [99] = 5 };
    int spills[130] = { [99] = 6 };
    struct log log = { 1, { 2 }, 3 };
    //> length(fits) = 100
    //> fits[99] = 5
    //> spills[99] = 6
    //> spills[100] = ... 30 more
    //> log = {first: 1, entries: [2, 0, ANY, ... ANY more], last: 3}
    return 0;
}
