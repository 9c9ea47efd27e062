// Templates keep objects in their own frames, and hand them to code that is recorded.
#include <algorithm>
#include <numeric>
#include <vector>

struct Point {
    int x, y;
};

int main()
{
    std::vector<Point> points;
    for (int i = 0; i < 20; i++)
        points.push_back({ i * 7 % 20, i });
    int wrong = 0;
    std::sort(points.begin(), points.end(), [&](const Point &a, const Point &b) {
        int sum = a.x * 1000 + a.y + b.x * 100000 + b.y * 10000000;
        wrong += a.x != a.y * 7 % 20;
        return sum >= 0 && a.x < b.x;
    });
    std::fill(points.begin(), points.end(), Point{ 3, 4 });
    return wrong;
}
