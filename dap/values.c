#include "dap/values.h"

#include "base/alloc.h"
#include "base/base64.h"
#include "base/guard.h"
#include "base/place.h"
#include "dap/children.h"
#include "dap/fields.h"
#include "dap/frames.h"
#include "model/value_text.h"
#include "query/why/chain_text.h"

#include <inttypes.h>

enum { MOST_CHILDREN = 10000, MOST_LINKS = 50, MOST_READ = 1 << 20 };

// Both a variable and the result of `evaluate` have these members.
static void add_value(struct editor_session *session, const struct reference *frame,
                      struct child *child, const cJSON *arguments, const char *key, cJSON *out)
{
    struct evaluator *evaluator = &session->position.evaluator;
    AUTO_BUFFER struct buffer text = { 0 };
    const struct value *value =
        child->value ? child->value : operand_value(evaluator, &child->operand);
    value_text_styled(
        &text, value,
        &(struct value_style){ .in_hex = field_is_set(field(arguments, "format"), "hex") });
    if (evaluator->reader.doubted.end && !strstr(buffer_string(&text), "<last seen"))
        buffer_add_string(&text, " (last seen earlier)");
    field_add_text(out, key, buffer_string(&text));
    if (value->type)
        field_add_text(out, "type", value->type->name);
    struct reference inner = { REFERS_TO_OBJECT, frame->thread, .caller = frame->caller };
    uint64_t address = value_has_address(value)                ? value->address
                       : child->operand.kind == OPERAND_OBJECT ? child->operand.object.address
                                                               : 0;
    bool has_children = children_open(evaluator, child, &inner, &text);
    field_add_number(out, "variablesReference",
                     has_children ? handles_add(&session->handles, inner) : 0);
    if (has_children && inner.length)
        field_add_number(out, "indexedVariables", MIN(inner.length, INT32_MAX));
    AUTO_FREE char *place = alloc_format("0x%" PRIx64, address);
    if (address)
        field_add_text(out, "memoryReference", place);
}

static struct error *enter_reference(struct editor_session *session, const cJSON *arguments,
                                     struct reference *ret)
{
    struct error *error =
        handles_find(&session->handles, field_number(arguments, "variablesReference", 0), ret);
    if (!error && (ret->kind == REFERS_TO_FRAME ||
                   !evaluator_enter(&session->position.evaluator, ret->thread, ret->caller)))
        return error_new("that reference has no variables");
    return error;
}

struct error *values_variables(struct editor_session *session, const cJSON *arguments, cJSON *body)
{
    struct reference parent;
    struct error *error = enter_reference(session, arguments, &parent);
    cJSON *variables = cJSON_AddArrayToObject(body, "variables");
    if (error ||
        strcmp(field_text(arguments, "filter", ""), parent.length ? "named" : "indexed") == 0)
        return error;
    uint64_t first = (uint64_t)MAX(0, field_number(arguments, "start", 0)),
             count = (uint64_t)field_number(arguments, "count", 0),
             end = MIN(children_count(&session->position, &parent),
                       first + (count ? MIN(count, MOST_CHILDREN) : MOST_CHILDREN));
    for (uint64_t i = first; i < end; i++) {
        struct child child;
        if (!children_take(&session->position, &parent, i, &child))
            continue;
        cJSON *variable = field_append(variables);
        field_add_text(variable, "name", child.name);
        if (child.expression)
            field_add_text(variable, "evaluateName", child.expression);
        add_value(session, &parent, &child, arguments, "value", variable);
    }
    return NULL;
}

// The expression lies in the arena.
static struct error *evaluate_text(struct editor_session *session, const char *text,
                                   struct arena *arena, struct expr **expression,
                                   struct operand *ret)
{
    struct evaluator *evaluator = &session->position.evaluator;
    struct error *error =
        expression_parse(text, evaluator_type_names(evaluator), arena, expression);
    if (error)
        return error;
    evaluate(evaluator, *expression, ret);
    return ret->kind > OPERAND_MISSING ? operand_error(evaluator, ret) : NULL;
}

static struct error *explain(struct editor_session *session, struct expr *expression,
                             const struct operand *operand, cJSON *body)
{
    enum { TEXT_LIMIT = 60, SHOWN_ELEMENTS = 8 };
    struct evaluator *evaluator = &session->position.evaluator;
    struct chain_options options = { reader_sources(session->reader),
                                     { TEXT_LIMIT, .most_elements = SHOWN_ELEMENTS },
                                     .most_links = MOST_LINKS };
    struct chain chain = { 0 };
    AUTO_BUFFER struct buffer text = { 0 };
    struct error *error = chain_refuse(evaluator, expression, operand);
    if (error || (error = chain_follow(evaluator, expression, operand, &options, &chain))) {
        chain_free(&chain);
        return error;
    }
    vector_each(link, &chain.links) {
        buffer_format(&text, "%sstep %" PRIu64, text.size ? "\n" : "", link->place.step);
        if (link->kind != LINK_NO_LINE)
            buffer_format(&text, ", %s:%u", place_path(link->place.file->path), link->place.line);
        buffer_add_string(&text, ": ");
        link_add_text(&text, link);
    }
    field_add_text(body, "result", buffer_string(&text));
    field_add_number(body, "variablesReference", 0);
    chain_free(&chain);
    return NULL;
}

