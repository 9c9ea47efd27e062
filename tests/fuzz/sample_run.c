#include "tests/fuzz/sample_run.h"

#include "tests/fuzz/fuzz.h"
#include "tests/unit/record/live_feed.h"
#include "tracer/plan/module.h"
#include "tracer/plan/passes.h"
#include "tracer/plan/plan.h"
#include "tracer/plan/sites.h"
#include "tracer/probe/capture.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <link.h>
#include <signal.h>
#include <unistd.h>

enum { TRAP_FLAG = 0x100, LARGEST_RECORD = 1 << 16, QUEUE_SIZE = 256 };

static const struct readable_ranges all = { .count = 1, .ranges = { { 4096, 1ULL << 47 } } };
static struct sample_run run;
static struct module_plan *module;
static int own_memory;
static volatile sig_atomic_t is_stepping;

// Through the kernel, since garbage may point to memory that ASan guards.
static bool read_memory(void *context, uint64_t address, void *out, size_t size)
{
    (void)context;
    return pread(own_memory, out, size, (off_t)address) == (ssize_t)size;
}

static void capture_record(const struct site *site, const mcontext_t *machine)
{
    static const int dwarf_order[] = { REG_RAX, REG_RDX, REG_RCX, REG_RBX, REG_RSI, REG_RDI,
                                       REG_RBP, REG_RSP, REG_R8,  REG_R9,  REG_R10, REG_R11,
                                       REG_R12, REG_R13, REG_R14, REG_R15 };
    static struct walk_object queue[QUEUE_SIZE];
    uint64_t registers[TABLE_REGISTERS];
    for (size_t i = 0; i < GENERAL_REGISTERS; i++)
        registers[i] = (uint64_t)machine->gregs[dwarf_order[i]];
    uint8_t *start = (uint8_t *)buffer_reserve(&run.records, LARGEST_RECORD);
    struct capture capture = { .walker = { .tables = run.plan->tables.bytes,
                                           .ranges = &all,
                                           .read = read_memory,
                                           .queue = queue,
                                           .queue_capacity = QUEUE_SIZE,
                                           .next = start,
                                           .end = start + LARGEST_RECORD },
                               .registers = registers,
                               .vector_state = (const uint8_t *)machine->fpregs };
    capture_site(&capture, site->table);
    if (!capture.walker.overflowed)
        run.records.size += (size_t)(capture.walker.next - start);
}

// It allocates only while the sample's own code runs, so never inside the allocator.
static void on_step(int signal, siginfo_t *info, void *context)
{
    (void)signal, (void)info;
    mcontext_t *machine = &((ucontext_t *)context)->uc_mcontext;
    machine->gregs[REG_EFL] &= ~TRAP_FLAG;
    machine->gregs[REG_EFL] |= is_stepping ? TRAP_FLAG : 0;
    uint64_t address = (uint64_t)machine->gregs[REG_RIP];
    struct function_plan *function = module_function_at(module, address);
    if (!function || !plan_function(run.plan, function))
        return;
    size_t count;
    const struct site *sites = function_sites_at(function, address, &count);
    for (size_t i = 0; i < count; i++)
        capture_record(&sites[i], machine);
}

static void plan_sample(void *library)
{
    static _Alignas(8) uint8_t tables[1 << 20];
    static struct filter no_filter;
    struct plan_options options = { { .depth = 3, .elements = 20, .text = 20 },
                                    .filter = &no_filter };
    run.plan = plan_create(&options, tables, sizeof(tables));
    struct link_map *loaded;
    REQUIRE(dlinfo(library, RTLD_DI_LINKMAP, &loaded) == 0);
    uint64_t code = (uintptr_t)dlsym(library, "run_plain"); // ld loads code at its offset
    module = plan_module(
        run.plan, &(struct mapped_file){ SAMPLE, SAMPLE, true, code, code - loaded->l_addr });
    REQUIRE(module);
}

const struct sample_run *sample_run(void)
{
    static const char *const names[] = { "run_plain", "run_containers", "run_optimised" };
    if (run.plan)
        return &run;
    void *library = dlopen(SAMPLE, RTLD_NOW);
    own_memory = open("/proc/self/mem", O_RDONLY | O_CLOEXEC);
    REQUIRE(library && own_memory >= 0);
    plan_sample(library);
    sigaction(SIGTRAP, &(struct sigaction){ .sa_sigaction = on_step, .sa_flags = SA_SIGINFO },
              NULL);
    for (size_t i = 0; i < sizeof(names) / sizeof(*names); i++) {
        int (*function)(int) = (int (*)(int))dlsym(library, names[i]);
        run.optimised = module_function_at(module, (uintptr_t)function);
        is_stepping = true;
        raise(SIGTRAP);
        function(2);
        is_stepping = false;
    }
    REQUIRE(run.records.size && run.optimised && run.optimised->state == FUNCTION_RECORDED);
    return &run;
}

size_t sample_records_end(size_t start, int count)
{
    while (count-- && start < run.records.size)
        start += ((const struct record_header *)(run.records.bytes + start))->size;
    return start;
}

void sample_replay(const uint8_t *records, size_t size, const struct sample_options *options,
                   struct catalog *catalog, struct sink *sink)
{
    struct live_feed live;
    live_feed_open(&live, &(struct log_sites){ run.plan, .with_asm = options->with_asm },
                   (struct feed_options){ .log = { .store = options->store, .fuel = options->fuel },
                                          .last = options->last },
                   catalog, sink);
    feed_note_mappings(live.feed, &all);
    struct recorder *recorder = recorder_create(&(struct recorder_options){ 0 }, live.feed);
    struct region_answer block;
    struct record_parts parts;
    for (size_t at = 0; record_parse(run.plan, records + at, size - at, &parts);
         at += parts.header.size) {
        const struct record_header *header = &parts.header;
        if (parts.output.size)
            recorder_io(recorder, 1,
                        &(struct io_event){ IO_WRITE, false, "stdout", parts.output.bytes,
                                            parts.output.size, 0 });
        if (header->is_hook) {
            recorder_hook(recorder, 1,
                          &(struct hook_record){ run.plan->hooks.items[header->site],
                                                 header->address, parts.rest, parts.rest_size,
                                                 !header->is_lean, header->ticket });
        } else if (header->site != HEAP_SITE) {
            struct snapshot snapshot = snapshot_of_record(run.plan, &parts);
            recorder_snapshot(recorder, 1, &snapshot);
        } else if (region_answer_read(parts.rest, parts.rest_size, &block) &&
                   header->address < HEAP_LOST &&
                   (block.kind == REGION_HEAP || block.kind == REGION_FREED)) {
            recorder_block(recorder, 1, (enum heap_change)header->address, &block);
        }
    }
    recorder_finish(recorder);
    REQUIRE(!feed_finish(live.feed));
    recorder_destroy(recorder);
    live_feed_close(&live);
}
