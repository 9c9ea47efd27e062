// Serves its own page faults, with a letter for each; or with ASKS, asks what is resident.
#define _GNU_SOURCE
#include <fcntl.h>
#include <linux/userfaultfd.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { PAGE = 4096 };

static int faults;

static void *serve(void *unused)
{
    static char page[PAGE];
    struct uffd_msg message;
    for (char letter = 'A'; read(faults, &message, sizeof(message)) == sizeof(message); letter++) {
        memset(page, letter, 1);
        struct uffdio_copy copy = { message.arg.pagefault.address / PAGE * PAGE, (long)page, PAGE };
        ioctl(faults, UFFDIO_COPY, &copy);
    }
    return unused;
}

int main(int argc, char **argv)
{
    int sharing = strcmp(argv[1], "shared") == 0 ? MAP_SHARED : MAP_PRIVATE;
    char *area = mmap(NULL, 2 * PAGE, PROT_READ | PROT_WRITE, sharing | MAP_ANONYMOUS, -1, 0);
#ifdef ASKS
    unsigned char is_resident = 1;
    mincore(area, PAGE, &is_resident);
    printf("%d\n", is_resident);
#else
    faults = (int)syscall(SYS_userfaultfd, O_CLOEXEC | UFFD_USER_MODE_ONLY);
    ioctl(faults, UFFDIO_API, &(struct uffdio_api){ .api = UFFD_API });
    struct uffdio_register wanted = { { (long)area, 2 * PAGE }, UFFDIO_REGISTER_MODE_MISSING };
    pthread_t server;
    if (ioctl(faults, UFFDIO_REGISTER, &wanted) < 0 || pthread_create(&server, NULL, serve, NULL))
        return 77;
    char second = area[PAGE];
    char first = area[0];
    printf("%d %d\n", second, first);
#endif
}
