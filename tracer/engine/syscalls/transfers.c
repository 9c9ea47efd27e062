#include "tracer/engine/syscalls/transfers.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "base/path.h"
#include "tracer/cpu/syscalls.h"
#include "tracer/engine/capture/stdout_watch.h"
#include "tracer/engine/core/schedule.h"
#include "tracer/engine/syscalls/failures.h"
#include "tracer/plan/module.h"
#include "tracer/process/procfs.h"

#include <fcntl.h>
#include <limits.h>
#include <sys/socket.h>
#include <sys/syscall.h>

// Where a call's data is. The address is its second argument, and a count its third.
enum data_form {
    DATA_PLAIN,
    DATA_VECTOR,
    DATA_MESSAGE,
    DATA_MESSAGES,
    DATA_IN_KERNEL,
    DATA_PATH,
    DATA_NONE
};

enum { WORKING_DIRECTORY = SYSCALL_ARGUMENTS };

struct io_syscall {
    const char *name;
    enum transfer_kind kind;
    enum data_form form;
    unsigned fd_argument; // for DATA_PATH, the folder that the next argument starts from
};

static const struct io_syscall calls[] = {
#define CALL(name, ...) [SYS_##name] = { #name, __VA_ARGS__ }
    CALL(read, TRANSFER_READ, DATA_PLAIN, 0),
    CALL(pread64, TRANSFER_READ, DATA_PLAIN, 0),
    CALL(recvfrom, TRANSFER_READ, DATA_PLAIN, 0),
    CALL(readv, TRANSFER_READ, DATA_VECTOR, 0),
    CALL(preadv, TRANSFER_READ, DATA_VECTOR, 0),
    CALL(preadv2, TRANSFER_READ, DATA_VECTOR, 0),
    CALL(recvmsg, TRANSFER_READ, DATA_MESSAGE, 0),
    CALL(recvmmsg, TRANSFER_READ, DATA_MESSAGES, 0),
    CALL(write, TRANSFER_WRITE, DATA_PLAIN, 0),
    CALL(pwrite64, TRANSFER_WRITE, DATA_PLAIN, 0),
    CALL(sendto, TRANSFER_WRITE, DATA_PLAIN, 0),
    CALL(writev, TRANSFER_WRITE, DATA_VECTOR, 0),
    CALL(pwritev, TRANSFER_WRITE, DATA_VECTOR, 0),
    CALL(pwritev2, TRANSFER_WRITE, DATA_VECTOR, 0),
    CALL(sendmsg, TRANSFER_WRITE, DATA_MESSAGE, 0),
    CALL(sendmmsg, TRANSFER_WRITE, DATA_MESSAGES, 0),
    CALL(sendfile, TRANSFER_WRITE, DATA_IN_KERNEL, 0),
    CALL(splice, TRANSFER_WRITE, DATA_IN_KERNEL, 2),
    CALL(copy_file_range, TRANSFER_WRITE, DATA_IN_KERNEL, 2),
    CALL(connect, TRANSFER_WRITE, DATA_NONE, 0),
    CALL(openat, TRANSFER_OPEN, DATA_PATH, 0),
    CALL(openat2, TRANSFER_OPEN, DATA_PATH, 0),
#undef CALL
};

static const struct io_syscall legacy_open = { "open", TRANSFER_OPEN, DATA_PATH,
                                               WORKING_DIRECTORY };
static const struct io_syscall legacy_creat = { "creat", TRANSFER_OPEN, DATA_PATH,
                                                WORKING_DIRECTORY };

static const struct io_syscall *call_of(const struct thread *thread)
{
    enum legacy_syscall legacy = legacy_syscall_of(thread->syscall.number);
    if (legacy == LEGACY_OPEN || legacy == LEGACY_CREAT)
        return legacy == LEGACY_OPEN ? &legacy_open : &legacy_creat;
    uint64_t number = (uint64_t)thread->syscall.number;
    return number < COUNT_OF(calls) && calls[number].name ? &calls[number] : NULL;
}

static int descriptor_of(const struct thread *thread, const struct io_syscall *call)
{
    return call->fd_argument == WORKING_DIRECTORY
               ? AT_FDCWD
               : (int)thread->syscall.arguments[call->fd_argument];
}

void transfer_begins(struct thread *thread)
{
    const struct io_syscall *call = call_of(thread);
    stdout_watch_end_flush(thread);
    if (!call)
        return;
    int fd = descriptor_of(thread, call);
    observer_of(thread)->before_transfer(thread->process->client, fd);
    if (!space_is_patched(thread->space))
        return;
    if (thread->syscall.number == SYS_write)
        stdout_watch_before_write(thread, fd, thread->syscall.arguments[1]);
    // Of several threads, only one that is printing knows whose the buffer's bytes are.
    if (!thread->space->stdout_watch.is_shared || thread->printing.is_flushing ||
        thread->printing.owes_sample)
        stdout_watch_sample(thread);
}

