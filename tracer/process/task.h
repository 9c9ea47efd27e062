// One traced thread, as ptrace sees it. A thread can be killed at any moment, even while it is
// stopped. Requests then do nothing and read zeros, and its end is reported like any other.
#pragma once
#include "tracer/cpu/registers.h"

#include <signal.h>

struct task {
    pid_t tid;
    struct registers registers; // read once per stop, and written back when it resumes
    bool has_registers, registers_changed;
    bool in_group_stop; // its present stop is a STOP_GROUP
};

enum task_run { RUN_FREELY, RUN_TO_SYSCALL, RUN_ONE_INSTRUCTION, RUN_STAY_STOPPED };

#define SIGNAL_BIT(signal) ((uint64_t)1 << ((signal)-1))

// Starts tracing without stopping the thread. Returns 0 or an errno.
int task_seize(pid_t tid, bool dies_with_tracer);
void task_outlive_tracer(const struct task *task);
void task_interrupt(const struct task *task);

// The rest needs a stopped thread.
const struct registers *task_registers(struct task *task);
struct registers *task_change_registers(struct task *task);
// Writes the changed registers, and returns what the kernel has made of them.
const struct registers *task_accepted_registers(struct task *task);
void task_vector_state(const struct task *task, uint8_t image[VECTOR_STATE_SIZE]);

// Writes the registers, and then takes the present stop if it was only peeked at.
void task_settle(struct task *task);

// Returns false if the thread is no longer stopped, which means that it has been killed.
bool task_resume(struct task *task, enum task_run how, int signal);
bool task_detach(struct task *task);

// Whether its registers could not be read, as it had been killed by then.
static inline bool task_is_gone(const struct task *task)
{
    return task->has_registers && !registers_sp(&task->registers) &&
           !registers_pc(&task->registers);
}

// Whether it has been killed since it stopped.
bool task_is_dying(const struct task *task);

// A new thread's id, the id before an exec, or the status of an exit.
unsigned long task_event_message(const struct task *task);

siginfo_t task_signal_info(const struct task *task);
void task_set_signal_info(const struct task *task, const siginfo_t *info);
uint64_t task_signal_mask(const struct task *task);
void task_set_signal_mask(const struct task *task, uint64_t mask);

// Whether a trap or a fault has happened that the thread has not reported yet.
bool task_has_pending_fault(const struct task *task);

// Ends and reaps a child of ctrace's that has one thread, whether it is traced or not.
void task_kill_child(pid_t pid);
