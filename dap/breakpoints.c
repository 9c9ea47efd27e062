#include "dap/breakpoints.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "dap/fields.h"
#include "query/expression/names.h"
#include "query/step_filter_match.h"

static void destroy(struct breakpoint *point)
{
    cJSON_Delete(point->asked);
    cJSON_Delete(point->source);
    arena_free(&point->arena);
    free(point);
}

void breakpoints_free(struct breakpoints *self)
{
    vector_each(point, &self->list)
        destroy(*point);
    vector_free(&self->list);
    vector_free(&self->watchables);
}

bool hit_rule_holds(struct hit_rule rule, uint64_t count)
{
    return rule.kind == HITS_EQUAL   ? count == rule.number
           : rule.kind == HITS_FROM  ? count >= rule.number
           : rule.kind == HITS_UP_TO ? count <= rule.number
                                     : rule.kind == HITS_ALL || count % rule.number == 0;
}

static struct error *read_hit_rule(const char *text, struct hit_rule *ret)
{
    static const struct {
        const char *sign;
        int kind, shift;
    } signs[] = { { "==", HITS_EQUAL, 0 }, { ">=", HITS_FROM, 0 }, { "<=", HITS_UP_TO, 0 },
                  { "=", HITS_EQUAL, 0 },  { ">", HITS_FROM, 1 },  { "<", HITS_UP_TO, -1 },
                  { "%", HITS_EVERY, 0 },  { "", HITS_EQUAL, 0 } };
    const char *at = text + strspn(text, " ");
    size_t i = 0;
    char *end;
    if (!*at)
        return NULL;
    while (strncmp(at, signs[i].sign, strlen(signs[i].sign)) != 0)
        i++;
    at += strlen(signs[i].sign);
    long long number = strtoll(at, &end, 10);
    *ret = (struct hit_rule){ signs[i].kind, (uint64_t)number + (uint64_t)signs[i].shift };
    return end == at || end[strspn(end, " ")] || number < (signs[i].shift <= 0)
               ? error_new("a hit count is written like 5, >= 5, < 5 or %% 5, and not '%s'", text)
               : NULL;
}

static struct error *check_function(const struct run *run, const char *name)
{
    struct step_matcher matcher = { .options =
                                        &(struct step_filter_options){ &name, .entry_count = 1 } };
    vector_each(site, &run_schema(run)->sites)
        if ((*site)->kind == VISIT_CALL)
            step_matcher_is_entry(&matcher, (*site)->function);
    struct error *error = step_matcher_check(&matcher);
    step_matcher_free(&matcher);
    return error;
}

static struct error *find_place(struct breakpoints *self, const struct client *client,
                                struct breakpoint *point)
{
    if (point->kind == BREAK_ON_CALL)
        return check_function(self->position->evaluator.run,
                              point->function = field_text(point->asked, "name", ""));
    if (point->kind == BREAK_ON_WRITE) {
        point->watchable = strtoull(field_text(point->asked, "dataId", "0"), NULL, 10) - 1;
        if (strcmp(field_text(point->asked, "accessType", "write"), "write") != 0)
            return error_new("a recording has writes, but no reads");
        return point->watchable < self->watchables.count
                   ? NULL
                   : error_new("this object belongs to another session; set the breakpoint again");
    }
    int64_t line = field_number(point->asked, "line", -1) + 1 - client->first_line;
    point->line = (struct line_choice){ NULL, (uint32_t)line };
    if (line < 1 || line > INT32_MAX)
        return error_new("there is no such line");
    struct error *error = source_files_find(self->sources, point->source, &point->file);
    if (error)
        return error;
    point->line.file = point->file->path;
    return source_files_place_line(self->sources, point->file, &point->line.line);
}

static struct error *resolve(struct breakpoints *self, const struct client *client,
                             struct breakpoint *point)
{
    if (!self->position)
        return error_new("there is no trace yet");
    struct evaluator *evaluator = &self->position->evaluator;
    const char *condition = field_text(point->asked, "condition", ""),
               *log = field_text(point->asked, "logMessage", "");
    struct error *error = find_place(self, client, point);
    point->log = *log ? log : NULL;
    if (!error && *condition &&
        !(error = expression_parse(condition, evaluator_type_names(evaluator), &point->arena,
                                   &point->condition)))
        error = point->condition->has_result && point->kind != BREAK_ON_CALL
                    ? error_new(RESULT_NAME " needs a breakpoint on a function")
                    : names_check(evaluator, point->condition);
    return error ? error
                 : read_hit_rule(field_text(point->asked, "hitCondition", ""), &point->hits);
}

