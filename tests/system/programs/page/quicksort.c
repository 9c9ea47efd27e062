// Sorts an array of main's, several calls below it.
static void swap(int *x, int *y)
{
    int kept = *x;
    *x = *y;
    *y = kept; // swapping
}

static void quicksort(int *items, int low, int high)
{
    int split = low, at = low;
    while (at < high) {
        if (items[at] < items[high]) {
            swap(&items[split++], &items[at]);
        }
        at++;
    }
    if (low < high) {
        swap(&items[split], &items[high]);
        quicksort(items, low, split - 1);
        quicksort(items, split + 1, high);
    }
}

int main(void)
{
    int data[] = { 42, 7, 93, 15, 68, 3, 77, 29, 51, 86, 12, 64, 38, 99, 21, 57, 80, 5, 73, 46 };
    quicksort(data, 0, 19);
    return 0;
}
