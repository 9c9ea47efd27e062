#include "session/crash/description.h"

#include "base/buffer.h"
#include "base/short_text.h"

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
