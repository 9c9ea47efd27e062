// Each container is made on one line, and changed in place on another.
#include <any>
#include <deque>
#include <forward_list>
#include <list>
#include <map>
#include <string>
#include <tuple>
#include <unordered_map>
#include <vector>

struct Box {
    int label;
    std::list<int> inner;
};

static void poke(int &cell)
{
    cell = 9; // poked
}

int main()
{
    std::list<int> list{ 1, 2, 3 }, poked{ 1, 2 };
    std::map<int, int> map{ { 0, 5 }, { 1, 6 } };
    std::unordered_map<int, int> hashed{ { 1, 1 } };
    std::deque<int> deque{ 1, 2, 3 };
    std::vector<int> vector{ 1, 2, 3 };
    std::vector<std::string> texts{ "a text that lies on the heap" };
    std::string text = "a text that lies on the heap";
    std::wstring wide = L"a text that lies on the heap";
    std::u16string half = u"\U0001F600 lies on the heap";
    std::vector<bool> bits(5);
    std::tuple<int, std::list<int>> tuple{ 1, { 1, 2 } };
    Box box{ 1, { 1, 2 } };
    std::any any = 1;
    std::forward_list<int> shortened{ 7, 8, 9 };
    std::list<int> turned{ 1, 2 };
    std::any_cast<int &>(any) = 9; // any
    shortened.erase_after(shortened.begin()); // shortened
    turned.reverse();
    list.back() = 9; // list
    map[1] = 9; // map
    hashed[1] = 9; // hashed
    deque[1] = 9; // deque
    vector[1] = 9; // vector
    texts[0][20] = '9'; // texts
    text[20] = '9'; // text
    wide[27] = L'9'; // wide
    half[18] = u'9'; // half
    bits[3] = true; // bits
    std::get<1>(tuple).back() = 9; // tuple
    box.inner.back() = 9; // box
    poke(poked.front());
    int sum = map[1] + vector[0];
    return sum != 10; // ends
}
