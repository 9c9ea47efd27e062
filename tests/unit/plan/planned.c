#include "tests/unit/plan/planned.h"

#include "base/guard.h"
#include "tracer/plan/module.h"
#include "tracer/plan/passes.h"
#include "tracer/plan/plan.h"

#include <dlfcn.h>
#include <link.h>
#include <sys/mman.h>

const char *const planned_compilers[] = { "gcc", "clang", NULL };
const struct plan_options usual_options = { .limits = {
                                                .depth = 2, .elements = 100, .text = 200 } };

static struct mapped_file code_mapping(const struct sample *sample, void *library, const char *path)
{
    struct link_map *loaded;
    ck_assert_int_eq(dlinfo(library, RTLD_DI_LINKMAP, &loaded), 0);
    size_t count;
    const struct elf_segment *segment = elf_file_segments(sample->file, &count);
    while (!segment->executable)
        segment++;
    return (struct mapped_file){ "/sample", path, true, loaded->l_addr + segment->address,
                                 segment->offset };
}

struct planned planned_open(const char *compiler, const char *source, struct plan_options options)
{
    static _Alignas(8) uint8_t tables[1 << 20];
    static struct filter no_filter;
    AUTO_CLOSE int copy = memfd_create("sample", 0); // outlasts the sample's folder
    AUTO_FREE char *path = alloc_format("/proc/self/fd/%d", copy);
    AUTO_FREE char *command =
        alloc_format("%s -w -g -shared -fPIC main.c -o out && cat out >%s", compiler, path);
    struct sample sample;
    assert_ok(sample_try(command, (struct sample_text){ .main = source }, &sample));
    options.filter = &no_filter;
    struct planned planned = { .plan = plan_create(&options, tables, sizeof(tables)),
                               .library = dlopen(path, RTLD_NOW) };
    ck_assert_msg(planned.library, "%s", dlerror());
    struct mapped_file mapping = code_mapping(&sample, planned.library, path);
    planned.module = plan_module(planned.plan, &mapping);
    ck_assert_ptr_nonnull(planned.module);
    sample_close(&sample);
    return planned;
}

void planned_close(struct planned *planned)
{
    plan_destroy(planned->plan);
    dlclose(planned->library);
}

struct function_plan *planned_function(const struct planned *planned, const char *name)
{
    uint64_t address = (uintptr_t)dlsym(planned->library, name);
    struct function_plan *function = module_function_at(planned->module, address);
    ck_assert_msg(function && plan_function(planned->plan, function), "%s is not recorded", name);
    return function;
}
