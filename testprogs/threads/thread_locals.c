// Each thread has its own errno, thread-local variables and key destructors.
#include "../check.h"

static _Thread_local long own = 5;
static pthread_key_t key;

static void destroy(void *value)
{
    CHECK(own == 5 + (long)value); //> each $stack = destroy; destroy
}

static void *work(void *amount)
{
    errno = (long)amount;
    own += (long)amount;
    CHECK(errno == (long)amount); //> $hits = 2
    pthread_setspecific(key, amount);
    return NULL;
}

int main(void)
{
    pthread_key_create(&key, destroy);
    pthread_t first = start_thread(work, 1), second = start_thread(work, 2);
    CHECK(result_of(first) + result_of(second) == 0 && own == 5);
    return 0;
}
