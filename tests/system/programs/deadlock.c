// Two threads each hold the lock that the other wants, and the main thread waits for one of them.
#include <pthread.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <unistd.h>

struct account {
    const char *owner;
    pthread_mutex_t lock;
};

static struct account accounts[] = { { "ann", PTHREAD_MUTEX_INITIALIZER },
                                     { "bob", PTHREAD_MUTEX_INITIALIZER } };
static pthread_barrier_t all_hold_one;

static void transfer(struct account *from, struct account *to, long amount)
{
    long fee = amount / 10;
    pthread_mutex_lock(&from->lock);
    pthread_barrier_wait(&all_hold_one);
    pthread_mutex_lock(&to->lock);
}

static void *clerk(void *account)
{
    long desk = (struct account *)account - accounts;
    transfer(account, &accounts[1 - desk], 100 + desk * 100);
    return NULL;
}

int main(void)
{
    pthread_t clerks[2];
    int hired = 0;
    prctl(PR_SET_PTRACER, PR_SET_PTRACER_ANY); // ctrace is not its ancestor, as Yama may demand
    pthread_barrier_init(&all_hold_one, NULL, 3);
    for (; hired < 2; hired++)
        pthread_create(&clerks[hired], NULL, clerk, &accounts[hired]);
    pthread_barrier_wait(&all_hold_one);
    dprintf(STDOUT_FILENO, "ready\n");
    pthread_join(clerks[0], NULL);
    return 0;
}
