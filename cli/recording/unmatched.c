#include "cli/recording/unmatched.h"

#include "base/near_names.h"
#include "base/path.h"
#include "cli/messages.h"
#include "tracer/plan/globals/watched.h"
#include "tracer/plan/passes.h"
#include "tracer/plan/sites.h"

// Patterns have so far met only the functions that were called.
static void search_module(struct plan *plan, const struct module_plan *module,
                          struct pattern *pattern, bool names_files, struct near_names *near)
{
    if (names_files && module->function_count && !module->binary->is_program) {
        pattern_matches_path(pattern, module->binary->path);
        near_names_offer(near, path_file_name(module->binary->path));
    }
    for (size_t i = 0; i < module->function_count && !pattern->has_matched; i++) {
        struct function_plan *function = &module->functions[i];
        pattern_matches_name(pattern, function->debug->name);
        near_names_offer(near, function->debug->name);
    }
    for (size_t i = 0; names_files && i < module->function_count && !pattern->has_matched; i++) {
        struct function_plan *function = &module->functions[i];
        if (plan_read_body(plan, function)) {
            pattern_matches_path(pattern, function->body->path);
            near_names_offer(near, path_file_name(function->body->path));
        }
    }
}

static size_t say_for(struct session *session, const char *option, pattern_list *patterns,
                      bool names_files)
{
    struct plan *plan = tracer_plan(session->tracer);
    size_t unmatched = 0;
    vector_each(pattern, patterns) {
        struct near_names near = { .wanted = path_file_name(pattern->glob) };
        vector_each(module, &plan->modules)
            search_module(plan, *module, pattern, names_files, &near);
        if (pattern->has_matched)
            continue;
        AUTO_BUFFER struct buffer advice = { 0 };
        near_names_suggest(&near, &advice);
        say("%s %s matches no function%s that has debug information%s", option, pattern->glob,
            names_files ? ", source file or library" : "", buffer_string(&advice));
        unmatched++;
    }
    return unmatched;
}

static void search_variables(const struct module_plan *module, struct pattern *pattern,
                             struct near_names *near)
{
    size_t count;
    const struct debug_static *statics = debug_info_statics(module->binary->debug, &count);
    for (size_t i = 0; i < count && !watched_matches(pattern, module, &statics[i]); i++)
        near_names_offer(near, statics[i].name);
}

static void say_for_watched(struct session *session, struct pattern *pattern)
{
    bool was_recorded = pattern->has_matched;
    struct near_names near = { .wanted = watched_name(pattern) };
    vector_each(module, &tracer_plan(session->tracer)->modules)
        if ((*module)->binary->debug && !pattern->has_matched)
            search_variables(*module, pattern, &near);
    AUTO_BUFFER struct buffer advice = { 0 };
    near_names_suggest(&near, &advice);
    if (!pattern->has_matched && near.count && strcmp(near.names[0], near.wanted) == 0)
        say("--watch %s matches nothing: %s is defined in another source file", pattern->glob,
            near.wanted);
    else if (!pattern->has_matched)
        say("--watch %s matches no global or static variable that has debug information%s",
            pattern->glob, buffer_string(&advice));
    else if (!was_recorded && (session->outcome.traces.count || session->outcome.deleted_traces))
        say("--watch %s was not recorded: no function was first called after its file was loaded",
            pattern->glob);
}

bool unmatched_say(struct session *session)
{
    size_t entries = say_for(session, "--entry", &session->filter.entries, false);
    size_t only = say_for(session, "--only", &session->filter.only, true);
    say_for(session, "--skip", &session->filter.skip, true);
    vector_each(pattern, &session->filter.watched)
        say_for_watched(session, pattern);
    return entries || only;
}
