// A static local keeps its value between calls, and belongs to its own function.
static int next_ticket(void)
{
    static int counter = 100;
    return counter++; //> each counter = 100; 101; 102
}

static int next_seat(void)
{
    static int counter;
    return counter++; //> each counter = 0; 1; 2
}

int main(void)
{
    int sum = 0;
    for (int i = 0; i < 3; i++)
        sum += next_ticket() + next_seat(); //> counter = absent
    return sum - 306;
}
