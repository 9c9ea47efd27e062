// Each sample is single-stepped in this process: first as it is, then moved. Wherever the moved
// code stands, settling it must give a state that the original went through, in the same order.
#include "tracer/cpu/mover.h"

#include "base/alloc.h"
#include "tests/unit/unit.h"
#include "tracer/probe/images.h"
#include "tracer/probe/record.h"
#include "values/walk/ranges.h"

#include <asm/prctl.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { PAGE = 4096, IMAGE_ROOM = 16 * PAGE, MOST_STATES = 100, PROGRAM_FLAGS = 0xcd5 };

// Calls `code` with known registers, and the trap flag set.
void call_stepping(const uint8_t *code);

// clang-format off
__asm__(".pushsection .bss\n"
        "slot: .quad 0\n"
        ".popsection\n"
        ".pushsection .text\n"
        "call_stepping:\n"
        "    .irp saved, rbx, rbp, r12, r13, r14, r15\n push %\\saved\n .endr\n"
        "    mov %rdi, slot(%rip)\n"
        "    .set known, 100\n"
        "    .irp each, rax, rbx, rcx, rdx, rsi, rdi, rbp, r8, r9, r10, r11, r12, r13, r14, r15\n"
        "    mov $known, %\\each\n .set known, known + 1\n"
        "    .endr\n"
        "    push $0; push $0x302; popfq\n"
        "    call *slot(%rip)\n"
        "    push $0x202; popfq; pop %rax\n"
        "    .irp saved, r15, r14, r13, r12, rbp, rbx\n pop %\\saved\n .endr\n"
        "    ret\n"
        ".popsection");

