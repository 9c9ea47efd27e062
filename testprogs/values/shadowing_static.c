// A static in an inner block hides an outer variable only there, though clang lists both together.
int main(void)
{
    int count = 1, sum = 0;
    {
        static int count = 20;
        sum += count; //> count = 20
    }
    sum += count; //> count = 1
    for (int turn = 3; turn < 4; turn++) {
        {
            static int turn = 400;
            sum += turn; //> turn = 400
        }
        sum += turn; //> turn = 3
    }
    return sum != 424;
}
