#include "query/diff/scope.h"

#include "base/code_name.h"
#include "base/path.h"

enum { IS_JUDGED = 1, IS_ENTRY = 2, IS_SKIPPED = 4 };

bool scope_pattern_skips(const char *pattern, const struct function *function)
{
    return code_name_matches(pattern, function->name) ||
           path_matches(pattern, function->file->path);
}

static uint8_t verdict_of(struct diff_scope *scope, const struct function *function)
{
    uint8_t *verdict = vector_at(&scope->verdicts, function->index);
    if (*verdict)
        return *verdict;
    for (size_t i = 0; i < scope->entries.count; i++)
        if (code_name_matches(scope->entries.items[i], function->name))
            return *verdict = IS_JUDGED | IS_ENTRY;
    for (size_t i = 0; i < scope->skipped.count; i++)
        if (scope_pattern_skips(scope->skipped.items[i], function))
            return *verdict = IS_JUDGED | IS_SKIPPED;
    return *verdict = IS_JUDGED;
}

bool scope_is_entry(struct diff_scope *scope, const struct function *function)
{
    return verdict_of(scope, function) & IS_ENTRY;
}

bool scope_skips(struct diff_scope *scope, const struct function *function)
{
    return verdict_of(scope, function) & IS_SKIPPED;
}

void scope_free(struct diff_scope *scope)
{
    vector_free(&scope->verdicts);
}
