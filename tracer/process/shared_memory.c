#include "tracer/process/shared_memory.h"

#include "base/alloc.h"
#include "tracer/process/procfs.h"

#include <sys/shm.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

struct shared_memory shared_memory_create(size_t size)
{
    int id = shmget(IPC_PRIVATE, size, IPC_CREAT | SHM_NORESERVE | 0600);
    if (id >= 0) {
        void *bytes = shmat(id, NULL, 0);
        shmctl(id, IPC_RMID, NULL); // Linux lets others attach until the last has left
        if ((intptr_t)bytes != -1)
            return (struct shared_memory){ id, bytes, size };
    }
    return (struct shared_memory){ -1, alloc_zeroed(1, size), size };
}

void shared_memory_destroy(struct shared_memory *shared)
{
    if (shared->id >= 0)
        shmdt(shared->bytes);
    else
        free(shared->bytes);
    shared->bytes = NULL;
}

bool shared_memory_reaches(const struct shared_memory *shared, pid_t tid)
{
    // In another namespace, the same number could name a segment of the program's.
    AUTO_BUFFER struct buffer own = { 0 }, other = { 0 };
    return shared->id >= 0 &&
           strcmp(proc_link(getpid(), "ns/ipc", &own), proc_link(tid, "ns/ipc", &other)) == 0;
}

// A program that has changed its user needs access to the segment, which ctrace keeps as its
// creator. The program becomes the owner of a writable one. ctrace trusts a read-only one, and an
// owner can always write, so that is opened to the program's group instead.
static void admit(const struct shared_memory *shared, pid_t tid, bool read_only)
{
    struct proc_status status;
    struct shmid_ds settings;
    if (!proc_status(tid, &status) || status.effective_user == geteuid() ||
        shmctl(shared->id, IPC_STAT, &settings) < 0)
        return;
    if (read_only) {
        settings.shm_perm.gid = status.effective_group;
        settings.shm_perm.mode |= S_IRGRP;
    } else {
        settings.shm_perm.uid = status.effective_user;
    }
    shmctl(shared->id, IPC_SET, &settings);
}

struct injected_call shared_memory_call(const struct shared_memory *shared, pid_t tid,
                                        uint64_t address, bool read_only)
{
    admit(shared, tid, read_only);
    return (struct injected_call){ SYS_shmat, .arguments = { (uint64_t)shared->id, address,
                                                             read_only ? SHM_RDONLY : 0 } };
}
