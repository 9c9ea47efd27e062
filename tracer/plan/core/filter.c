#include "tracer/plan/core/filter.h"

#include "base/alloc.h"
#include "base/code_name.h"
#include "base/path.h"

#include <fnmatch.h>
#include <string.h>

// A toolchain may be installed anywhere, and brings these along.
static bool is_runtime_library(const char *path)
{
    static const char *const globs[] = {
        "libstdc++.so*",   "libgcc_s.so*",  "libc++.so*",    "libc++abi.so*",   "libunwind.so*",
        "libatomic.so*",   "libgomp.so*",   "libomp.so*",    "libgfortran.so*", "libquadmath.so*",
        "lib[alt]san.so*", "libubsan.so*",  "libclang_rt.*", "libgnat-*.so*",   "libgnarl-*.so*",
        "libstd-*.so",     "lib[cm].so.6",  "libmvec.so.1",  "libpthread.so.0", "libdl.so.2",
        "librt.so.1",      "ld-linux*.so*", "ld-musl*.so*",
    };
    for (size_t i = 0; i < COUNT_OF(globs); i++)
        if (fnmatch(globs[i], path_file_name(path), 0) == 0)
            return true;
    return false;
}

static bool is_system_library(const char *path)
{
    return path_is_under(path, "/lib") || path_is_under(path, "/usr/lib") ||
           path_is_under(path, "/lib64") || path_is_under(path, "/usr/lib64");
}

// Cargo names the folder of a registry or repository NAME-HASH.
static bool has_hashed_folder(const char *path, const char *parent)
{
    enum { HASH_DIGITS = 16 };
    const char *folder = strstr(path, parent);
    const char *end = folder ? strchr(folder + strlen(parent), '/') : NULL;
    if (!end || end - (folder + strlen(parent)) <= HASH_DIGITS)
        return false;
    const char *hash = end - HASH_DIGITS;
    return hash[-1] == '-' && strspn(hash, "0123456789abcdef") == HASH_DIGITS;
}

// The standard library of a distribution's rustc.
static bool is_packaged_rust(const char *path)
{
    const char *compiler = strstr(path, "/rustc-");
    return compiler && (strstr(compiler, "/library/") || strstr(compiler, "/vendor/"));
}

bool filter_is_system_source(const char *path)
{
    static const char *const roots[] = {
        "/usr/include", "/usr/lib",   "/usr/lib64",
        "/rustc",       "/rust/deps", "/usr/share/cargo/registry"
    };
    // A toolchain may be installed anywhere, and CARGO_HOME have any name. Its libraries may be
    // linked statically, with the paths of the tree in which they were built.
    static const char *const parts[] = {
        "/include/c++/",     "/lib/gcc/",    "/lib/clang/",           "/lib/rustlib/src/",
        "/.cargo/registry/", "/.cargo/git/", "/sysroot/usr/include/", "/build/gcc/include/",
        "/libstdc++-v3/",    "/libgcc/",     "/libsanitizer/",        "/libgfortran/",
        "/libgomp/",         "/libcxx/src/", "/libcxx/include/",      "/libcxxabi/src/",
        "/compiler-rt/lib/",
    };
    for (size_t i = 0; i < COUNT_OF(roots); i++)
        if (path_is_under(path, roots[i]))
            return true;
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        if (strstr(path, parts[i]))
            return true;
    return has_hashed_folder(path, "/registry/src/") ||
           has_hashed_folder(path, "/git/checkouts/") || is_packaged_rust(path);
}

bool pattern_matches_name(struct pattern *pattern, const char *name)
{
    bool matches = code_name_matches(pattern->glob, name);
    pattern->has_matched |= matches;
    return matches;
}

bool pattern_matches_path(struct pattern *pattern, const char *path)
{
    bool matches = path_matches(pattern->glob, path);
    pattern->has_matched |= matches;
    return matches;
}

static bool any_matches(pattern_list *patterns, const struct code_identity *code)
{
    bool matches = false;
    vector_each(pattern, patterns) {
        matches |= code->function && pattern_matches_name(pattern, code->function);
        matches |= code->source && pattern_matches_path(pattern, code->source);
        // A program is often named like one of its functions, and `--skip sort` means that one.
        matches |= code->module && !code->in_program && pattern_matches_path(pattern, code->module);
    }
    return matches;
}

bool filter_considers_module(const struct filter *filter, const char *module, bool is_program)
{
    return filter->only.count ||
           (!is_runtime_library(module) && (is_program || !is_system_library(module)));
}

bool filter_is_entry(struct filter *filter, const char *function)
{
    return any_matches(&filter->entries, &(struct code_identity){ .function = function });
}

bool filter_takes_function(struct filter *filter, const struct code_identity *code)
{
    bool chosen = any_matches(&filter->only, code), skipped = any_matches(&filter->skip, code);
    if (filter_is_entry(filter, code->function))
        return true;
    if (skipped || filter->only.count)
        return chosen && !skipped;
    return !filter_is_system_source(code->source);
}

bool filter_takes_source(struct filter *filter, const char *source)
{
    struct code_identity code = { .source = source };
    return !any_matches(&filter->skip, &code) &&
           (!filter_is_system_source(source) || any_matches(&filter->only, &code));
}
