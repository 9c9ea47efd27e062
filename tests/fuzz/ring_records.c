// The input is what a ring holds, after the program has scribbled on it. Records are a multiple of
// 8 bytes long, so the number of bytes beyond that picks the options.
#include "tests/fuzz/fuzz.h"
#include "tests/fuzz/sample_run.h"
#include "writer/codetracer/sink.h"

static bool no_source(void *context, const char *path, struct buffer *out)
{
    (void)context, (void)path, (void)out;
    return true;
}

int LLVMFuzzerInitialize(void)
{
    sample_run();
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct sample_options options = { .last = size & 1 ? 2 : 0,
                                      .with_asm = size & 2,
                                      .fuel = size & 4 ? 3 : 0 };
    struct catalog catalog = { 0 };
    struct sink *writer =
        codetracer_create(&(struct codetracer_options){ .read_source = no_source });
    sample_replay(data, size, &options, &catalog, writer);
    error_free(sink_finish(writer));
    sink_destroy(writer);
    catalog_free(&catalog);
    return 0;
}
