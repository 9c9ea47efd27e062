#include "session/settings.h"

#include "base/alloc.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

static struct error *check_places(const struct settings *settings)
{
    vector_each(rule, &settings->source_map)
        if (**rule == '=' || !strchr(*rule, '='))
            return error_new("--source-map takes FROM=TO, as in /build/src=$HOME/src, not '%s'",
                             *rule);
    vector_each(folder, &settings->debug_folders) {
        struct stat status;
        int errnum = stat(*folder, &status) != 0 ? errno : S_ISDIR(status.st_mode) ? 0 : ENOTDIR;
        if (errnum)
            return error_os(errnum, "cannot use --debug-dir %s", *folder);
    }
    return NULL;
}

struct error *settings_check(const struct settings *settings)
{
    if (settings->nth.from && !settings->entries.count)
        return error_new("--nth counts the calls of a function; name one with --entry");
    if (settings->verbosity && !settings->prints)
        return error_new("-v sets the detail of --print, which was not given");
    if (settings->watched.count && settings->calls)
        return error_new("--watch records a variable at each line, but --calls records no lines");
    return check_places(settings);
}

// A user who narrows a recording, or attaches to a running process, may want to keep secrets out of
// the log.
static bool implies_near(const struct settings *settings)
{
    return settings->is_attach || settings->entries.count || settings->only.count ||
           settings->skip.count || settings->calls || !settings->depth || !settings->text ||
           settings->globals == GLOBALS_NONE || !settings->io;
}

void settings_fill_in_defaults(struct settings *settings)
{
    enum { FAST_FUEL = 100000000, SLOW_FUEL = 1000000 };
    if (settings->fuel == FUEL_NOT_GIVEN)
        settings->fuel =
            settings->is_attach || settings->engine != ENGINE_PROBE ? SLOW_FUEL : FAST_FUEL;
    const char *check_every = getenv("CTRACE_CHECK_EVERY");
    settings->check_every = check_every ? strtoull(check_every, NULL, 10) : 0;
    if (settings->memory == MEMORY_NOT_GIVEN)
        settings->memory = implies_near(settings) ? MEMORY_NEAR : MEMORY_ALL;
}

void settings_free(struct settings *settings)
{
    vector_free(&settings->entries);
    vector_free(&settings->only);
    vector_free(&settings->skip);
    vector_free(&settings->watched);
    vector_free(&settings->source_map);
    vector_free(&settings->debug_folders);
}

struct log_head settings_log_head(const struct settings *settings)
{
    return (struct log_head){ { (uint32_t)settings->depth, (uint32_t)settings->elements,
                                (uint32_t)settings->text },
                              .is_near = settings->memory == MEMORY_NEAR };
}

size_t settings_describe(const struct settings *settings, struct recorded_option *out)
{
    static const char *const engines[] = { "probe", "breakpoint", "step" };
    static const char *const floats[] = { "number", "string", "raw" };
    static const char *const globals[] = { "used", "none" };
    static const char *const heaps[] = { "watch", "ignore" };
    const struct recorded_option options[] = {
        { "engine", OPTION_TEXT, .text = engines[settings->engine] },
        { "depth", OPTION_NUMBER, .number = settings->depth },
        { "elements", OPTION_NUMBER, .number = settings->elements },
        { "text", OPTION_NUMBER, .number = settings->text },
        { "globals", OPTION_TEXT, .text = globals[settings->globals] },
        { "watch", OPTION_TEXTS, settings->watched.count, .texts = settings->watched.items },
        { "heap", OPTION_TEXT, .text = heaps[settings->heap] },
        { "io", OPTION_NUMBER, .number = settings->io },
        { "fuel", OPTION_NUMBER, .number = settings->fuel },
        { "budget", OPTION_NUMBER, .number = settings->budget },
        { "memory", OPTION_TEXT, .text = settings->memory == MEMORY_NEAR ? "near" : "all" },
        { "keep", OPTION_TEXT, .text = settings->keep == KEEP_FAILED ? "failed" : "all" },
        { "max-size", OPTION_NUMBER, .number = settings->max_size },
        { "last", OPTION_NUMBER, .number = settings->last },
        { "entry", OPTION_TEXTS, settings->entries.count, .texts = settings->entries.items },
        { "nth-from", OPTION_NUMBER, .number = settings->nth.from },
        { "nth-to", OPTION_NUMBER,
          .number = settings->nth.to == UINT64_MAX ? 0 : settings->nth.to },
        { "only", OPTION_TEXTS, settings->only.count, .texts = settings->only.items },
        { "skip", OPTION_TEXTS, settings->skip.count, .texts = settings->skip.items },
        { "calls", OPTION_FLAG, .number = settings->calls },
        { "attach", OPTION_FLAG, .number = settings->is_attach },
        { "asm", OPTION_FLAG, .number = settings->with_asm },
        { "aslr", OPTION_FLAG, .number = settings->aslr },
        { "float", OPTION_TEXT, .text = floats[settings->float_style] },
    };
    _Static_assert(COUNT_OF(options) <= MOST_RECORDED_OPTIONS, "they must fit");
    memcpy(out, options, sizeof(options));
    return COUNT_OF(options);
}
