#include "tracer/engine/crash/culprit.h"

#include "base/alloc.h"
#include "tracer/engine/crash/formats.h"
#include "tracer/engine/crash/verdict.h"
#include "tracer/plan/code/callee.h"
#include "tracer/plan/code/code.h"
#include "tracer/plan/module.h"

#include <string.h>

// How far from an argument the C library's first access may lie. It aligns addresses downwards.
enum { REACH_BELOW = 64, REACH_ABOVE = 256 };

static const struct culprit nobody = { 0 };

static bool read_memory(void *space, uint64_t address, void *out, size_t size)
{
    return memory_read(&((const struct space *)space)->memory, address, out, size);
}

static bool is_memory_fault(const siginfo_t *signal)
{
    return (signal->si_signo == SIGSEGV && signal->si_code > 0) ||
           (signal->si_signo == SIGBUS && signal->si_code == SI_KERNEL);
}

static bool is_denied(const siginfo_t *signal)
{
    return signal->si_code == SEGV_ACCERR;
}

// Whether the fault lies in [address - below, address + above).
static bool fault_is_near(const siginfo_t *signal, uint64_t address, uint64_t below, uint64_t above)
{
    if (signal->si_code == SI_KERNEL)
        return !address_is_canonical(address);
    return (uint64_t)signal->si_addr - (address - below) < below + above;
}

// The integer that the term is, but for its width; or NULL.
static const struct named_value *integer_in(struct retrace *retrace, struct term *term)
{
    const struct named_value *named = origin_of_value(retrace, term);
    if (!named)
        return term->kind == TERM_NARROW ? integer_in(retrace, term->left) : NULL;
    enum debug_type_kind kind = named->type->kind;
    bool is_integer = (kind >= DEBUG_SIGNED && kind <= DEBUG_BOOL) || kind == DEBUG_ENUM;
    return is_integer && named->is_known ? named : NULL;
}

static struct culprit blame_integer(struct inquiry *inquiry, enum crash_cause cause,
                                    const struct named_value *integer)
{
    struct reach reach = { integer, .index = integer };
    return (struct culprit){ cause,
                             .reach = arena_copy(&inquiry->retrace.arena, &reach, sizeof(reach)) };
}

// Optimised code may keep an index where a null pointer was added to it, so there only an argument
// counts.
static struct culprit judge_number(struct inquiry *inquiry, struct term *address)
{
    if (inquiry->frame.function->body->is_optimised && !inquiry->frame.is_in_call)
        return nobody;
    while (address->kind == TERM_SUM && address->right->kind == TERM_CONSTANT &&
           address->right->value < PAGE_BYTES)
        address = address->left;
    const struct named_value *integer = integer_in(&inquiry->retrace, address);
    uint8_t byte;
    if (!integer || !retrace_evaluate(&inquiry->retrace, address) ||
        memory_read(&inquiry->thread->space->memory, address->value, &byte, 1))
        return nobody;
    return blame_integer(inquiry, CAUSE_NUMBER_AS_ADDRESS, integer);
}

static struct culprit judge(struct inquiry *inquiry, struct term *address)
{
    const struct reach *reach = origin_of_address(&inquiry->retrace, address);
    return reach ? verdict_on_access(inquiry->thread, reach, is_denied(&inquiry->crash->signal))
                 : judge_number(inquiry, address);
}

// A quotient that is too large raises the same signal, so the divisor has to be checked.
static struct culprit blame_divisor(struct inquiry *inquiry)
{
    struct effect effect = effect_of(inquiry->frame.at);
    struct term *divisor = retrace_operand(&inquiry->retrace, &effect.target);
    if (!retrace_evaluate(&inquiry->retrace, divisor) || divisor->value)
        return nobody;
    const struct named_value *integer = integer_in(&inquiry->retrace, divisor);
    return integer && !integer->value ? blame_integer(inquiry, CAUSE_ZERO_DIVISOR, integer)
                                      : (struct culprit){ .cause = CAUSE_ZERO_DIVISOR };
}

static struct culprit blame_target(struct inquiry *inquiry)
{
    struct effect effect = effect_of(inquiry->frame.at);
    if (inquiry->frame.at->flow != FLOW_CALL_INDIRECT)
        return nobody;
    struct term *target = retrace_operand(&inquiry->retrace, &effect.left);
    bool explains = retrace_evaluate(&inquiry->retrace, target) &&
                    fault_is_near(&inquiry->crash->signal, target->value, 0, 1);
    return explains ? judge(inquiry, target) : nobody;
}

