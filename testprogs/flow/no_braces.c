// The jump that closes a loop or an `if` without braces is no step of its last statement.
int main(void)
{
    int sum = 0, turn = 0;
    for (int i = 0; i < 3; i++)
        for (int k = 0; k < 4; k++)
            sum += i * k; //> $hits = 12
    for (int i = 0; i < 3; i++)
        if (i == 1) //> $hits = 3
            sum++;
    if (sum)
        for (int k = 0; k < 4; k++)
            sum++; //> $hits = 4
    else
        sum = 0;
    do
        sum += turn; //> $hits = 3
    while (++turn < 3);
    return sum != 26;
}
