// A union shows all its members, and a member without a name has a stand-in for one.
union word {
    unsigned bits;
    float real;
    unsigned char bytes[4];
};

struct token {
    int kind;
    union {
        int number;
        struct {
            short from, to;
        };
    };
};

int main(void)
{
    union word one = { .real = 1 };
    struct token token = { .kind = 2, .from = 3, .to = 1 };
    //> one = {bits: 1065353216, real: 1.0, bytes: [0, 0, 128, 63]}
    //> type(one) = union word
    //> token = {kind: 2, <unnamed>: {number: 65539, <unnamed>: {from: 3, to: 1}}}
    return 0;
}
