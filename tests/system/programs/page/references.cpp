// References into containers, and to them.
#include <map>
#include <memory>
#include <vector>

struct Node {
    int key;
    std::unique_ptr<Node> left, right;
};

static void insert(std::unique_ptr<Node> &tree, int key)
{
    if (!tree) {
        tree = std::make_unique<Node>();
        tree->key = key;
    } else {
        insert(key < tree->key ? tree->left : tree->right, key);
    }
}

static void bump(int &number)
{
    number += 100;
} // bumped

static void grow(std::vector<int> &numbers)
{
    numbers.push_back(9);
    numbers[0] = -1;
} // grown

int main()
{
    auto &row = *new std::vector<int>{ 3, 1, 4, 1, 5 };
    auto &ages = *new std::map<int, int>{ { 1815, 36 }, { 1912, 41 } };
    auto &root = *new std::unique_ptr<Node>;
    insert(root, 50);
    insert(root, 30);
    insert(root, 40);
    bump(row[2]);
    bump(ages[1912]);
    grow(row);
    return 0;
}
