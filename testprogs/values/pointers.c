// Pointers are followed two deep by default, and a change behind one shows.
int main(void)
{
    int number = 7;
    int *once = &number, **twice = &once, ***thrice = &twice;
    int *null = 0;
    void *opaque = &number;
    //> once = &7
    //> type(once) = int *
    //> twice = &&7
    //> thrice = &&ADDRESS
    //> cut(**thrice) = none
    //> null = nil
    //> opaque = ADDRESS
    //> cut(opaque) = none
    number = 8;
    return 0; //> twice = &&8
}
