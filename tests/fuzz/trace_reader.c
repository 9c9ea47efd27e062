// The input is a stored trace: trace.json and, each behind a byte 0xff, its metadata and its paths.
// Its size picks what is done with the events.
#include "base/alloc.h"
#include "base/file.h"
#include "base/guard.h"
#include "reader/check/check.h"
#include "reader/folder/folder.h"
#include "reader/reader.h"
#include "tests/fuzz/asking.h"
#include "tests/fuzz/fuzz.h"
#include "writer/codetracer/sink.h"
#include "writer/text/text_sinks.h"

#include <fcntl.h>
#include <unistd.h>

enum use { USE_LISTING, USE_CALLS, USE_OBJECTS, USE_HISTORY, USE_WRITER, USE_CHECK, USES };
enum { SEPARATOR = 0xff };

static const char *const names[] = { EVENTS_FILE, METADATA_FILE, PATHS_FILE };
static char *folder;
static int files[COUNT_OF(names)];
static FILE *nowhere;

static void remove_folder(void)
{
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        AUTO_FREE char *path = alloc_format("%s/%s", folder, names[i]);
        unlink(path);
    }
    rmdir(folder);
}

int LLVMFuzzerInitialize(void)
{
    folder = alloc_format("%s/ctrace-fuzz-XXXXXX", file_temporary_folder());
    nowhere = fopen("/dev/null", "we");
    REQUIRE(mkdtemp(folder) && nowhere && atexit(remove_folder) == 0);
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        AUTO_FREE char *path = alloc_format("%s/%s", folder, names[i]);
        files[i] = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
    }
    return 0;
}

static void store(const uint8_t *data, size_t left)
{
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const uint8_t *end = left ? memchr(data, SEPARATOR, left) : NULL;
        size_t size = end ? (size_t)(end - data) : left;
        REQUIRE(pwrite(files[i], data, size, 0) == (ssize_t)size);
        REQUIRE(ftruncate(files[i], (off_t)size) == 0);
        data += size + (end != NULL);
        left -= size + (end != NULL);
    }
}

static void check_warning(void *context, const char *message)
{
    (void)context;
    REQUIRE(*message);
}

static void check_finding_text(void *context, enum check_finding kind, const char *message)
{
    (void)kind;
    check_warning(context, message);
}

static bool copy_source(void *reader, const char *path, struct buffer *out)
{
    return reader_source_bytes(reader, path, out);
}

static struct sink *sink_for(enum use use, struct trace_reader *reader)
{
    static const struct value_path path = { .root = "a" };
    struct text_options text = { nowhere, reader_sources(reader), DETAIL_CHANGES, .folds = true };
    switch (use) {
    case USE_LISTING:
        return listing_create(&text);
    case USE_CALLS:
        return call_tree_create(&text);
    case USE_OBJECTS:
        return step_objects_create(nowhere, false, false);
    case USE_HISTORY:
        return asking_create(&path, reader_facts(reader), NULL);
    default:
        return codetracer_create(&(struct codetracer_options){ .warn = check_warning,
                                                               .is_copy = true,
                                                               .read_source = copy_source,
                                                               .source_context = reader });
    }
}

static void read_into(enum use use)
{
    struct catalog catalog = { 0 };
    struct reader_options options = { .catalog = &catalog,
                                      .in_true_order = use == USE_LISTING || use == USE_HISTORY,
                                      .warn = check_warning };
    struct trace_reader *reader;
    struct error *error = reader_open(folder, &options, &reader);
    if (!error) {
        struct sink *sink = sink_for(use, reader);
        error = reader_emit_all(reader, sink);
        error = error_first(error, sink_finish(sink));
        sink_destroy(sink);
        reader_close(reader);
    }
    error_free(error);
    catalog_free(&catalog);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    store(data, size);
    struct check_totals totals = { 0 };
    if (size % USES == USE_CHECK)
        error_free(
            check_trace(folder, &(struct check_options){ .report = check_finding_text }, &totals));
    else
        read_into(size % USES);
    return 0;
}
