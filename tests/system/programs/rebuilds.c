// Builds a plug-in from each of its arguments in turn, at the same path, and calls it.
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    for (int i = 1; i < argc; i++) {
        FILE *source = fopen("plug.c", "w");
        fputs(argv[i], source);
        fclose(source);
        // NOLINTNEXTLINE(cert-env33-c): the command is fixed
        if (system("gcc -g -shared -fPIC plug.c -o plug.so") != 0)
            return 1;
        void *plugin = dlopen("./plug.so", RTLD_NOW);
        printf("%d\n", ((int (*)(int))dlsym(plugin, "apply"))(10));
        dlclose(plugin);
    }
}
