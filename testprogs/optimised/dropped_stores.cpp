// With this sanitizer gcc keeps the places of objects whose stores it has all dropped.
//! compilers: gcc
//! flags: -fsanitize=undefined
int main()
{
    int base = 2;
    auto called = [base](int n) { return base + n; };
    auto never_called = [base](auto n) { return base + n; };
    //> called = {base: <optimized out>}
    //> never_called = {base: 2}
    return called(1) + sizeof never_called != 7;
}
