// Reads and writes in every way, one call a line.
//   transfers files|failures|pipes|sockets|stdin|large
#define _GNU_SOURCE
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/sendfile.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <unistd.h>

static char room[300000];
static struct iovec two_parts[] = { { "ab", 2 }, { "", 0 }, { "cde", 3 } };
static struct iovec two_rooms[] = { { room, 3 }, { room + 100, 50 } };

static void files(void)
{
    mkdir("sub", 0700);
    int folder = open("sub", O_RDONLY);
    int fd = openat(folder, "data", O_RDWR | O_CREAT, 0600);
    write(fd, "one\xff\0!", 6);
    writev(fd, two_parts, 3);
    pwrite(fd, "ONE", 3, 0);
    pwritev(fd, two_parts, 3, 11);
    pread(fd, room, 3, 0);
    preadv(fd, two_rooms, 2, 9);
    lseek(fd, 12, SEEK_SET);
    readv(fd, two_rooms, 2);
    read(fd, room, 100);
    sendfile(STDOUT_FILENO, fd, &(off_t){ 0 }, 3);
    close(fd);
    FILE *stream = fopen("notes", "w");
    fputs("held back", stream);
    fclose(stream);
}

static void failures(void)
{
    int ends[2];
    signal(SIGPIPE, SIG_IGN);
    open("missing", O_RDONLY);
    read(99, room, 1);
    pipe2(ends, O_NONBLOCK);
    read(ends[0], room, 7);
    write(ends[1], (char *)8, 1);
    close(ends[0]);
    write(ends[1], "lost", 4);
    open((char *)8, O_RDONLY);
}

static void pipes(void)
{
    int ends[2];
    pipe(ends);
    write(ends[1], "through", 7);
    read(ends[0], room, 100);
    write(STDERR_FILENO, "oh\n", 3);
}

static void sockets(void)
{
    int pair[2];
    struct msghdr sent = { .msg_iov = two_parts, .msg_iovlen = 3 };
    struct msghdr received = { .msg_iov = two_rooms, .msg_iovlen = 2 };
    socketpair(AF_UNIX, SOCK_DGRAM, 0, pair);
    send(pair[0], "ping", 4, 0);
    recv(pair[1], room, 2, MSG_TRUNC);
    sendmsg(pair[1], &sent, 0);
    recvmsg(pair[0], &received, 0); // NOLINT(bugprone-unused-return-value)
    sendmmsg(pair[0], (struct mmsghdr[]){ { sent }, { sent } }, 2, 0);
    read(pair[1], room, 100);
}

static void standard_input(void)
{
    read(STDIN_FILENO, room, 2);
    fgets(room, 100, stdin);
    fgets(room, 99, stdin);
}

static void large(void)
{
    int fd = creat("large", 0600);
    memset(room, 'x', sizeof(room));
    write(fd, room, 4096);
    write(fd, room, 10000);
    writev(fd, (struct iovec[]){ { room, 3000 }, { room, 3000 } }, 2);
    write(STDOUT_FILENO, room, sizeof(room));
    write(STDERR_FILENO, room, sizeof(room));
    memcpy(room + 4095, "\xc3\xa9", 2); // NOLINT(bugprone-not-null-terminated-result)
    write(fd, room, 5000);
}

int main(int argc, char **argv)
{
    const char *names[] = { "files", "failures", "pipes", "sockets", "stdin", "large" };
    void (*const parts[])(void) = { files, failures, pipes, sockets, standard_input, large };
    for (size_t i = 0; i < sizeof(parts) / sizeof(*parts); i++)
        if (strcmp(argv[1], names[i]) == 0)
            parts[i]();
    return 0;
}
