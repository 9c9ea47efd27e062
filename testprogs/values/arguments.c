// Arguments in integer registers, in vector registers, on the stack, and structs by value.
struct small {
    int id;
    float share;
};

struct large {
    long parts[3];
};

static int many(char a, short b, int c, long d, unsigned e, const char *f, int g, long h)
{
    //> $arguments = (a: 1, b: -2, c: 3, d: -4, e: 5, f: "six", g: 7, h: 8)
    //> g = 7
    g = 0;
    return g; //> g = 0
}

static int reals(float x, double y, long double z)
{
    return x < y && y < z; //> $arguments = (x: 0.5, y: 1.5, z: 2.5)
}

static int records(struct small small, struct large large)
{
    //> $arguments = (small: {id: 9, share: 0.25}, large: {parts: [1, 2, 3]})
    return small.id + (int)large.parts[2];
}

int main(int argc, char **argv)
{
    int sum = many(1, -2, 3, -4, 5, "six", 7, 8); //> $arguments = (argc: 1, argv: &ANY)
    sum += reals(0.5F, 1.5, 2.5L);
    sum += records((struct small){ 9, 0.25F }, (struct large){ { 1, 2, 3 } });
    return sum - 13;
}
