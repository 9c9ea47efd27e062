// The length of a VLA is that of its own declaration, in its own call.
static int table(int rows, int columns)
{
    int squares[columns];
    long products[rows][columns];
    for (int column = 0; column < columns; column++) {
        squares[column] = column * column;
        for (int row = 0; row < rows; row++)
            products[row][column] = (row + 1) * (column + 1);
    }
    columns = 0;
    //> each squares = [0, 1, 4]; [0]
    //> each products = [[1, 2, 3], [2, 4, 6]]; [[1], [2], [3]]
    return squares[0] + (int)products[0][0]; // NOLINT(clang-analyzer-core.*): the loops fill both
}

int main(void)
{
    int sum = table(2, 3);
    sum += table(3, 1);
    return sum - 2;
}
