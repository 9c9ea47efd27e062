// Hands libc a pointer to nowhere.
#include <string.h>

static size_t measure(const char *text)
{
    int witness = 424242;
    return strlen(text);
}

int main(void)
{
    return (int)measure((const char *)0x1200);
}
