// An `extern` declaration in a block hides a local of the same name.
int level = 1;

int main(void)
{
    int level = 5;
    {
        extern int level; // NOLINT(readability-redundant-declaration)
        level++;          //> level = 1
    }
    return level - 5; //> level = 5
}
