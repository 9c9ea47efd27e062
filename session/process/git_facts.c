#include "session/process/git_facts.h"

#include "base/alloc.h"
#include "base/file.h"
#include "base/guard.h"

#include <ctype.h>
#include <strings.h>

enum { MOST_SYMBOLIC_REFS = 5, SHA1_DIGITS = 40, SHA256_DIGITS = 64 };

// A linked worktree has a HEAD of its own, and shares the branches and the configuration.
struct repository {
    const char *own, *common;
    struct arena *arena;
};

// What follows `prefix`, or NULL.
static const char *behind(const char *text, const char *prefix)
{
    return text && strncmp(text, prefix, strlen(prefix)) == 0 ? text + strlen(prefix) : NULL;
}

// NULL if the file cannot be read.
static char *read_text(const char *folder, const char *name, struct buffer *text)
{
    AUTO_FREE char *path = alloc_format("%s/%s", folder, name);
    struct error *error = file_read(path, text);
    if (!error)
        return buffer_string(text);
    error_free(error);
    return NULL;
}

static const char *first_line(const char *folder, const char *name, struct arena *arena)
{
    AUTO_BUFFER struct buffer contents = { 0 };
    char *text = read_text(folder, name, &contents);
    if (!text)
        return NULL;
    text[strcspn(text, "\r\n")] = '\0';
    return arena_string(arena, text);
}

// Leaves `..` to the system, because the folder may be reached through a link.
static const char *joined(const char *folder, const char *path, struct arena *arena)
{
    AUTO_FREE char *whole = *path == '/' ? alloc_string(path) : alloc_format("%s/%s", folder, path);
    return arena_string(arena, whole);
}

// Returns the text of HEAD, or NULL if `folder` is not the top of a checkout.
static const char *open_repository(const char *folder, struct repository *repository)
{
    struct arena *arena = repository->arena;
    const char *elsewhere = behind(first_line(folder, ".git", arena), "gitdir: ");
    repository->own = joined(folder, elsewhere ? elsewhere : ".git", arena);
    const char *head = first_line(repository->own, "HEAD", arena);
    const char *common = head ? first_line(repository->own, "commondir", arena) : NULL;
    repository->common = common ? joined(repository->own, common, arena) : repository->own;
    return head;
}

static const char *packed_ref(const struct repository *repository, const char *name)
{
    AUTO_BUFFER struct buffer contents = { 0 };
    char *rest = read_text(repository->common, "packed-refs", &contents);
    for (char *line; (line = strsep(&rest, "\r\n"));) {
        const char *hash = strsep(&line, " ");
        if (line && strcmp(line, name) == 0)
            return arena_string(repository->arena, hash);
    }
    return NULL;
}

static bool is_hash(const char *text)
{
    size_t digits = strspn(text, "0123456789abcdef");
    return !text[digits] && (digits == SHA1_DIGITS || digits == SHA256_DIGITS);
}

static const char *commit_of(const struct repository *repository, const char *text)
{
    for (int hops = 0; text && hops < MOST_SYMBOLIC_REFS; hops++) {
        const char *name = behind(text, "ref: ");
        if (!name)
            return is_hash(text) ? text : NULL;
        if (!behind(name, "refs/") || strstr(name, ".."))
            return NULL;
        text = first_line(repository->common, name, repository->arena);
        if (!text)
            text = packed_ref(repository, name);
    }
    return NULL;
}

// Takes out quotes, backslashes, a comment and the blanks at both ends, in place.
static const char *plain_value(char *text)
{
    char *out = text, *end = text;
    bool is_quoted = false;
    for (const char *at = text + strspn(text, " \t"); *at; at++) {
        if (!is_quoted && (*at == '#' || *at == ';'))
            break;
        if (*at == '"') {
            is_quoted = !is_quoted;
            continue;
        }
        at += *at == '\\' && at[1];
        *out++ = *at;
        if (is_quoted || !isspace((unsigned char)*at))
            end = out;
    }
    *end = '\0';
    return text;
}

// Whether `line` begins [section "name"]. A NULL name stands for any.
static bool opens_section(const char *line, const char *section, const char *name)
{
    if (strncasecmp(line + 1, section, strlen(section)) != 0)
        return false;
    line += 1 + strlen(section);
    const char *quoted = behind(line + strspn(line, " \t"), "\"");
    return quoted && (!name || behind(behind(quoted, name), "\""));
}

static const char *configured(const char *config, const char *section, const char *name,
                              const char *key, struct arena *arena)
{
    AUTO_FREE char *copy = alloc_string(config);
    bool is_inside = false;
    for (char *rest = copy, *line; (line = strsep(&rest, "\r\n"));) {
        line += strspn(line, " \t");
        if (*line == '[')
            is_inside = opens_section(line, section, name);
        if (!is_inside || strncasecmp(line, key, strlen(key)) != 0)
            continue;
        line += strlen(key);
        line += strspn(line, " \t");
        if (*line == '=')
            return arena_string(arena, plain_value(line + 1));
    }
    return NULL;
}

// Errs on the side of taking out too much: traces and their exports get passed around.
static const char *without_credentials(const char *url, struct arena *arena)
{
    char *text = arena_string(arena, url);
    if (*text == '/' || *text == '.' || behind(text, "file://"))
        return text;
    if (strpbrk(text, " \t")) // a command, as in ext::ssh ...
        return NULL;
    char *scheme_end = strstr(text, "://");
    char *host = scheme_end ? scheme_end + strlen("://") : text;
    char *path = host + strcspn(host, "/");
    path[strcspn(path, "?#")] = '\0';
    for (char *at = host + strlen(host); at-- > host;) {
        if (*at == '@' && (at == host || at[-1] != '/')) {
            memmove(host, at + 1, strlen(at));
            break;
        }
    }
    host[strcspn(host, "?#")] = '\0';
    return text;
}

// Prefers the branch's own remote, then origin, then the first one.
static const char *remote_url(const struct repository *repository, const char *branch)
{
    struct arena *arena = repository->arena;
    AUTO_BUFFER struct buffer contents = { 0 };
    const char *config = read_text(repository->common, "config", &contents);
    if (!config)
        return NULL;
    const char *remote = branch ? configured(config, "branch", branch, "remote", arena) : NULL;
    const char *const remotes[] = { remote ? remote : "origin", "origin", NULL };
    for (size_t i = 0; i < COUNT_OF(remotes); i++) {
        const char *url = configured(config, "remote", remotes[i], "url", arena);
        if (url)
            return without_credentials(url, arena);
    }
    return NULL;
}

static struct git_facts facts_of(const struct repository *repository, const char *root,
                                 const char *head)
{
    const char *branch = behind(head, "ref: refs/heads/");
    if (branch && strcmp(branch, ".invalid") == 0) // the real one is in a reftable
        branch = NULL;
    return (struct git_facts){ .root = arena_string(repository->arena, *root ? root : "/"),
                               .repository = remote_url(repository, branch),
                               .branch = branch,
                               .commit = commit_of(repository, head) };
}

struct git_facts git_facts_read(const char *source, struct arena *arena)
{
    // A source that is not here was built elsewhere, and a checkout around its path is another's.
    if (!source || access(source, F_OK) < 0)
        return (struct git_facts){ 0 };
    AUTO_FREE char *folder = alloc_string(source);
    for (char *slash; (slash = strrchr(folder, '/'));) {
        *slash = '\0';
        struct repository repository = { .arena = arena };
        const char *head = open_repository(folder, &repository);
        if (head)
            return facts_of(&repository, folder, head);
    }
    return (struct git_facts){ 0 };
}
