// Code in two folders and in a library, to choose from.
#include <stdio.h>

int count_apples(int boxes);
int count_pears(int boxes);
int with_tax(int price, int (*round_down)(int));

static int round_price(int price)
{
    return price / 10 * 10;
}

static int total(int boxes)
{
    int fruit = count_apples(boxes);
    fruit += count_pears(boxes);
    return with_tax(fruit, round_price);
}

int main(void)
{
    printf("%d\n", total(3));
    return 0;
}
