int count_apples(int boxes)
{
    return boxes * 12;
}

int count_pears(int boxes)
{
    return boxes * 8;
}
