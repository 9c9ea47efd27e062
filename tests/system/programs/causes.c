// Crashes in the way that its argument names. A case's comments say what the report must hold:
// `cause` marks the faulting line and gives the text, in which @ is the line marked `origin`.
// clang-format off
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define CASE(name) __attribute__((noinline)) static void name(void)

struct node {
    struct node *next;
    int value;
    char *name;
    void (*visit)(int);
};

struct table {
    int count;
    struct node *rows[4];
};

struct node *head;
__thread struct node *cursor;
volatile int sink;

CASE(null_pointer)
{
    int kept = 1;
    int *p = &kept;
    p = NULL; // origin
    sink = kept;
    *p = 1; // cause: p is NULL
}

CASE(second_of_two)
{
    struct node one = { 0 };
    struct node *a = &one, *idle = NULL;
    struct node *b = NULL; // origin
    sink = a->value + (idle != NULL) + b->value; // cause: b is NULL
}

__attribute__((noinline)) static void cut(struct node *list)
{
    list->next = NULL; // origin of member
}

CASE(member)
{
    struct node last = { 0 }, first = { &last };
    struct node *list = &first;
    cut(list);
    sink = list->next->value; // cause: list->next is NULL
}

CASE(element)
{
    struct node one = { 0 };
    struct table table = { 4, { &one, &one, &one, &one } };
    struct table *t = &table;
    t->rows[2] = NULL; // origin
    for (int i = 0; i < t->count; i++)
        sink = t->rows[i]->value; // cause: t->rows[2] is NULL
}

CASE(local_array)
{
    int one = 1;
    int *cells[3] = { &one, NULL, &one }; // origin
    for (int i = 0; i < 3; i++)
        sink = *cells[i]; // cause: cells[1] is NULL
}

CASE(global)
{
    sink = head->value; // cause: head is NULL
}

CASE(of_one_thread)
{
    sink = cursor->value; // cause: cursor is NULL
}

CASE(incremented)
{
    char *out = NULL;
    *out++ = 'x'; // cause: out was NULL
}

__attribute__((noinline)) static int twice(int n)
{
    return 2 * n;
}

CASE(across_call)
{
    int *results = NULL; // origin
    results[twice(2)] = twice(3); // cause: results is NULL
}

__attribute__((noinline)) static int length(struct node *node)
{
    if (node->value) // cause of argument: node is NULL
        return 0;
    return 1 + length(node->next); // origin of argument
}

CASE(argument)
{
    struct node last = { 0 }, first = { &last };
    sink = length(&first);
}

CASE(function_pointer)
{
    struct node one = { 0 }; // origin
    one.visit(1); // cause: one.visit is NULL
}

CASE(impossible_function)
{
    void (*visit)(int) = (void (*)(int))0x4142434445464748; // origin
    visit(1); // cause: visit points to no memory
}

CASE(impossible_address)
{
    struct node *node = (struct node *)0x4142434445464748; // origin
    node->value = 1; // cause: node points to no memory
}

CASE(literal)
{
    char *word = "fixed"; // origin
    word[1] = 'a'; // cause: word points to a string literal or another constant
}

CASE(in_strlen)
{
    char *other = NULL;
    char *text = NULL; // origin
    sink = strlen(text) + !other; // cause: text is NULL
}

CASE(in_strcpy)
{
    struct node one = { 0 }; // origin
    char *source = getenv("PATH");
    strcpy(one.name, source); // cause: one.name is NULL
}

CASE(in_printf)
{
    int zero = 0;
    char *text = (char *)0x1230; // origin
    printf("%d %s.\n", zero, text); // cause: text points to no memory
}

CASE(two_null_arguments)
{
    char *a = NULL, *b = NULL;
    sink = strcmp(a, b); // no cause
}

__attribute__((noinline)) static struct node *find(struct node *hint)
{
    return hint;
}

CASE(result_of_call)
{
    struct node *idle = NULL;
    sink = find(idle)->value; // no cause
}

CASE(chosen_by_branch)
{
    int *a = NULL, *b = NULL;
    sink = *(sink ? a : b); // no cause
}

CASE(past_array)
{
    static int counts[8];
    int slot = 400000000; // origin
    counts[slot] = 1; // cause: counts[slot] is out of bounds: slot is 400000000, and counts has 8 elements
}

CASE(past_block)
{
    int *items = calloc(10, sizeof(int));
    int i = 400000000; // origin
    sink = items[i]; // cause: items[i] is out of bounds: i is 400000000, and items points to 10 elements
}

CASE(unset_pointer)
{
    struct node *fresh;
    fresh->next->next->next->value = 1; // cause: fresh is unset
}

