// The child has only the thread that forked, whatever the others were doing.
#include "../threads/crowd.h"

static int first_called_in_child(int n)
{
    //> $stack = breed > first_called_in_child
    //> $thread = 1
    return n + 1; //> $hits = 5
}

static void *breed(void *unused)
{
    for (int i = 0; i < 5; i++) {
        pid_t child = fork();
        if (child == 0)
            _exit(first_called_in_child(i));
        CHECK(status_of(child) == i + 1);
    }
    return NULL;
}

int main(void)
{
    start_crowd(2);
    return result_of(start_thread(breed, 0));
}
