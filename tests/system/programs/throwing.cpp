// Exceptions that are caught, one of them inside a destructor while another is under way.
#include <stdexcept>

struct Parser {
    int seen = 0;
    void count() { seen++; }
};

static void give_up()
{
    throw 7;
}

struct Cleaner {
    ~Cleaner()
    {
        try {
            give_up();
        } catch (int) {
        }
    }
};

static int check(int n)
{
    if (n < 0)
        throw std::invalid_argument("negative");
    return n;
}

static int parse(Parser *parser, int n)
{
    Cleaner cleaner;
    parser->count();
    return check(n);
}

int main()
{
    Parser first, second;
    second.count();
    try {
        parse(&first, -1);
    } catch (const std::exception &) {
    }
    return 0;
}
