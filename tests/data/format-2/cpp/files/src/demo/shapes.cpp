#include <map>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

struct Shape {
    virtual ~Shape() = default;
    virtual int area() const = 0;
};

struct Square : Shape {
    int side = 3;
    int area() const override { return side * side; }
};

int main()
{
    std::unique_ptr<Shape> shape = std::make_unique<Square>();
    std::vector<int> areas = { 4, shape->area() };
    std::map<std::string, int> named = { { "small", areas[0] } };
    int total = areas[1];
    try {
        throw std::runtime_error("no more");
    } catch (const std::exception &) {
        total += named["small"];
    }
    return total - 13;
}
