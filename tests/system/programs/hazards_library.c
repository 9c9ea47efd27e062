// Loaded by hazards.c.
static int sum(int first, int second)
{
    return first + second;
}

int twice(int number)
{
    return sum(number, number);
}
