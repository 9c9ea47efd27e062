// Debug information does not tell in which register these results are, so none is shown.
struct open_ended {
    int count;
    int items[];
};

struct padded {
    int : 32;
    float ratio;
};

static struct open_ended open_ended(void)
{
    return (struct open_ended){ 7 }; //> $return = <not captured>
}

static struct padded padded(void)
{
    return (struct padded){ .ratio = 1.5F }; //> $return = <not captured>
}

int main(void)
{
    return open_ended().count + padded().ratio != 8.5F;
}