static void identify(const struct thread *thread, int fd, struct transfer *transfer,
                     struct buffer *label)
{
    static const char *const standard[] = { "stdin", "stdout", "stderr" };
    if (transfer->kind == TRANSFER_READ ? fd == 0 : fd == 1 || fd == 2) {
        transfer->endpoint = ENDPOINT_STANDARD;
        transfer->label = standard[fd];
        return;
    }
    const char *target = proc_descriptor(thread->task.tid, fd, label);
    transfer->endpoint = target[0] == '/'                     ? ENDPOINT_FILE
                         : strncmp(target, "socket:", 7) == 0 ? ENDPOINT_SOCKET
                                                              : ENDPOINT_OTHER;
    if (!target[0])
        buffer_format(label, "descriptor %d", fd);
    else if (strncmp(target, "pipe:", 5) == 0) // its number differs from run to run
        label->size = strlen("pipe");
    transfer->label = buffer_string(label);
}

// The data of one call, up to the limit.
struct gathering {
    const struct memory *memory;
    struct buffer bytes;
    uint64_t limit, total;
};

static void gather(struct gathering *data, uint64_t address, uint64_t size)
{
    uint64_t part = data->bytes.size == data->total ? MIN(size, data->limit - data->bytes.size) : 0;
    if (part && memory_read(data->memory, address, buffer_reserve(&data->bytes, part), part))
        data->bytes.size += part;
    data->total += size;
}

static void gather_vector(struct gathering *data, uint64_t address, uint64_t count, uint64_t size)
{
    struct iovec part;
    for (uint64_t i = 0; i < count && size &&
                         memory_read(data->memory, address + i * sizeof(part), &part, sizeof(part));
         i++) {
        gather(data, (uint64_t)part.iov_base, MIN(part.iov_len, size));
        size -= MIN(part.iov_len, size);
    }
}

static void gather_call(struct gathering *data, enum data_form form, const uint64_t *arguments,
                        uint64_t result)
{
    struct mmsghdr message;
    if (form == DATA_PLAIN)
        gather(data, arguments[1], MIN(result, arguments[2]));
    else if (form == DATA_VECTOR)
        gather_vector(data, arguments[1], arguments[2], result);
    else if (form == DATA_IN_KERNEL)
        data->total = result;
    else if (form == DATA_MESSAGE &&
             memory_read(data->memory, arguments[1], &message, sizeof(message.msg_hdr)))
        gather_vector(data, (uint64_t)message.msg_hdr.msg_iov, message.msg_hdr.msg_iovlen, result);
    for (uint64_t i = 0; form == DATA_MESSAGES && i < result; i++)
        if (memory_read(data->memory, arguments[1] + i * sizeof(message), &message,
                        sizeof(message)))
            gather_vector(data, (uint64_t)message.msg_hdr.msg_iov, message.msg_hdr.msg_iovlen,
                          message.msg_len);
}

// The file that was opened, or the one that was asked for.
static void name_opened(const struct thread *thread, const struct io_syscall *call, long result,
                        struct buffer *label)
{
    if (result >= 0 && proc_descriptor(thread->task.tid, (int)result, label)[0] == '/')
        return;
    AUTO_BUFFER struct buffer asked = { 0 };
    memory_read_string(&thread->space->memory,
                       thread->syscall.arguments[call->fd_argument == WORKING_DIRECTORY ? 0 : 1],
                       PATH_MAX, &asked);
    AUTO_FREE char *path =
        path_resolve(proc_descriptor(thread->task.tid, descriptor_of(thread, call), label),
                     buffer_string(&asked));
    label->size = 0;
    buffer_add_string(label, asked.size ? path : "");
}

void transfer_ends(struct thread *thread, long result)
{
    const struct io_syscall *call = call_of(thread);
    const struct space *space = thread->space;
    if (!call)
        failure_emit(thread, result);
    if (!call || !space_is_patched(space) ||
        registers_syscall_restarts(task_registers(&thread->task)))
        return;
    bool was_flush = stdout_watch_end_flush(thread);
    if (was_flush)
        stdout_watch_after_flush(thread, result);
    if (space->mode.watch != WATCH_ALL || (result >= 0 && (was_flush || call->form == DATA_NONE)))
        return;

    // How a library gets loaded is no input of the program's.
    const struct module *caller = modules_at(space, thread->syscall.pc);
    if (caller && call->kind != TRANSFER_WRITE && binary_is_loader(caller->plan->binary))
        return;

    AUTO_BUFFER struct buffer label = { 0 };
    struct transfer transfer = { call->kind, ENDPOINT_FILE, .call = call->name,
                                 .errnum = result < 0 ? (int)-result : 0 };
    if (call->form == DATA_PATH) {
        name_opened(thread, call, result, &label);
        transfer.label = buffer_string(&label);
    } else {
        identify(thread, descriptor_of(thread, call), &transfer, &label);
    }
    bool is_output = transfer.endpoint == ENDPOINT_STANDARD && call->kind == TRANSFER_WRITE;
    struct gathering data = { .memory = &space->memory,
                              .limit = is_output ? space->tracer->options.most_output_bytes
                                                 : space->tracer->options.most_io_bytes };
    if (result > 0)
        gather_call(&data, call->form, thread->syscall.arguments, (uint64_t)result);
    transfer.bytes = buffer_string(&data.bytes);
    transfer.size = data.bytes.size;
    transfer.omitted = data.total - data.bytes.size;
    observer_for_event(thread)->transfer(thread->process->client, thread->number, &transfer);
    buffer_free(&data.bytes);
}
