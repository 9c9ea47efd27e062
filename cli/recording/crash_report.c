#include "cli/recording/crash_report.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "base/path.h"
#include "cli/messages.h"
#include "cli/recording/explanation.h"
#include "cli/recording/stack_mending.h"
#include "cli/recording/stack_report.h"
#include "cli/recording/value_origin.h"

static const char *cause_of(const struct crash *crash)
{
    const siginfo_t *info = &crash->signal;
    if (crash->is_stack_overflow)
        return "stack overflow";
    if (info->si_signo == SIGSEGV && info->si_code == SEGV_MAPERR)
        return "nothing is mapped there";
    if (info->si_signo == SIGSEGV && info->si_code == SEGV_ACCERR)
        return "the memory there does not allow that access";
    if (info->si_signo == SIGSEGV && info->si_code == SI_KERNEL)
        return "an address that cannot exist, or an instruction that is not allowed";
    if (info->si_signo == SIGBUS && info->si_code == BUS_ADRERR)
        return "past the end of a mapped file";
    if (info->si_signo == SIGFPE && info->si_code == FPE_INTDIV)
        return "integer division by zero, or one that overflows";
    return NULL;
}

char *crash_description(const struct crash *crash)
{
    const siginfo_t *info = &crash->signal;
    int signal = info->si_signo;
    bool has_address =
        signal == SIGSEGV || signal == SIGBUS || signal == SIGILL || signal == SIGFPE;
    const char *cause = cause_of(crash);
    struct buffer text = { 0 };
    buffer_format(&text, "%s (%s)", signal_name(signal).text, strsignal(signal));
    if (has_address && info->si_code > 0 && info->si_code != SI_KERNEL)
        buffer_format(&text, " at address 0x%lx", (uint64_t)info->si_addr);
    if (cause)
        buffer_format(&text, ": %s", cause);
    return buffer_string(&text);
}

static bool is_fault(int signal)
{
    return signal == SIGSEGV || signal == SIGBUS || signal == SIGILL || signal == SIGFPE ||
           signal == SIGABRT || signal == SIGTRAP || signal == SIGSYS;
}

static void say_crash(struct process_trace *trace, uint32_t thread, const struct crash *crash,
                      struct explanation *explanation, bool is_mended)
{
    int signal = crash->signal.si_signo;
    bool is_chief = trace->is_main || trace->is_first_process;
    // Programs end their children with signals every day, and `| head` ends programs.
    if ((!trace->has_begun && !innermost_recorded_frame(&crash->stack)) ||
        (!is_fault(signal) && (!is_chief || signal == SIGPIPE)))
        return;
    AUTO_FREE char *description = crash_description(crash);
    const char *name = path_file_name(process_program(trace->process)->path);
    progress_erase(&trace->session->progress);
    if (trace->is_first_process)
        say("%s was killed by %s", name, description);
    else
        say("%s (process %d) was killed by %s", name, process_id(trace->process), description);
    const struct stack_frame *frame = innermost_recorded_frame(&crash->stack);
    if (!frame && is_mended)
        frame = crash->stack.frames + (crash->stack.frames->path == NULL && crash->stack.count > 1);
    if (frame && frame->path)
        say_source_line(trace, frame->path, frame->line);
    explanation_say(trace, explanation);
    if (is_mended)
        say("the stack has been overwritten, so its outer calls are those of the trace");
    stack_report(trace, thread, &crash->stack);
    if (explanation->text.size && explanation->subject)
        value_origin_say(trace, explanation->subject);
    trace->threads.is_wanted = true;
    trace->threads.lists_all = !is_fault(signal);
}

static void end_trace(struct process_trace *trace, uint32_t thread, const struct crash *crash,
                      struct explanation *explanation)
{
    struct buffer *cause = &explanation->text;
    const struct stack_frame *frame = innermost_recorded_frame(&crash->stack);
    AUTO_FREE char *description = crash_description(crash);
    AUTO_FREE char *message =
        alloc_format("%s%s%s%s%s", description, cause->size ? "; " : "", buffer_string(cause),
                     explanation->error ? "; likely cause: " : "",
                     explanation->error ? explanation->error->text : "");
    recorder_crash(trace->recorder, thread, frame ? &frame->snapshot : NULL, message);
    process_trace_close(trace);
}

void crash_report(struct process_trace *trace, uint32_t thread, const struct crash *crash)
{
    AUTO_FREE struct stack_frame *frames = alloc_zeroed(crash->stack.count + 1, sizeof(*frames));
    for (size_t i = 0; i < crash->stack.count; i++) {
        frames[i] = crash->stack.frames[i];
        recorder_mark_unset(trace->recorder, thread, &frames[i].snapshot);
    }
    struct crash marked = *crash;
    marked.stack.frames = frames;
    AUTO_EXPLANATION struct explanation explanation =
        explanation_of(&marked, feed_tracker(trace->feed));
    if (!is_fault(crash->signal.si_signo))
        explanation.error = NULL;
    if (crash->uncaught.object) {
        explanation.text.size = 0;
        unwinding_describe(trace, &marked, &explanation.text);
    }
    struct crash shown = marked;
    AUTO_FREE struct stack_frame *mended =
        is_fault(crash->signal.si_signo) ? stack_mend(trace, thread, &shown.stack) : NULL;
    end_trace(trace, thread, &shown, &explanation);
    say_crash(trace, thread, &shown, &explanation, mended);
}
