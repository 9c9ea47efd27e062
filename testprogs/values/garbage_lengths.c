// An absurd or negative length in a variable type harms nobody.
static int look(long length)
{
    static int storage[512] = { 11 };
    int(*rows)[length] = (void *)storage; // NOLINT(clang-analyzer-core.VLASize)
    int first = *(int *)rows;
    return first; //> each first = 11; 11; 11
}

int main(void)
{
    int sum = look(1L << 60);
    sum += look(-3);
    sum += look(0);
    return sum - 33;
}
