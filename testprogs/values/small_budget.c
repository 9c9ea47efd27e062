// Whatever --elements cuts is marked as cut.
//! options: --elements 2
struct triple {
    int a, b, c;
};

int main(void)
{
    int row[5] = { 1, 2, 3, 4, 5 };
    struct triple triple = { 1, 2, 3 };
    //> row = [1, 2, ... 3 more]
    //> triple = {a: 1, b: 2, c: ...}
    return 0;
}
