// A value has the type name that the source gave it, and the shape behind that name.
#include <stddef.h>

typedef unsigned short port;
typedef struct {
    port from, to;
} range;
typedef const char *label;
typedef enum { TCP, UDP } protocol;

int main(void)
{
    size_t count = 2;
    range ports = { 80, 443 };
    label name = "web";
    protocol over = UDP;
    const volatile port fixed = 22;
    //> type(count) = size_t
    //> ports = {from: 80, to: 443}
    //> type(ports) = range
    //> type(ports.from) = port
    //> name = "web"
    //> type(name) = label
    //> over = UDP
    //> fixed = 22
    return 0;
}
