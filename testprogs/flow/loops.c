// A line has one step for each time that it runs.
int main(void)
{
    int sum = 0;
    //> $hits = 4
    //> #1 i = absent
    //> #2 i = 0
    //> #-1 i = 2
    for (int i = 0; i < 3; i++)
        sum += i;     //> each i = 0; 1; 2
    while (sum < 9) { //> each sum = 3; 5; 7; 9
        sum += 2;
        if (sum == 7)
            continue; //> $hits = 1
        if (sum > 99)
            break; //> $hits = 0
    }
    do {
        sum -= 3; //> each sum = 9; 6; 3
    } while (sum > 0);
    return sum; //> i = absent
}
