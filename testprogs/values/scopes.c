// A variable is shown from the line after its declaration to the end of its block.
static int hide(int name)
{
    int total = name; //> total = absent
    {
        total++; //> name = 1
        const char *name = "inner";
        total += name[0] == 'i'; //> name = "inner"
        {
            double name = 2.5;
            int only_here = 4;
            total += only_here * (name > 0); //> name = 2.5
        }
        //> name = "inner"
        //> only_here = absent
        total++;
    }
    return total; //> name = 1
}

int main(void)
{
    int early = hide(1);  //> late = absent
    int late = early - 8; //> early = 8
    return late;          //> late = 0
}
