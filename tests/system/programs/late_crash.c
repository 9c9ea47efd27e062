// Works for long, deep in calls, and then crashes or returns.
//   late_crash TURNS crash|return [THREADS]
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static long turns;

static long mix(long sum, long turn)
{
    long mixed = sum + turn;
    return mixed;
}

static long grind(long last_turn, const char *ending)
{
    long sum = 0;
    for (long turn = 1; turn <= last_turn; turn++) {
        sum = mix(sum, turn);
        if (last_turn - turn < 3)
            printf("%ld\n", sum);
    }
    if (strcmp(ending, "crash") == 0)
        *(volatile long *)0x1230 = sum;
    return sum;
}

static long descend(int depth, const char *ending)
{
    int floor = depth * 10;
    return depth ? descend(depth - 1, ending) : grind(turns, ending);
}

static void *in_thread(void *unused)
{
    descend(0, "return");
    return NULL;
}

int main(int argc, char **argv)
{
    pthread_t threads[8] = { 0 };
    long thread_count = argc > 3 ? strtol(argv[3], NULL, 10) : 0;
    turns = strtol(argv[1], NULL, 10);
    for (long i = 0; i < thread_count; i++)
        pthread_create(&threads[i], NULL, in_thread, NULL);
    for (long i = 0; i < thread_count; i++)
        pthread_join(threads[i], NULL);
    if (thread_count)
        turns = 1;
    descend(2, argv[2]);
    return 0;
}
