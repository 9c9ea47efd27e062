// A prologue that branches has not stored the arguments yet, whatever the line table says.
//! flags: -fstack-clash-protection
#include <stdarg.h>
#include <string.h>

int add(int count, ...)
{
    va_list rest;
    va_start(rest, count); //> $arguments = (count: 7)
    int first = va_arg(rest, int);
    va_end(rest);
    return first + count;
}

int fill(int count, const char *name)
{
    char buffer[65536];
    strcpy(buffer, name); //> $arguments = (count: 7, name: "x")
    return count + buffer[1];
}

int main(void)
{
    return add(7, 1) + fill(7, "x") != 15;
}
