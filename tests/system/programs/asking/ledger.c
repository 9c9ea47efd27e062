// Has something for each kind of question. With an argument, it ends in a crash.
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum kind { CASH, CARD };

struct entry {
    int amount;
    unsigned paid : 1, tries : 3;
    enum kind kind;
    char note[8];
    struct entry *next;
};

static long total;
static int cells[1000];

static int twice(int x)
{
    return x * 2; // doubles
}

static int pass(int given)
{
    int kept = given; // keeps
    return kept;      // hands back
}

static struct entry *add_entry(struct entry *list, int amount)
{
    struct entry *entry = calloc(1, sizeof(*entry)); // allocates
    entry->amount = amount;                          // books
    entry->tries = (unsigned)amount % 8;             // tries
    strcpy(entry->note, amount % 2 ? "odd" : "even");
    entry->next = list; // links
    return entry;
}

static void cut_behind(struct entry *entry, struct entry *end)
{
    entry->next = end; // cuts
}

static long sum_of(const struct entry *list, int count)
{
    long sum = 0; // starts the sum
    for (int i = 0; i < count; i++) {
        sum += list->amount; // adds up
        list = list->next;   // walks
    }
    return sum; // has summed
}

int main(int argc, char **argv)
{
    int base = 3; // starts
    int fee = 4;
    int price = base + twice(fee); // computes
    int paid = pass(price);        // passes
    struct entry *list = NULL;     // is empty
    // This comment has no code.
    for (int i = 0; i < 5; i++)
        list = add_entry(list, paid + i); // adds
    for (int i = 0; i < 1000; i++)
        cells[i] = i * i; // fills
    struct entry copy;
    memcpy(&copy, list, (size_t)(argc > 0) * sizeof(copy)); // copies
    copy.kind = CARD;                                       // pays by card
    printf("FA");
    printf("IL %d\n", copy.amount); // complains
    fflush(stdout);
    int missing = open("/no/such/file", O_RDONLY); // fails
    char typed[4] = "";
    missing += (int)read(0, typed, 3); // reads
    char first = typed[0];             // takes a letter
    if (argc > 5)
        puts(argv[5]); // never runs
    if (argc > 1)
        cut_behind(list->next, NULL); // spoils
    total = sum_of(list, 5);          // sums
    struct entry *gone = list;
    list = list->next;
    free(gone);                                              // frees
    return first + missing + (int)total + cells[2] == 12345; // ends
}
