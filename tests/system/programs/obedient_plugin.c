// The library that obedient.c opens.
int triple(int number)
{
    int tripled = number * 3;
    return tripled;
}
