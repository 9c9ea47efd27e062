// Structured bindings are variables like any other.
//! flags: -std=c++17
#include <map>

int main()
{
    std::pair<int, int> both{ 1, 2 };
    auto [low, high] = both;
    //> *low = 1
    //> *high = 2
    int sum = low + high;
    std::map<int, int> counts{ { 3, 4 } };
    for (auto &[key, count] : counts) {
        //> *key = 3
        //> *count = 4
        sum += key + count;
    }
    return sum != 10;
}
