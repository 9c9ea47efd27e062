// In a realigned frame, locals and the frame's address come from other registers than usual.
static int weigh(int count)
{
    _Alignas(64) int aligned[2] = { 5, 6 };
    int sized[count];
    sized[0] = aligned[1];
    sized[1] = count;
    //> aligned = [5, 6]
    //> sized = [6, 2]
    //> count = 2
    //> $stack = main > weigh
    //> $return = 8
    return sized[0] + sized[1];
}

int main(void)
{
    int weight = weigh(2);
    return weight - 8; //> weight = 8
}