CASE(unmapped_block)
{
    int *big = malloc(1 << 20);
    free(big); // origin
    sink = big[5]; // cause: big points to a block that was freed at @
}

CASE(end_of_unmapped_block)
{
    int *big = malloc(1 << 20);
    int *next = big + (1 << 18);
    free(big); // origin
    *next = 1; // cause: next points to a block that was freed at @
}

CASE(read_from_freed)
{
    struct node *node = calloc(1, sizeof(*node));
    node->next = node;
    free(node); // origin
    sink = node->next->value; // cause: node points to a block that was freed at @, so node->next is garbage
}

__attribute__((noinline)) static struct node *make(void)
{
    struct node local = { 0 };
    struct node *result = &local;
    return result; /* on one line, whichever a compiler blames */ } // origin of read_from_returned

CASE(read_from_returned)
{
    struct node *node = make();
    sink = node->next->value; // cause: node points into the frame of make, which returned at @, so node->next is garbage
}

CASE(reused_block)
{
    struct node *node = malloc(sizeof(*node));
    free(node);
    for (int i = 0; i < 100; i++)
        sink = i;
    node = malloc(sizeof(*node));
    node->next = NULL;
    sink = node->next->value;
}

CASE(double_free)
{
    char *text = malloc(10);
    char *alias = text;
    free(text); // origin
    free(alias); // cause: double free: alias points to a block that was already freed at @
}

CASE(free_inside)
{
    char *text = calloc(1, 40);
    text += 3; // origin
    free(text); // cause: text cannot be freed: it points 3 bytes into its block
}

CASE(free_stack)
{
    char buffer[40] = "";
    char *text = buffer + 17; // origin
    free(text); // cause: text cannot be freed: it points to the stack, not to the heap
}

CASE(number_for_text)
{
    int age = 30; // origin
    char *nick = NULL;
    printf("%s is %5.1f %s\n", nick, 1.5, age); // cause: age is a number, and was used as an address
}

CASE(two_numbers_for_texts)
{
    int age = 30, size = 40;
    printf("%s %s\n", age, size); // no cause
}

CASE(number_for_target)
{
    char *nick = NULL;
    int age = 0; // origin
    sscanf("7 x", "%d %*s", age, nick); // cause: age is a number, and was used as an address
}

CASE(number_followed)
{
    long slot = 64; // origin
    sink = ((struct node *)slot)->value; // cause: slot is a number, and was used as an address
}

CASE(zero_divisor)
{
    struct table table = { 3 }, *t = &table;
    int scale = 1;
    t->count = 0; // origin
    sink = sink / scale / t->count; // cause: t->count is 0
}

CASE(zero_difference)
{
    int high = 4, low = 4, none = 0;
    sink = (sink + none) % (high - low); // cause: the divisor is 0
}

CASE(overflowing_quotient)
{
    int least = -2147483647 - 1, sign = -1, none = 0;
    sink = (least + none) / sign; // no cause
}

static void *work(void *unused)
{
    member();
    return unused;
}

CASE(in_thread)
{
    pthread_t thread;
    pthread_create(&thread, NULL, work, NULL);
    pthread_join(thread, NULL);
}

CASE(in_child)
{
    if (fork() == 0)
        member();
    wait(NULL);
}

// Leaves zeros on the stack, so that an unset pointer is sure to fault.
__attribute__((noinline)) static void wipe(void)
{
    volatile unsigned char zeros[256] = { 0 };
    sink = zeros[0];
}

#define RUN(name) (strcmp(argv[argc - 1], #name) == 0 ? wipe(), name() : (void)0)

int main(int argc, char **argv)
{
    RUN(null_pointer), RUN(second_of_two), RUN(member), RUN(element), RUN(local_array);
    RUN(global), RUN(incremented), RUN(across_call), RUN(argument), RUN(function_pointer);
    RUN(impossible_function), RUN(impossible_address), RUN(literal), RUN(in_strlen);
    RUN(in_strcpy), RUN(in_printf), RUN(two_null_arguments), RUN(result_of_call);
    RUN(chosen_by_branch), RUN(past_array), RUN(past_block), RUN(unset_pointer);
    RUN(unmapped_block), RUN(read_from_freed), RUN(double_free), RUN(free_inside);
    RUN(free_stack), RUN(in_thread), RUN(in_child), RUN(of_one_thread);
    RUN(read_from_returned), RUN(reused_block), RUN(end_of_unmapped_block);
    RUN(number_for_text), RUN(two_numbers_for_texts), RUN(number_for_target);
    RUN(number_followed), RUN(zero_divisor), RUN(zero_difference), RUN(overflowing_quotient);
    return 0;
}