static struct culprit blame_instruction(struct inquiry *inquiry)
{
    struct effect effect = effect_of(inquiry->frame.at);
    struct term *faulting = NULL;
    for (size_t i = 0; i < effect.access_count; i++) {
        struct term *address = retrace_address(&inquiry->retrace, &effect.accesses[i]);
        if (!retrace_evaluate(&inquiry->retrace, address) ||
            !fault_is_near(&inquiry->crash->signal, address->value, 0, effect.accesses[i].size))
            continue;
        if (faulting)
            return nobody;
        faulting = address;
    }
    return faulting ? judge(inquiry, faulting) : blame_target(inquiry);
}

static bool is_one_of(const char *name, const char *list)
{
    size_t length = name ? strlen(name) : 0;
    for (const char *at = list; length && (at = strstr(at, name)); at++)
        if ((at == list || at[-1] == ' ') && (!at[length] || at[length] == ' '))
            return true;
    return false;
}

// How many leading arguments it must be able to follow. The rest are numbers, or may be NULL. For
// any other function, each register that was prepared for the call is suspect.
static unsigned followed_arguments(const char *callee)
{
    if (is_one_of(callee, "strlen strnlen strchr strrchr strdup strndup memset memchr puts atoi "
                          "atol atof strtol strtoul strtoll strtoull strtod strtof fclose"))
        return 1;
    if (is_one_of(callee, "memcpy memmove memcmp strcpy strncpy strcat strncat strcmp strncmp "
                          "strstr fputs"))
        return 2;
    return 0;
}

static bool is_number(struct retrace *retrace, struct term *argument)
{
    const struct named_value *named = origin_of_value(retrace, argument);
    return named ? named->type->kind != DEBUG_POINTER : argument->kind == TERM_NARROW;
}

// Sizes and counts lie near a null pointer too. Only a number that is the very address is suspect.
static bool is_innocent_number(struct inquiry *inquiry, struct term *argument)
{
    return is_number(&inquiry->retrace, argument) &&
           !(retrace_evaluate(&inquiry->retrace, argument) && argument->value &&
             argument->value == (uint64_t)inquiry->crash->signal.si_addr);
}

static struct culprit blame_formatted(struct inquiry *inquiry,
                                      const struct format_function *function)
{
    enum { LONGEST_FORMAT = 4096 };
    struct retrace *retrace = &inquiry->retrace;
    struct term *format = retrace->registers[argument_register(function->format)], *suspect = NULL;
    AUTO_BUFFER struct buffer text = { 0 };
    if (!retrace_evaluate(retrace, format))
        return nobody;
    memory_read_string(&inquiry->thread->space->memory, format->value, LONGEST_FORMAT, &text);
    struct followed_set set = format_followed(function, buffer_string(&text));
    if (set.is_incomplete || text.size == LONGEST_FORMAT)
        return nobody;
    for (unsigned i = 0; i < ARGUMENT_REGISTERS; i++) {
        struct term *argument = retrace->registers[argument_register(i)];
        if (!(set.all >> i & 1))
            continue;
        if (!retrace_evaluate(retrace, argument))
            return nobody;
        if ((!argument->value && set.may_be_null >> i & 1) ||
            !fault_is_near(&inquiry->crash->signal, argument->value, REACH_BELOW, REACH_ABOVE))
            continue;
        if (suspect)
            return nobody;
        suspect = argument;
    }
    return suspect ? judge(inquiry, suspect) : nobody;
}

static struct culprit blame_argument(struct inquiry *inquiry, const char *callee)
{
    struct retrace *retrace = &inquiry->retrace;
    unsigned followed = followed_arguments(callee);
    struct term *suspect = NULL;
    for (unsigned i = 0; i < (followed ? followed : ARGUMENT_REGISTERS); i++) {
        unsigned number = argument_register(i);
        struct term *argument = retrace->registers[number];
        // Optimised code passes on registers that it has not touched.
        bool is_prepared =
            retrace->unread >> number & 1 || inquiry->frame.function->body->is_optimised;
        if (!followed && (!is_prepared || is_innocent_number(inquiry, argument)))
            continue;
        if (!retrace_evaluate(retrace, argument))
            return nobody;
        bool is_small_number = argument->kind == TERM_CONSTANT && argument->value;
        if (!fault_is_near(&inquiry->crash->signal, argument->value, REACH_BELOW, REACH_ABOVE) ||
            (is_small_number && argument->value < PAGE_BYTES && !followed &&
             argument->value != (uint64_t)inquiry->crash->signal.si_addr))
            continue;
        if (suspect)
            return nobody;
        suspect = argument;
    }
    return suspect ? judge(inquiry, suspect) : nobody;
}

