// Names and containers of C++, for expressions.
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace shop {
int opened = 9;

struct Item {
    virtual ~Item() = default;
    int price = 0;
};

struct Book : Item {
    std::string title;
};
}

int main()
{
    std::vector<int> counts;
    for (int i = 0; i < 300; i++)
        counts.push_back(i * 2); // pushes
    auto book = std::make_unique<shop::Book>();
    book->title = "a title too long to lie inside its string";
    book->price = counts[21]; // prices
    shop::Item &item = *book;
    std::optional<int> spare = 7;
    std::map<int, int> shelves = { { 1, 10 }, { 2, 20 } };
    return item.price + shop::opened + *spare + (int)shelves.size() == 0; // ends
}
