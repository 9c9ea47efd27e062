// Arrays of any rank, of text and of pointers.
int main(void)
{
    int row[3] = { 7, 8, 9 };
    short cube[2][2][2] = { { { 1, 2 }, { 3, 4 } }, { { 5, 6 }, { 7, 8 } } };
    char days[2][4] = { "mon", "tue" };
    const char *words[] = { "one", 0, "three" };
    int(*whole)[3] = &row;
    //> row = [7, 8, 9]
    //> type(row) = int[3]
    //> cube = [[[1, 2], [3, 4]], [[5, 6], [7, 8]]]
    //> days = ["mon", "tue"]
    //> words = ["one", nil, "three"]
    //> whole = &[7, 8, 9]
    row[1] = 0;
    return 0; //> whole = &[7, 0, 9]
}
