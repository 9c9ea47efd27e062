// A line of a template that only a branch leads to has its step, and its output.
//! flags: -fstack-protector-strong
#include <cstdio>

template <class T> struct Pile {
    volatile T items[4] = {};
    volatile int size = 0;
    void push(T item)
    {
        items[size] = item;
        if (item > 2)
            puts("big"); //> $stdout = "big\n"
        size = size + 1;
    }
};

int main(int count, char **)
{
    Pile<int> pile;
    pile.push(count);
    pile.push(count + 5);
}
