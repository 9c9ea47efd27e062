#include "tests/unit/dwarf/sample.h"

#include "base/file.h"
#include "base/guard.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

const char *const sample_compilers[] = {
    "gcc -gdwarf-4", "gcc -gdwarf-5", "clang -gdwarf-4", "clang -gdwarf-5", NULL,
};

static void write_source(const char *folder, const char *name, const char *text)
{
    if (!text)
        return;
    AUTO_FREE char *path = alloc_format("%s/%s", folder, name);
    FILE *file = fopen(path, "w");
    ck_assert_ptr_nonnull(file);
    ck_assert_int_ge(fputs(text, file), 0);
    ck_assert_int_eq(fclose(file), 0);
}

struct error *sample_try(const char *command, struct sample_text text, struct sample *ret)
{
    char pattern[] = "/tmp/ctrace-dwarf-XXXXXX";
    ck_assert_ptr_nonnull(mkdtemp(pattern));
    *ret = (struct sample){ .folder = realpath(pattern, NULL) };
    AUTO_FREE char *include = alloc_format("%s/include", ret->folder);
    ck_assert_int_eq(mkdir(include, 0700), 0);
    write_source(ret->folder, "main.c", text.main);
    write_source(ret->folder, "other.c", text.other);
    write_source(include, "header.h", text.header);

    AUTO_FREE char *script = alloc_format("cd '%s' && %s", ret->folder, command);
    AUTO_FREE char *path = alloc_format("%s/out", ret->folder);
    int status = system(script); // NOLINT(cert-env33-c): the commands are the tests' own
    struct error *error = elf_file_open(path, "sample", &ret->file);
    ck_assert(file_remove_tree(ret->folder));
    ck_assert_msg(status == 0, "failed: %s", command);
    if (error)
        return error;
    ret->frames = call_frames_open(ret->file);
    return debug_info_open(ret->file, &(struct debug_search){ 0 }, &ret->info);
}

struct sample sample_build(const char *compiler, const char *flags, struct sample_text text)
{
    AUTO_FREE char *command = alloc_format("%s -w -Iinclude %s main.c %s -o out", compiler, flags,
                                           text.other ? "other.c" : "");
    struct sample sample;
    assert_ok(sample_try(command, text, &sample));
    return sample;
}

void sample_close(struct sample *sample)
{
    call_frames_close(sample->frames);
    debug_info_close(sample->info);
    elf_file_close(sample->file);
    free(sample->folder);
}

const struct debug_function *sample_find(const struct sample *sample, const char *name)
{
    size_t count;
    const struct debug_function *functions = debug_info_functions(sample->info, &count);
    for (size_t i = 0; i < count; i++)
        if (strcmp(functions[i].name, name) == 0)
            return &functions[i];
    return NULL;
}

const struct function_body *sample_body(const struct sample *sample, const char *name)
{
    const struct debug_function *function = sample_find(sample, name);
    ck_assert_msg(function, "no function %s", name);
    const struct function_body *body;
    assert_ok(debug_info_body(sample->info, function, &body));
    return body;
}

static const struct debug_variable *search_scope(const struct debug_scope *scope, const char *name)
{
    for (size_t i = 0; i < scope->variable_count; i++)
        if (strcmp(scope->variables[i].name, name) == 0)
            return &scope->variables[i];
    const struct debug_variable *found = NULL;
    for (size_t i = 0; i < scope->child_count && !found; i++)
        found = search_scope(&scope->children[i], name);
    return found;
}

const struct debug_variable *variable_in(const struct function_body *body, const char *name)
{
    const struct debug_variable *variable = search_scope(&body->scope, name);
    ck_assert_msg(variable, "no variable %s", name);
    return variable;
}

const struct debug_member *member_in(const struct debug_type *type, const char *name)
{
    for (size_t i = 0; i < type->member_count; i++)
        if (type->members[i].name && strcmp(type->members[i].name, name) == 0)
            return &type->members[i];
    ck_abort_msg("no member %s in %s", name, type->name);
    return NULL;
}

static uint64_t pushed_by(struct operation operation)
{
    if (operation.kind == OPERATION_REGISTER)
        return TEST_REGISTERS * operation.operand;
    if (operation.kind == OPERATION_FRAME_BASE)
        return TEST_FRAME_BASE;
    return operation.kind == OPERATION_CFA ? TEST_CFA : operation.operand;
}

static uint64_t combined(enum operation_kind kind, uint64_t a, uint64_t b)
{
    switch (kind) {
    case OPERATION_ADD:
        return a + b;
    case OPERATION_SUBTRACT:
        return a - b;
    case OPERATION_MULTIPLY:
        return a * b;
    case OPERATION_XOR:
        return a ^ b;
    default:
        ck_abort_msg("the tests do not evaluate operation %d", kind);
        return 0;
    }
}

uint64_t evaluate(struct expression expression)
{
    uint64_t stack[16] = { 0 }, *top = stack;
    ck_assert(expression.count > 0 && expression.count < COUNT_OF(stack));
    for (size_t i = 0; i < expression.count; i++) {
        struct operation operation = expression.operations[i];
        if (operation.kind < OPERATION_PICK) {
            *++top = pushed_by(operation);
        } else if (operation.kind == OPERATION_PICK) {
            top[1] = *(top - operation.operand);
            top++;
        } else if (operation.kind == OPERATION_LOAD) {
            *top *= 2;
        } else {
            ck_assert(top > stack + 1);
            top--;
            *top = combined(operation.kind, top[0], top[1]);
        }
    }
    return *top;
}
