// Structs on the heap, with strings, arrays and links: a chained hash table of accounts.
//   pointers PAYMENTS
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { BUCKETS = 256, OWNERS = 3000, QUARTERS = 4 };

struct account {
    unsigned number;
    char *owner;
    int paid[QUARTERS];
    struct account *next, *older;
};

static struct account *open_account(unsigned number, struct account *older)
{
    char owner[24];
    snprintf(owner, sizeof(owner), "owner %u", number);
    struct account *account = calloc(1, sizeof(*account));
    if (!account)
        abort();
    account->number = number;
    account->owner = strdup(owner);
    account->older = older;
    return account;
}

static struct account **find_link(struct account **link, unsigned number)
{
    while (*link) {
        struct account *account = *link;
        if (account->number == number)
            break;
        link = &account->next;
    }
    return link;
}

static long close_accounts(struct account *account)
{
    long total = 0;
    while (account) {
        struct account *older = account->older;
        total += account->paid[0];
        free(account->owner);
        free(account);
        account = older;
    }
    return total;
}

int main(int argc, char **argv)
{
    long payments = argc > 1 ? strtol(argv[1], NULL, 10) : 1;
    struct account **buckets = calloc(BUCKETS, sizeof(*buckets));
    struct account *newest = NULL;
    if (!buckets)
        abort();
    for (long i = 0; i < payments; i++) {
        unsigned number = (unsigned)(i * 7919 % OWNERS);
        struct account **link = find_link(&buckets[number % BUCKETS], number);
        if (!*link)
            *link = newest = open_account(number, newest);
        (*link)->paid[i % QUARTERS] += 5;
    }
    printf("%ld\n", close_accounts(newest));
    free(buckets);
    return 0;
}
