// Runs off the end of an array, into the variable behind it.
int scores[4] = { 1 };
int limit = 100;

static void clear(int *items, int count)
{
    for (int i = 0; i <= count; i++)
        items[i] = 0; // one too many
}

static int hide(int limit)
{
    return limit; // hidden
}

int main(void)
{
    clear(scores, 4);
    return hide(0);
}
