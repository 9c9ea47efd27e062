#include "tracer/process/sleep.h"

#include "base/clock.h"
#include "tracer/process/procfs.h"

#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { PROCESSOR_FIELD = 39 };

// NTP may slow the monotonic clock by up to one part in 2,000, but not the scheduler's.
enum { CLOCK_TOLERANCE = 1000 };

static const char *value_of(const char *text, const char *key)
{
    const char *line = strstr(text, key), *colon = line ? strchr(line, ':') : NULL;
    return colon ? colon + 1 : "";
}

static struct sleep_mark read_notes(pid_t tid)
{
    AUTO_BUFFER struct buffer text = { 0 };
    proc_file(tid, "sched", &text);
    char *fraction; // Times are in milliseconds, with six decimals.
    uint64_t whole = strtoull(value_of(buffer_string(&text), "\nse.exec_start"), &fraction, 10);
    return (struct sleep_mark){
        .last_run = *fraction == '.' ? whole * MILLISECOND + strtoull(fraction + 1, NULL, 10) : 0,
        .switches = strtoull(value_of(buffer_string(&text), "\nnr_voluntary_switches"), NULL, 10),
    };
}

struct sleep_mark sleep_mark_take(pid_t tid)
{
    struct sleep_mark mark = read_notes(tid);
    struct proc_status status;
    mark.processor = (int)proc_stat_field(tid, PROCESSOR_FIELD);
    return proc_status(tid, &status) && status.state == 'S' ? mark : (struct sleep_mark){ 0 };
}

// Each processor has its own clock, which leaves out its interrupts. Returns 0 if it is out of
// reach.
static uint64_t read_clock_of(int processor)
{
    cpu_set_t before, only;
    CPU_ZERO(&only);
    CPU_SET(processor, &only);
    if (sched_getaffinity(0, sizeof(before), &before) < 0 ||
        sched_setaffinity(0, sizeof(only), &only) < 0)
        return 0;
    sched_yield();
    uint64_t now = read_notes(gettid()).last_run;
    sched_setaffinity(0, sizeof(before), &before);
    return now;
}

// The stop itself counts as one context switch. After any further one, the thread may be in a new
// call.
uint64_t sleep_began(pid_t tid, const struct sleep_mark *mark)
{
    bool has_slept_on = mark->last_run && read_notes(tid).switches == mark->switches + 1;
    uint64_t there = has_slept_on ? read_clock_of(mark->processor) : 0, now = clock_now();
    uint64_t slept = there > mark->last_run ? there - mark->last_run : 0;
    return slept < now ? now - slept + slept / CLOCK_TOLERANCE : now;
}
