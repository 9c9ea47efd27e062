// Structs nest, and a change to one member shows at the next step.
struct point {
    short x, y;
};

struct shape {
    char tag;
    struct point corners[2];
    double weight;
    const char *name;
};

int main(void)
{
    struct shape box = { 'b', { { 1, 2 }, { 3, 4 } }, 0.5, "box" };
    //> box = {tag: 98, corners: [{x: 1, y: 2}, {x: 3, y: 4}], weight: 0.5, name: "box"}
    //> type(box) = struct shape
    //> type(box.corners[0]) = struct point
    struct shape copy = box;
    copy.corners[1].y = -4; //> copy.corners[1].y = 4
    //> copy.corners[1].y = -4
    //> box.corners[1].y = 4
    return 0;
}
