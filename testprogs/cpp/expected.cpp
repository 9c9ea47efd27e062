// An error is not mistaken for a value of the same type.
//! compilers: gcc
//! flags: -std=c++23
#include <expected>

int main()
{
    std::expected<int, int> good = 5, bad = std::unexpected(5);
    std::expected<void, int> done;
    asm volatile("" : : "r"(&good), "r"(&bad), "r"(&done) : "memory"); // keeps the stores
    //> good = 5
    //> bad = {unexpected: 5}
    //> done = void
    return !good + !!bad + !done;
}