struct error *values_evaluate(struct editor_session *session, const cJSON *arguments, cJSON *body)
{
    const char *text = field_text(arguments, "expression", "");
    bool asks_why = strncmp(text, "why ", strlen("why ")) == 0;
    struct arena arena = { 0 };
    struct reference frame;
    struct expr *expression;
    struct child found = { .expression = text };
    struct error *error = frames_enter(session, arguments, &frame);
    if (!error && strcmp(text, "$step") == 0) {
        AUTO_FREE char *number = alloc_format("%" PRIu64, session->position.step);
        field_add_text(body, "result", number);
        field_add_number(body, "variablesReference", 0);
    } else if (!error && !(error = evaluate_text(session, text + (asks_why ? strlen("why ") : 0),
                                                 &arena, &expression, &found.operand))) {
        if (asks_why)
            error = explain(session, expression, &found.operand, body);
        else
            add_value(session, &frame, &found, arguments, "result", body);
    }
    arena_free(&arena);
    return error;
}

static struct error *find_child(struct editor_session *session, const cJSON *arguments,
                                const char *name, struct child *ret)
{
    struct reference parent;
    struct error *error = enter_reference(session, arguments, &parent);
    uint64_t count = error ? 0 : children_count(&session->position, &parent);
    for (uint64_t i = !error && parent.length ? strtoull(name + (*name == '['), NULL, 10) : 0;
         i < count; i++)
        if (children_take(&session->position, &parent, i, ret) &&
            (parent.length || strcmp(ret->name, name) == 0))
            return NULL;
    return error ? error : error_new("there is no variable %s", name);
}

struct error *values_data_breakpoint_info(struct editor_session *session, const cJSON *arguments,
                                          cJSON *body)
{
    const char *name = field_text(arguments, "name", "");
    struct arena arena = { 0 };
    struct reference frame;
    struct expr *expression;
    struct child found = { .expression = name };
    struct error *error = field_number(arguments, "variablesReference", 0)
                              ? find_child(session, arguments, name, &found)
                              : frames_enter(session, arguments, &frame);
    if (!error && !field_number(arguments, "variablesReference", 0))
        error = evaluate_text(session, name, &arena, &expression, &found.operand);
    if (!error && found.operand.kind == OPERAND_OBJECT && found.operand.object.address) {
        breakpoints_offer(&session->breakpoints, &found.operand.object,
                          found.expression ? found.expression : name, body);
    } else if (!error) {
        cJSON_AddNullToObject(body, "dataId");
        field_add_text(body, "description", "it does not lie in memory at this step");
    }
    arena_free(&arena);
    return error;
}

// What is unset, or only last seen, is unreadable.
struct error *values_read_memory(struct editor_session *session, const cJSON *arguments,
                                 cJSON *body)
{
    struct run *run = session->position.evaluator.run;
    const char *text = field_text(arguments, "memoryReference", "");
    char *end;
    uint64_t start = strtoull(text, &end, 0) + (uint64_t)field_number(arguments, "offset", 0),
             count = (uint64_t)MIN(MAX(field_number(arguments, "count", 0), 0), MOST_READ),
             known = 0, unknown = 0;
    if (end == text || *end)
        return error_new("'%s' is no address", text);
    count = start + count < start || start + count > -(uint64_t)LOG_PAGE_SIZE ? 0 : count;
    while (known < count &&
           variables_certainty(run_variables(run), start + known, 1) == BYTES_CERTAIN)
        known++;
    while (known + unknown < count &&
           variables_certainty(run_variables(run), start + known + unknown, 1) != BYTES_CERTAIN)
        unknown++;
    AUTO_BUFFER struct buffer bytes = { 0 }, letters = { 0 };
    AUTO_FREE char *address = alloc_format("0x%" PRIx64, start);
    run_read(run, start, buffer_reserve(&bytes, known), known);
    base64_add(&letters, bytes.bytes, known);
    field_add_text(body, "address", address);
    field_add_text(body, "data", buffer_string(&letters));
    field_add_number(body, "unreadableBytes", unknown);
    return NULL;
}
