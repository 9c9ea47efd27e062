// A result whose type is deduced is shown only if there is one.
//! flags: -std=c++17
struct Box {
    volatile int n = 3;
    auto get()
    {
        return n; //> $return = 3
    }
    auto clear()
    {
        n = 0; //> $return = nil
    }
    decltype(auto) fill()
    {
        n = 1; //> $return = nil
    }
};

int main()
{
    Box box;
    static int seen = box.get();
    auto note = [] {
        seen++; //> $return = nil
    };
    note();
    box.clear();
    box.fill();
    return seen != 4;
}
