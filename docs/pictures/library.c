#include <stdio.h>

struct reader {
    const char *name;
};

struct book {
    const char *title;
    struct reader *holder;
    int days_late;
};

static void take_back(struct book *shelf, int number)
{
    shelf[number].holder = NULL;
    shelf[number - 1].days_late = 0;
}

static void remind(const struct book *book)
{
    printf("%s, please return %s\n", book->holder->name, book->title);
}

int main(void)
{
    struct reader ada = { "Ada" }, bert = { "Bert" };
    struct book shelf[] = { { "Emma", &ada, 2 }, { "Ulysses", &bert, 9 }, { "Dracula", &ada, 4 } };
    take_back(shelf, 2);
    for (int i = 0; i < 3; i++)
        if (shelf[i].days_late)
            remind(&shelf[i]);
    return 0;
}
