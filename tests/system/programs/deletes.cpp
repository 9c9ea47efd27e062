// Deletes something twice, in the way that its argument names.
#include <cstring>

struct Owner {
    int *held = new int(1);
    ~Owner() { delete held; } // in the destructor
};

int main(int, char **words)
{
    int *one = new int(1), *row = new int[3];
    if (strcmp(words[1], "one") == 0) {
        delete one; // first of one
        delete one;
    } else if (strcmp(words[1], "row") == 0) {
        delete[] row; // first of row
        delete[] row;
    } else {
        Owner owner;
        Owner copy = owner;
    }
}
