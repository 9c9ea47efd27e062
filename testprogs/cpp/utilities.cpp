// Library types beyond the containers show what they stand for, also inside each other.
//! flags: -std=c++20
#include <any>
#include <bitset>
#include <complex>
#include <functional>
#include <map>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <unordered_map>
#include <valarray>
#include <variant>
#include <vector>

static int twice(int n) { return 2 * n; }

struct Negated {
    int (*inner)(int);
    int operator()(int n) const { return -inner(n); }
};

static std::string_view brief()
{
    std::string text = "short";
    return text;
}

static int texts()
{
    std::wstring wide = L"wide";
    std::u16string half = u"h\U0001F600";
    const wchar_t *literal = L"text", *null = nullptr;
    std::string_view stale = brief();
    //> #1 wide = "wide"
    //> #1 half = "h😀"
    //> #1 literal = "text"
    //> #1 null = nil
    //> #1 stale = <returned from brief at ANY>
    return wide.empty() + half.empty() + !literal + !!null + stale.empty();
}

static int references()
{
    int row[] = { 1, 2, 3 };
    std::span<int, 2> fixed(row, 2);
    static std::map<int, int> table{ { 1, 10 }, { 2, 20 } };
    std::unordered_map<int, int> hashed{ { 3, 30 } };
    auto root = table.find(1), found = table.find(2), end = table.end();
    auto hit = hashed.find(3), miss = hashed.find(4);
    std::function<int(int)> call = twice, empty, wrapped = Negated{ twice };
    //> #1 fixed = [1, 2]
    //> #1 root = &{first: 1, second: 10}
    //> #1 found = &{first: 2, second: 20}
    //> #1 end = end
    //> #1 hit = &{first: 3, second: 30}
    //> #1 miss = end
    //> #1 call = twice
    //> #1 empty = nil
    //> #1 wrapped = Negated
    return call(fixed[0]) + wrapped(1) + (root == end) + (found == end) + (hit == miss);
}

static int values()
{
    std::bitset<4> bits(10);
    std::bitset<66> many;
    many.set(65).set(63).set(0);
    std::valarray<double> samples{ 1.5, 2.5 };
    std::complex<double> z(1, 2);
    std::any number = 5, nothing;
    std::mutex idle, busy;
    std::lock_guard<std::mutex> guard(busy);
    //> #1 bits = 1010
    //> #1 many = 101000000000000000000000000000000000000000000000000000000000000001
    //> #1 samples = [1.5, 2.5]
    //> #1 z = {real: 1.0, imag: 2.0}
    //> #1 number = 5
    //> #1 nothing = nil
    //> #1 idle = free
    //> #1 busy = held by thread 1
    return bits.none();
}

static int nested()
{
    std::optional<std::optional<int>> hollow(std::in_place), none;
    std::optional<std::bitset<2>> maybe(2);
    std::vector<std::function<int(int)>> calls{ twice };
    std::variant<int, std::wstring> either = L"w";
    std::map<int, std::optional<std::map<int, int>>> deep{ { 1, std::map<int, int>{ { 2, 3 } } } };
    //> #1 hollow = {value: nullopt}
    //> #1 none = nullopt
    //> #1 maybe = 10
    //> #1 calls = [twice]
    //> #1 either = "w"
    //> #1 deep = [(1, [(2, 3)])]
    return deep.empty();
}

int main()
{
    return texts() + references() + values() + nested();
}
