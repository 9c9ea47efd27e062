// The common types of the C++ library, which must read the same with libc++ as with libstdc++.
#include <list>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <unordered_map>
#include <vector>

int main()
{
    std::string empty, brief("a\0b", 3), full(22, 'f'), longer(23, 'l');
    std::vector<std::string> words{ "one", std::string(30, 'x') };
    std::map<std::string, int> counts{ { "a", 1 }, { "b", 2 }, { "c", 3 } };
    std::set<char> letters{ 'b', 'a' };
    std::unordered_map<int, long> hashed{ { 1, 10 } };
    std::list<int> chain{ 1, 2 };
    std::optional<int> some = 4, none;
    auto owned = std::make_unique<int>(5);
    auto shared = std::make_shared<int>(6);
    //> empty = ""
    //> brief = "a\u0000b"
    //> full = "ffffffffffffffffffffff"
    //> longer = "lllllllllllllllllllllll"
    //> words = ["one", "xxxxxxxxxxxxxxxxxxxxxxxxxxxxxx"]
    //> counts = [("a", 1), ("b", 2), ("c", 3)]
    //> letters = [97, 98]
    //> hashed = [(1, 10)]
    //> chain = [1, 2]
    //> some = 4
    //> none = nullopt
    //> owned = &5
    //> shared = &6
    return *owned + *shared != 11;
}
