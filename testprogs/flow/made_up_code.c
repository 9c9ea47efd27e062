// What a compiler adds by itself takes no steps: reloads, and loops that fill an array.
static int fill(int count)
{
    int marks[count];
    int at = 0;
    marks[0] = marks[1] = 1;
    marks[2] = 0;     //> $hits = 1
    while (marks[at]) //> $hits = 3
        at++;
    at = 0; //> $hits = 1
again:
    marks[at] = at; //> $hits = 3
    if (++at < count)
        goto again;
    return marks[0];
}

int main(int argc, char **argv)
{
    int numbers[4] = { argc };             //> $hits = 1
    char word[7] = { (char)('a' + argc) }; //> $hits = 1
    return fill(3) + numbers[1] + word[1];
}
