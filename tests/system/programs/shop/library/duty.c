int with_tax(int price, int (*round_down)(int))
{
    int taxed = price + price / 5;
    return round_down(taxed);
}
