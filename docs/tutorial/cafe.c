#include <stdio.h>

struct item {
    const char *name;
    int cents;
};

struct order {
    const char *guest;
    struct item *item;
    int count, has_voucher;
};

static struct item tea = { "tea", 300 }, cake = { "cake", 450 };

static void redeem(struct order *order)
{
    order->item->cents /= 2;
}

static int unit_price(struct order *order)
{
    if (order->has_voucher)
        redeem(order);
    return order->item->cents;
}

static void bill(struct order *order)
{
    int each = unit_price(order);
    printf("%s pays %d\n", order->guest, each * order->count);
}

int main(void)
{
    struct order first = { "Ada", &cake, 1, 1 };
    struct order second = { "Bert", &tea, 1, 0 };
    struct order third = { "Cleo", &cake, 2, 0 };
    bill(&first);
    bill(&second);
    bill(&third);
    return 0;
}
