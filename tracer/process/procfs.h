// Reads a process's files in /proc.
#pragma once
#include "base/buffer.h"
#include "base/vector.h"

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

struct proc_status {
    char name[64], state;
    pid_t process, tracer;
    uid_t real_user, effective_user;
    gid_t effective_group;
    uint64_t pending, ignored, caught; // sets of signals
    uint64_t size, data_size;          // as RLIMIT_AS and RLIMIT_DATA count them
    int seccomp_mode, seccomp_filters;
};

// Returns false if there is no such thread.
bool proc_status(pid_t tid, struct proc_status *status);

// A number that grows with each seccomp filter of the thread's, as far as the kernel reports them.
int proc_filter_count(pid_t tid);

// Replaces `out` with the target of a link such as "exe", "cwd" or "fd/3"; empty if there is none.
const char *proc_link(pid_t tid, const char *name, struct buffer *out);

// The same for a descriptor, or AT_FDCWD.
const char *proc_descriptor(pid_t tid, int fd, struct buffer *out);

// Whether the thread has ended.
bool proc_is_dead(pid_t tid);

// The same, or it is about to.
bool proc_is_dying(pid_t tid);

// A descriptor of ctrace's for the same open file, or -1.
int proc_copy_descriptor(pid_t pid, int fd);

// The timeout of a socket for SO_RCVTIMEO or SO_SNDTIMEO in nanoseconds; 0 if none is known.
// Returns false if ctrace cannot get at the descriptor.
bool proc_socket_timeout(pid_t pid, int fd, int option, uint64_t *time);
bool proc_is_socket(pid_t tid, int fd);

// Adds the contents of a file such as "cmdline", or nothing.
void proc_file(pid_t tid, const char *name, struct buffer *out);

typedef VECTOR(pid_t) id_list;

// Replaces the list with the process's threads.
void proc_threads(pid_t pid, id_list *threads);

// How far the main thread's stack may grow.
uint64_t proc_stack_limit(pid_t pid);

// Where the main thread's stack pointer was when its program began, or 0.
uint64_t proc_stack_start(pid_t tid);

// A number of /proc/TID/stat, counted from 1 as in proc(5); or 0.
uint64_t proc_stat_field(pid_t tid, int number);

// As getauxval() in the process.
uint64_t proc_auxiliary_value(pid_t tid, uint64_t type);

// For RLIMIT_AS, RLIMIT_DATA or RLIMIT_MEMLOCK. RLIM_INFINITY if none is known.
uint64_t proc_soft_limit(pid_t tid, int resource);
