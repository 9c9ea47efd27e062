// Runs JavaScript in duktape, whose functions hold pointers to very large structs.
//   interpreter SCRIPT_TEXT
#include <duktape.h>
#include <stdio.h>

int main(int argc, char **argv)
{
    duk_context *context = argc > 1 ? duk_create_heap_default() : NULL;
    if (!context)
        return 2;
    int failed = duk_peval_string(context, argv[1]);
    puts(duk_safe_to_string(context, -1));
    return failed;
}
