// A pointer back to an enclosing value is not followed, but a shared target is.
//! options: --depth 16
struct node {
    int id;
    struct node *next;
};

int main(void)
{
    struct node second = { 2, 0 };
    struct node first = { 1, &second };
    struct node *head = &first;
    struct node *both[2] = { &second, &second };
    //> head = &{id: 1, next: &{id: 2, next: nil}}
    //> both = [&{id: 2, next: nil}, &{id: 2, next: nil}]
    second.next = &first;
    //> head = &{id: 1, next: &{id: 2, next: ADDRESS}}
    //> cut(head->next->next) = cycle
    return 0;
}