static void add_state(struct breakpoints *self, const struct client *client,
                      struct breakpoint *point, cJSON *state)
{
    struct error *error = resolve(self, client, point);
    field_add_number(state, "id", point->id);
    cJSON_AddBoolToObject(state, "verified", point->is_verified = !error);
    if (error) {
        field_add_text(state, "message", error->message);
        field_add_text(state, "reason", self->position ? "failed" : "pending");
    }
    if (point->kind == BREAK_ON_LINE)
        field_add_number(state, "line",
                         error ? (uint64_t)MAX(0, field_number(point->asked, "line", 0))
                               : point->line.line - 1 + (uint64_t)client->first_line);
    if (point->kind == BREAK_ON_LINE && !error)
        source_files_add(self->sources, state, point->file);
    error_free(error);
}

static bool is_same_source(const cJSON *a, const cJSON *b)
{
    return field_number(a, "sourceReference", 0) == field_number(b, "sourceReference", 0) &&
           (field_number(a, "sourceReference", 0) ||
            strcmp(field_text(a, "path", ""), field_text(b, "path", "")) == 0);
}

void breakpoints_set(struct breakpoints *self, const struct client *client,
                     enum breakpoint_kind kind, const cJSON *arguments, cJSON *body)
{
    const cJSON *source = field(arguments, "source"), *asked;
    cJSON *states = cJSON_AddArrayToObject(body, "breakpoints");
    size_t kept = 0;
    vector_each(point, &self->list) {
        if ((*point)->kind == kind && is_same_source((*point)->source, source))
            destroy(*point);
        else
            self->list.items[kept++] = *point;
    }
    self->list.count = kept;
    cJSON_ArrayForEach(asked, field(arguments, "breakpoints")) {
        struct breakpoint *point = NEW(struct breakpoint);
        *point = (struct breakpoint){ kind, ++self->latest_id, cJSON_Duplicate(asked, true),
                                      .source = cJSON_Duplicate(source, true) };
        vector_push(&self->list, point);
        add_state(self, client, point, field_append(states));
    }
}

void breakpoints_set_exceptions(struct breakpoints *self, const cJSON *arguments)
{
    const cJSON *filter;
    self->skips_crashes = self->skips_memory_errors = true;
    cJSON_ArrayForEach(filter, field(arguments, "filters")) {
        self->skips_crashes &= !cJSON_IsString(filter) || strcmp(filter->valuestring, "crash") != 0;
        self->skips_memory_errors &=
            !cJSON_IsString(filter) || strcmp(filter->valuestring, "memory") != 0;
    }
}

void breakpoints_attach(struct breakpoints *self, struct client *client,
                        struct editor_position *position, struct source_files *sources)
{
    self->position = position;
    self->sources = sources;
    vector_each(point, &self->list) {
        cJSON *body = cJSON_CreateObject();
        field_add_text(body, "reason", "changed");
        add_state(self, client, *point, cJSON_AddObjectToObject(body, "breakpoint"));
        client_send_event(client, "breakpoint", body);
    }
}

void breakpoints_offer(struct breakpoints *self, const struct run_object *object, const char *name,
                       cJSON *body)
{
    struct run *run = self->position->evaluator.run;
    vector_push(&self->watchables,
                (struct watchable){ change_watch_begin(run, object, run),
                                    { object->type, object->address, .bits = object->bits },
                                    catalog_name(run_schema(run)->catalog, name)->text,
                                    run_state(run)->memory.way.is_whole });
    AUTO_FREE char *id = alloc_format("%zu", self->watchables.count);
    field_add_text(body, "dataId", id);
    field_add_text(body, "description", name);
    cJSON_AddItemToArray(cJSON_AddArrayToObject(body, "accessTypes"), cJSON_CreateString("write"));
}