#define SAMPLE(name, code)                                                                         \
    extern const uint8_t name##_start[], name##_end[];                                             \
    __asm__(".pushsection .text\n" #name "_start: " code "\n" #name "_end:\n.popsection");         \
    TEST(name)                                                                                     \
    {                                                                                              \
        assert_moves(name##_start, name##_end);                                                    \
    }
// clang-format on

struct state {
    uint64_t registers[GENERAL_REGISTERS], pc, flags, top_of_stack;
};

static struct {
    const uint8_t *start, *end;
    struct state states[MOST_STATES];
    size_t count, reached;
    const struct moved_code *copy; // NULL while the original runs
    uint64_t wrong_at;
} run;

// In the program's own data, so that moved code can reach what the original does.
static _Alignas(PAGE) uint8_t executable[IMAGE_ROOM + PAGE];
enum { BEFORE_BLOCK = THREAD_NOTES_SIZE + PROBE_STACK_SIZE };
static _Alignas(PAGE) uint8_t shared[BEFORE_BLOCK + THREAD_BLOCK_SIZE + PAGE];
static struct thread_block *const block = (struct thread_block *)(shared + BEFORE_BLOCK);

static struct registers registers_of(const greg_t *saved)
{
    static const int by_dwarf_number[] = { REG_RAX, REG_RDX, REG_RCX, REG_RBX, REG_RSI, REG_RDI,
                                           REG_RBP, REG_RSP, REG_R8,  REG_R9,  REG_R10, REG_R11,
                                           REG_R12, REG_R13, REG_R14, REG_R15 };
    struct registers registers = { { .rip = saved[REG_RIP], .eflags = saved[REG_EFL] } };
    uint64_t numbers[GENERAL_REGISTERS];
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        numbers[i] = saved[by_dwarf_number[i]];
    registers_from_dwarf(&registers, numbers);
    return registers;
}

static struct state state_of(const struct registers *registers, uint64_t pc)
{
    struct state state = { .pc = pc,
                           .flags = registers->raw.eflags & PROGRAM_FLAGS,
                           .top_of_stack = *(const uint64_t *)registers_sp(registers) };
    registers_to_dwarf(registers, state.registers);
    return state;
}

static bool settles_right(struct registers registers)
{
    if (run.copy->probe)
        probe_leave(run.copy->probe, block, &registers);
    const struct spot *spot = moved_code_settle(run.copy, block, &registers);
    if (!spot)
        return false;
    struct state state = state_of(&registers, spot->origin);
    run.reached += memcmp(&state, &run.states[run.reached], sizeof(state)) != 0;
    // Going on from there must neither lose a record nor repeat one.
    size_t records = run.copy->probe ? run.reached + (spot->kind == SPOT_INSTRUCTION) : 0;
    return memcmp(&state, &run.states[run.reached], sizeof(state)) == 0 &&
           block->head == records * sizeof(struct record_header);
}

static void on_step(int signal, siginfo_t *info, void *context)
{
    (void)signal, (void)info;
    greg_t *saved = ((ucontext_t *)context)->uc_mcontext.gregs;
    bool in_original = saved[REG_RIP] >= (greg_t)run.start && saved[REG_RIP] < (greg_t)run.end;
    if (in_original && run.copy)
        saved[REG_RIP] = (greg_t)moved_code_arrival(run.copy, saved[REG_RIP]);
    struct registers registers = registers_of(saved);
    uint64_t pc = registers_pc(&registers);
    if (in_original && !run.copy)
        run.states[run.count++] = state_of(&registers, pc);
    if (pc - (uintptr_t)executable < sizeof(executable) && !run.wrong_at &&
        !settles_right(registers))
        run.wrong_at = pc;
}

static const struct {
    struct table_header header;
    struct table_site site;
} tables = { .site = { .cfa_base = STACK_POINTER, .cfa_offset = 8 } };

static void set_up(void)
{
    static uint8_t signal_stack[64 * PAGE];
    static const struct readable_ranges none, *no_ranges = &none;
    struct sigaction action = { .sa_sigaction = on_step, .sa_flags = SA_SIGINFO | SA_ONSTACK };
    stack_t stack = { .ss_sp = signal_stack, .ss_size = sizeof(signal_stack) };
    ck_assert_int_eq(sigaltstack(&stack, NULL), 0);
    ck_assert_int_eq(sigaction(SIGTRAP, &action, NULL), 0);
    ck_assert_int_eq(mprotect(executable, sizeof(executable), PROT_READ | PROT_WRITE | PROT_EXEC),
                     0);
    ck_assert_int_le(probe_image_end - probe_image, IMAGE_ROOM);
    memcpy(executable, probe_image, probe_image_end - probe_image);
    *block = (struct thread_block){ .self = (uintptr_t)block,
                                    .tables = (uintptr_t)&tables,
                                    .ranges = (uintptr_t)&no_ranges,
                                    .limit = PAGE };
    ck_assert_int_eq(syscall(SYS_arch_prctl, ARCH_SET_GS, block), 0);
}

static bool move(struct mover *mover, const uint8_t *start, const uint8_t *end)
{
    struct instruction instruction;
    for (const uint8_t *at = start; at < end; at += instruction.length) {
        ck_assert(instruction_decode(at, end - at, (uintptr_t)at, &instruction));
        if (mover->code.probe)
            mover_add_probe(mover, instruction.address, sizeof(tables.header));
        mover_add_instruction(mover, &instruction);
    }
    return mover_finish(mover);
}

static void mover_free(struct mover *mover)
{
    moved_code_free(&mover->code);
    buffer_free(&mover->bytes);
}

enum pass { ORIGINAL, DISPLACED, PROBED };

static void run_pass(enum pass pass)
{
    struct mover mover = { .code = { .address = (uintptr_t)executable + IMAGE_ROOM,
                                     .probe = pass == PROBED ? (uintptr_t)executable : 0 } };
    ck_assert(move(&mover, run.start, run.end));
    ck_assert_uint_le(mover.bytes.size, PAGE);
    memcpy(executable + IMAGE_ROOM, mover.bytes.bytes, mover.bytes.size);
    run.copy = pass == ORIGINAL ? NULL : &mover.code;
    run.reached = 0;
    call_stepping(run.start);
    run.copy = NULL;
    mover_free(&mover);
    ck_assert_msg(!run.wrong_at, "pass %d is wrong at offset %#lx, by state %zu", pass,
                  run.wrong_at - (uintptr_t)executable, run.reached);
    ck_assert_uint_eq(run.reached, pass == ORIGINAL ? 0 : run.count - 1);
}

static void assert_moves(const uint8_t *start, const uint8_t *end)
{
    set_up();
    run.start = start;
    run.end = end;
    // Volatile against unrolling: all passes need the same stack pointer and return address.
    for (volatile enum pass pass = ORIGINAL; pass <= PROBED; pass++)
        run_pass(pass);
}

SAMPLE(operands_relative_to_rip_keep_their_meaning,
       "lea slot(%rip), %rax; movq $7, slot(%rip); addb $1, slot(%rip); mov slot(%rip), %rbx; ret")

SAMPLE(the_red_zone_and_the_flags_survive_the_probe,
       "mov %rbx, -8(%rsp); mov %rcx, -128(%rsp); stc; std; mov -8(%rsp), %rax; cld;"
       "adc -128(%rsp), %rax; mov $0x7f, %al; inc %al; xor %eax, %eax; ret")

SAMPLE(short_near_and_hinted_branches_go_the_same_way,
       "mov $2, %eax; jmp 2f; 1: dec %eax; 2: test %eax, %eax; .byte 0x3e; jnz 1b;"
       ".byte 0x0f, 0x84, 2, 0, 0, 0; ud2; ret")

SAMPLE(branches_without_a_long_form_go_the_same_way,
       "mov $2, %ecx; 1: jrcxz 2f; loop 1b; jecxz 3f; 2: ud2; 3: ret")

SAMPLE(calls_push_their_original_return_address,
       "call 1f; lea 1f(%rip), %rbx; call *%rbx; mov %rbx, slot(%rip); call *slot(%rip); ret;"
       "1: inc %rax; ret")

SAMPLE(calls_through_the_stack_allow_for_the_pushed_address,
       "lea 1f(%rip), %rbx; mov %rbx, -128(%rsp); sub $128, %rsp; call *(%rsp); movq $0, (%rsp);"
       "mov %rbx, 120(%rsp); call *120(%rsp); mov $15, %ecx; call *(%rsp,%rcx,8);"
       "add $128, %rsp; ret; 1: ret")

SAMPLE(indirect_jumps_are_followed,
       "lea 1f(%rip), %rax; .byte 0x3e; jmp *%rax; ud2;"
       "1: lea 2f(%rip), %rbx; mov %rbx, -8(%rsp); jmp *-8(%rsp); ud2;"
       "2: lea 3f(%rip), %rbx; mov %rbx, slot(%rip); jmp *slot(%rip); ud2;"
       "3: lea 4f(%rip), %rbx; mov %rbx, slot(%rip); lea slot(%rip), %rax; shr %rax;"
       "jmp *(,%rax,2); ud2; 4: pop %rcx; jmp *%rcx")

static bool can_move(const char *bytes, size_t size, uint64_t distance)
{
    struct mover mover = { .code.address = (uintptr_t)bytes + distance };
    bool moved = move(&mover, (const uint8_t *)bytes, (const uint8_t *)bytes + size);
    mover_free(&mover);
    return moved;
}

TEST(what_would_run_wrongly_is_not_moved)
{
    ck_assert(!can_move("\xff\x54\x24\xf8", 4, PAGE)); // call *-8(%rsp)
    ck_assert(can_move("\x8b\x05\0\0\0\0", 6, 1 << 30));
    ck_assert(!can_move("\x8b\x05\0\0\0\0", 6, 1ULL << 32));
    ck_assert(!can_move("\xeb\x00", 2, 1ULL << 32));
    ck_assert(!can_move("\xc7\xf8\0\0\0\0", 6, PAGE)); // xbegin
    ck_assert(!can_move("\xff\xd4", 2, PAGE));         // call *%rsp
}
