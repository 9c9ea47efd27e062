// Each turn of a loop that fits on one line is a step, but statements on one line share a step.
int main(void)
{
    int sum = 0, left = 3;
    // clang-format off
    for (int i = 0; i < 4; i++) sum += i; //> $hits = 5
    while (left > 0) left--; //> $hits = 4
    do left++; while (left < 3); //> each left = 0; 1; 2
    sum++; sum++; sum++; //> each sum = 6
    // clang-format on
    return sum - 9;
}