static bool is_delete(const char *name)
{
    return name && strncmp(name, "operator delete", strlen("operator delete")) == 0;
}

static struct culprit blame_call(struct inquiry *inquiry)
{
    const siginfo_t *signal = &inquiry->crash->signal;
    const char *callee = callee_name(inquiry->frame.function, inquiry->frame.at);
    struct culprit culprit = nobody;
    if (is_one_of(callee, "free cfree realloc reallocarray") || is_delete(callee)) {
        struct term *block = inquiry->retrace.registers[argument_register(0)];
        culprit = verdict_on_free(inquiry->thread, origin_of_address(&inquiry->retrace, block));
        if (!culprit.cause && culprit.reach && is_memory_fault(signal) &&
            fault_is_near(signal, culprit.reach->address, REACH_BELOW, 0))
            culprit = judge(inquiry, block);
    } else if (is_memory_fault(signal)) {
        const struct format_function *formats = format_function_named(callee);
        culprit = formats ? blame_formatted(inquiry, formats) : blame_argument(inquiry, callee);
    }
    return culprit;
}

// Only for the C library is it known what a function does with its arguments.
static bool are_in_c_library(const struct space *space, const struct stack_frame *frames,
                             size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const struct module *module = modules_at(space, frames[i].pc - (i > 0));
        if (module && !module->plan->binary->is_program && is_delete(frames[i].function))
            continue;
        if (!module || !binary_may_hold_libc(module->plan->binary) ||
            (frames[i].path && module->plan->binary->is_program))
            return false;
    }
    return true;
}

// A destructor or a container has called the allocator, so no variable of the line is to blame.
static struct culprit blame_inner_free(struct thread *thread, const struct stack_frame *frames,
                                       size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (is_one_of(frames[i].function, "free cfree __libc_free"))
            return verdict_on_free(thread, NULL);
    return nobody;
}

static const struct instruction *instruction_of(const struct function_plan *function,
                                                const struct unwound_frame *frame)
{
    if (!frame->is_caller)
        return code_instruction_at(function, frame->pc);
    for (size_t i = 0; i < function->instruction_count; i++) {
        const struct instruction *at = &function->instructions[i];
        if (instruction_end(at) == frame->pc && instruction_is_call(at))
            return at;
    }
    return NULL;
}

struct culprit culprit_find(struct inquiry *inquiry, struct thread *thread,
                            const struct crash *crash, const struct unwound_frame *unwound)
{
    const struct stack_frame *frames = crash->stack.frames;
    bool is_fault = is_memory_fault(&crash->signal);
    bool is_division = crash->signal.si_signo == SIGFPE && crash->signal.si_code == FPE_INTDIV;
    size_t depth = 0;
    while (depth < crash->stack.count && !frames[depth].snapshot.site)
        depth++;
    if (depth == crash->stack.count || crash->is_stack_overflow ||
        (!is_fault && !(is_division && !depth) && crash->signal.si_signo != SIGABRT))
        return nobody;
    const struct snapshot *snapshot = &frames[depth].snapshot;
    const struct instruction *at = instruction_of(snapshot->site->function, &unwound[depth]);
    if (!at || !(snapshot->site->flags & SITE_ARGUMENTS) || unwound[depth].is_caller != (depth > 0))
        return nobody;
    bool is_wild_call = is_fault && depth == 1 && frames->pc == (uint64_t)crash->signal.si_addr;
    inquiry->thread = thread;
    inquiry->crash = crash;
    inquiry->frame = (struct stopped_frame){
        .function = snapshot->site->function,
        .at = at,
        .is_in_call = depth && !is_wild_call,
        .registers = unwound[depth].registers,
        .cfa = snapshot->cfa,
        .thread_pointer = registers_thread_pointer(task_registers(&thread->task)),
        .read = read_memory,
        .context = thread->space,
    };
    retrace_run(&inquiry->retrace, &inquiry->frame);
    if (is_wild_call)
        return blame_target(inquiry);
    if (is_division)
        return blame_divisor(inquiry);
    if (!depth)
        return is_fault ? blame_instruction(inquiry) : nobody;
    return are_in_c_library(thread->space, frames, depth) ? blame_call(inquiry)
                                                          : blame_inner_free(thread, frames, depth);
}

void inquiry_free(struct inquiry *inquiry)
{
    retrace_free(&inquiry->retrace);
}
