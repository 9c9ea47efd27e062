// Each frame that has the variable gets a route to the object that the path names. At every step,
// the variables are searched for the watched addresses; then the routes are brought up to date, and
// what has changed is reported.
//
// In a log, the facts tell which routes a step concerns. Their variables are then read from the
// run, in whichever frame they lie, and no others need to be.
#include "query/history/history.h"

#include "base/alloc.h"
#include "base/code_name.h"
#include "model/extent.h"
#include "model/value_compare.h"
#include "query/history/blame.h"
#include "query/history/misses.h"
#include "query/history/touches.h"

#include <inttypes.h>

struct history {
    struct sink sink;
    struct history_request request;
    struct timeline timeline;
    struct watches watches;
    struct error *error; // of the run
    bool reads_all;      // the events come with all their variables
    route_list touched;
    VECTOR(int32_t) indexes; // of the variable in each site of the run, plus 2; 0 if not known yet
    struct misses misses;
    const struct name *name; // of the variable, once it has been met
    struct path_walk walk;   // the latest
    bool goes_by_types;      // the path leads further than a step shows
    size_t first_hop; // that the variable at hand is taken from; it is 0 unless that is `far`
    struct run_object far;
    struct kept_value *far_value;
    struct arena scratch;
    bool is_inside_entry, has_reported, is_stopped;
    uint64_t moved_time, moved_address; // of the last move that was reported
};

static void report(struct history *self, const struct history_entry *entry)
{
    if (!self->is_inside_entry || self->is_stopped)
        return;
    self->has_reported = true;
    self->is_stopped = !self->request.report(self->request.context, entry);
}

// Several routes may pass the pointer that moved, and one report does for all.
static void report_move(struct history *self, struct route *route, struct history_entry entry)
{
    uint64_t time = self->timeline.now.time, address = self->walk.at.address;
    entry.blame = route->mover;
    entry.is_first = !route->is_known;
    entry.has_moved = route->is_known && !route->has_stayed;
    if (self->moved_time != time || self->moved_address != address)
        report(self, &entry);
    self->moved_time = time;
    self->moved_address = address;
    route->has_moved = route->has_stayed = false;
    route->is_known = true;
}

static void report_dead_end(struct history *self, struct route *route)
{
    if (self->walk.outcome == PATH_DANGLING) {
        report_move(self, route, (struct history_entry){ .value = self->walk.at.value });
        return;
    }
    AUTO_BUFFER struct buffer text = { 0 };
    buffer_add_byte(&text, '<');
    value_path_text(&text, self->request.path, self->walk.hop);
    if (self->walk.outcome == PATH_NULL)
        buffer_add_string(&text, " is NULL>");
    else
        buffer_format(&text, " is 0x%" PRIx64 ", unreadable>", self->walk.at.value->address);
    report_move(self, route, (struct history_entry){ .dead_end = buffer_string(&text) });
}

// Attaches a route that has no object to the one at the end of the latest walk, if there is one.
static void arrive(struct history *self, struct route *route, struct blame first_blame)
{
    static const struct value unset = { VALUE_ERROR, .count = sizeof(UNSET_TEXT) - 1,
                                        .absence = ABSENCE_UNSET, .text = UNSET_TEXT };
    const struct path_walk *walk = &self->walk;
    route->is_dangling = walk->outcome == PATH_DANGLING;
    if (walk->outcome != PATH_FOUND) {
        if (route->is_known && route->has_moved &&
            (walk->outcome == PATH_NULL || walk->outcome == PATH_UNREADABLE || route->is_dangling))
            report_dead_end(self, route);
        return;
    }
    struct value_watch *watch = watch_acquire(&self->watches, walk->at, &self->timeline.now);
    route->watch = watch;
    watch->route = watch->route ? watch->route : route;
    if (watch->users == 1)
        watch->evidence.is_private = !route->pointers.count && !route->is_static;
    struct history_entry entry = { first_blame, .is_first = true,
                                   .may_be_garbage =
                                       walk->is_fresh && !value_has_unset(walk->at.value),
                                   .value = walk->is_unset ? &unset : walk->at.value };
    if (route->has_moved)
        report_move(self, route, entry);
    else if (watch->users == 1)
        report(self, &entry);
    route->is_known = true;
}

static void leave(struct history *self, struct route *route, size_t pointer, uint64_t last_seen)
{
    route->evidence.time = last_seen;
    route->evidence.is_private =
        !pointer && !route->is_static && !route->has_escaped && pointer < route->pointers.count;
    struct run *run = self->request.run;
    struct extent_in_memory extent = {
        pointer < route->pointers.count ? route->pointers.items[pointer].address : 0, 0
    };
    extent.size = extent.address ? sizeof(uint64_t) : 0;
    route->mover = blame_by_writes(
        run, &self->timeline, route->evidence, extent,
        run && extent.size ? variables_last_change(run_variables(run), extent.address, extent.size)
                           : (struct found_change){ 0 },
        NULL);
    route->has_moved = true;
    route_leave(&self->watches, route);
}

// The run knows which step has freed a block.
static void blame_free(struct history *self, const struct value *gone, uint64_t since,
                       struct blame *blame)
{
    struct run *earlier;
    if (gone->kind == VALUE_REFERENCE)
        gone = gone->items;
    if (value_absence(gone) != ABSENCE_FREED || !gone->freed_by ||
        timeline_time_of_step(gone->freed_by - 1) < since || self->error ||
        (self->error = run_recall(self->request.run, gone->freed_by - 1, &earlier)))
        return;
    const struct replay *state = run_state(earlier);
    const struct log_thread *thread = stacks_find(&state->stacks, state->event.thread);
    const struct function *function =
        state->schema->sites.items[thread_top(thread)->call_site]->function;
    *blame =
        (struct blame){ BLAME_LINE,
                        { state->event.number, function, state->site->file, state->site->line },
                        thread->number,
                        0,
                        thread->frames.count };
}

// Whether all that the latest walk has passed is certain.
static bool trusts_walk(const struct history *self)
{
    for (size_t i = 0; i < self->walk.pointer_count; i++)
        if (!watches_trust(&self->watches, self->walk.pointers[i].at))
            return false;
    return self->walk.outcome != PATH_FOUND || watches_trust(&self->watches, self->walk.at);
}

// A pointer on the route was seen with a new target, in whichever frame.
static void follow_turn(struct history *self, struct route *route)
{
    const struct watched_cell *turned = route->turned;
    size_t index = (size_t)(turned - route->pointers.items);
    route->turned = NULL;
    leave(self, route, index, turned->seen);
    value_path_walk(self->request.path, turned->hop, route->turned_to, &self->walk);
    // What the new target was last seen to hold may be long out of date, so it waits for a step
    // that shows it.
    if (!trusts_walk(self)) {
        self->walk.outcome = PATH_CUT_DEPTH;
        self->walk.pointer_count = MIN(self->walk.pointer_count, 1);
    }
    route_set_pointers(&self->watches, route, index, &self->walk, self->timeline.now.time);
    arrive(self, route, route->mover);
}

// How many pointers of the route the latest walk has met as they were.
static size_t unmoved_pointers(const struct history *self, const struct route *route)
{
    size_t i = 0;
    while (i < route->pointers.count && i < self->walk.pointer_count &&
           route->pointers.items[i].target == value_target(self->walk.pointers[i].at.value))
        i++;
    return i;
}

// The pointers have stayed, but the block at their end was freed, or is in use again.
static void follow_block(struct history *self, struct route *route)
{
    const struct path_walk *walk = &self->walk;
    uint64_t last_seen = route->evidence.latest.time;
    leave(self, route, route->pointers.count, last_seen);
    route->has_stayed = true;
    if (walk->outcome == PATH_DANGLING)
        blame_free(self, walk->pointers[walk->pointer_count - 1].at.value, last_seen,
                   &route->mover);
}

// The route's own variable is in view.
static void follow_variable(struct history *self, struct route *route,
                            const struct variable *variable, struct blame first_blame)
{
    const struct sighting *now = &self->timeline.now;
    struct path_walk *walk = &self->walk;
    value_path_walk(self->request.path, self->first_hop,
                    (struct located){ variable->value, variable->address, NULL }, walk);
    if (!self->has_reported)
        misses_note_walk(&self->misses, walk);
    size_t unmoved = unmoved_pointers(self, route);
    if (unmoved < MIN(walk->pointer_count, route->pointers.count))
        leave(self, route, unmoved, route->evidence.latest.time);
    else if (route->is_known && walk->outcome == (route->is_dangling ? PATH_FOUND : PATH_DANGLING))
        follow_block(self, route);
    if (unmoved < walk->pointer_count)
        route_set_pointers(&self->watches, route, 0, walk, now->time);
    if (!route->watch)
        arrive(self, route, first_blame);
    else if (walk->outcome == PATH_FOUND && !walk->is_unset)
        watch_compare(&self->watches, route->watch, walk->at.value, route->evidence.latest.time,
                      now);
    if (route->watch && walk->outcome == PATH_FOUND && walk->is_unset)
        watch_note_unset(&self->watches, route->watch, walk->at.value, now);
    if (route->watch && (route->has_escaped || route->is_static))
        route->watch->evidence.is_private = false;
    evidence_note(&route->evidence, now);
}

static void end_route(struct history *self, struct timeline_frame *frame)
{
    struct route *route = frame->route;
    vector_each(touched, &self->touched)
        if (*touched == route && !route->is_static)
            vector_swap_remove(&self->touched, touched);
    if (route && !route->is_static)
        route_destroy(&self->watches, route);
    frame->route = NULL;
}

static const struct variable *find_variable(struct history *self, const struct variable *variables,
                                            size_t count)
{
    for (size_t i = 0; self->is_inside_entry && i < count; i++) {
        const struct name *name = variables[i].name;
        if (!self->name && strcmp(name->text, self->request.path->root) == 0)
            self->name = name;
        if (name == self->name &&
            (!self->request.address || variables[i].address == self->request.address))
            return &variables[i];
        if (!self->name)
            misses_note_name(&self->misses, name);
    }
    return NULL;
}

// Where the site of the run's latest visit has a variable of the name, or -1.
static int32_t index_in_site(struct history *self)
{
    const struct stored_site *site = run_state(self->request.run)->site;
    int32_t *known = vector_at(&self->indexes, site->number);
    for (uint32_t i = 0; !*known && i < site->variable_count; i++)
        if (site->variables[i]->name == self->name)
            *known = (int32_t)i + 2;
    *known += !*known;
    return *known - 2;
}

// For a variable that the present step is the first to show, and that has a value.
static struct blame blame_first_value(struct history *self, const struct variable *variable)
{
    struct run *run = self->request.run;
    const struct replay *state = run ? run_state(run) : NULL;
    const struct timeline_frame *frame = vector_last(&self->timeline.now.thread->frames);
    struct write_origin origin;
    if (run &&
        located_find_writer(run_variables(run),
                            (struct located){ variable->value, variable->address, NULL },
                            &origin) &&
        origin.depth == self->timeline.now.thread->frames.count &&
        origin.thread == state->event.thread && frame->place.file &&
        origin.step >= thread_top(stacks_find(&state->stacks, origin.thread))->called_at &&
        !self->request.path->count)
        return (struct blame){ BLAME_LINE, place_of_write(&origin), origin.thread, 0,
                               origin.depth };
    // Optimised code runs its lines in any order, and another recorder may show garbage.
    bool is_sure = run ? !state->site->variables[index_in_site(self)]->spec.may_be_optimised_out
                       : variable->address || !self->request.facts->version;
    return is_sure ? blame_declaration(&self->timeline)
                   : blame_here(&self->timeline, BLAME_FIRST_SIGHT);
}

static void follow_frame(struct history *self, struct timeline_frame *frame,
                         const struct variable *variable, bool is_call)
{
    struct blame blame = blame_here(
        &self->timeline, is_call && !self->first_hop ? BLAME_ARGUMENT : BLAME_FIRST_SIGHT);
    if (!frame->route) {
        const struct replay *state = self->request.run ? run_state(self->request.run) : NULL;
        frame->route = map_get(&self->watches.routes, variable->address);
        if (frame->route) // two frames have it, so it belongs to neither
            frame->route->is_static = true;
        else
            frame->route = route_create(&self->watches, variable->address,
                                        !self->first_hop && variable_is_static(variable, state));
        frame->route->has_escaped |= self->first_hop;
        if (!is_call && !frame->route->is_static && !self->first_hop &&
            !value_is_unset(variable->value))
            blame = blame_first_value(self, variable);
    }
    follow_variable(self, frame->route, variable, blame);
}

static void report_change(struct history *self, struct value_watch *watch)
{
    struct found_change change = watch_last_change(self->request.run, watch);
    if (self->request.run && !change.order && !located_is_placed(watch->at))
        watch->evidence.is_private = false;
    struct history_entry entry = {
        blame_by_writes(self->request.run, &self->timeline, watch->evidence,
                        located_extent(watch->at), change, &watch->writer),
        .value = watch->at.value,
        .changed = watch->changed.items,
        .changed_count = watch->changed.count,
    };
    blame_free(self, entry.value, watch->evidence.time, &entry.blame);
    // Another part may be what was written; or a scan has found bytes that nothing need have.
    if ((watch->equals_garbage && self->request.path->count) ||
        (watch->was_unset && entry.blame.kind == BLAME_UNSEEN && change.order)) {
        entry.blame = blame_here(&self->timeline, BLAME_FIRST_SIGHT);
        entry.may_be_garbage = true;
    }
    watch->unset_time = 0;
    watch->equals_garbage = watch->keeps_bytes = watch->was_unset = false;
    vector_each(cell, &watch->cells)
        entry.is_partial |= cell->seen != self->timeline.now.time &&
                            !value_is_missing(cell->part) && !value_has_parts(cell->part);
    report(self, &entry);
}

static void look(struct history *self, const struct variable *variables, size_t count)
{
    for (size_t i = 0; i < count; i++)
        watches_look(&self->watches, &variables[i], &self->timeline.now);
    vector_each(route, &self->watches.turned)
        follow_turn(self, *route);
    self->watches.turned.count = 0;
}

static bool is_certain(void *run, uint64_t address, uint64_t size)
{
    return !size || variables_certainty(run_variables(run), address, size) == BYTES_CERTAIN;
}

// `in_sight` is the route of the visit's own variable, or NULL.
static void look_at_touched(struct history *self, const struct route *in_sight)
{
    self->watches.is_certain = is_certain;
    vector_each(each, &self->touched) {
        struct route *route = *each;
        route->is_touched = false;
        if (route == in_sight || !route->variable)
            continue;
        struct variables *variables = run_variables(self->request.run);
        struct value far =
            route->first_hop ? variables_read_object(variables, route->far.type, route->far.address)
                             : (struct value){ 0 };
        struct variable variable =
            route->first_hop ? (struct variable){ self->name, &far, .address = route->far.address }
                             : variables_read_elsewhere(variables, route->variable, &route->place);
        look(self, &variable, 1);
    }
    self->watches.is_certain = NULL;
    self->touched.count = 0;
}

static void report_changes(struct history *self)
{
    vector_each(due, &self->watches.due) {
        struct value_watch *watch = *due;
        if (watch->users > 1 && watch->unset_time != self->timeline.now.time)
            report_change(self, watch);
        watch->is_due = false;
        watch->changed.count = 0;
        evidence_note(&watch->evidence, &self->timeline.now);
        watch_release(&self->watches, watch);
    }
    self->watches.due.count = 0;
}

static void note_place(struct history *self, struct route *route, const struct variable *variable)
{
    const struct replay *state = run_state(self->request.run);
    route->variable = state->site->variables[index_in_site(self)];
    route->far = self->far;
    route->first_hop = self->first_hop;
    route->place = replay_place(state, route->variable);
    route->place_bytes.size = 0;
    buffer_add(&route->place_bytes, route->place.bytes, route->place.size);
    route->place.bytes = (const uint8_t *)route->place_bytes.bytes;
    if (route->place.address &&
        (route->place.state == PLACE_UNSET || route->place.state == PLACE_GARBAGE))
        route->place.state = PLACE_PRESENT; // a callee may set it
    route->version = variable->version;
    route->looked_at = self->timeline.now.time;
    if (route->watch && !route->watch->route)
        route->watch->route = route;
}

static void find_touched(struct history *self)
{
    const change_list *changes = self->request.run ? &run_state(self->request.run)->changes : NULL;
    if (changes && changes->count && self->watches.cells.count)
        touches_find(&self->watches, changes, &self->touched);
}

// An index stays inside the array or the block.
static bool take_hop(struct object_reader *reader, struct run_object *object,
                     const struct path_hop *hop)
{
    uint64_t length;
    bool points = object_unwrapped(*object).type->kind == DEBUG_POINTER;
    if ((hop->kind != HOP_MEMBER || points) &&
        (object_length(reader, *object, &length) || hop->index >= length ||
         object_take_element(reader, object, (int64_t)hop->index)))
        return false;
    return hop->kind != HOP_MEMBER || !object_take_member(reader, object, hop->member);
}

// Sets `far` to what the path leads to from the visit's variable.
static bool find_far(struct history *self)
{
    const struct replay *state = run_state(self->request.run);
    const struct value_path *path = self->request.path;
    struct variables *variables = run_variables(self->request.run);
    const struct stored_variable *root = state->site->variables[index_in_site(self)];
    struct variable_place place = replay_place(state, root);
    struct run_object object = { root->type, place.address,
                                 .bytes = place.address ? NULL : place.bytes };
    struct object_reader reader = { variables, .arena = &self->scratch };
    if (place.state != PLACE_PRESENT || root->spec.indirections || root->spec.gaps ||
        (!place.address && place.size != root->type->size))
        return false;
    arena_reset(&self->scratch);
    for (size_t hop = 0; hop < path->count; hop++)
        if (!take_hop(&reader, &object, &path->hops[hop]))
            return false;
    if (!object.address || object.bits || reader.doubted.end)
        return false;
    self->far = object;
    return state->memory.way.is_whole ||
           variables_certainty(variables, object.address, object.type->size) == BYTES_CERTAIN;
}

static bool is_cut_short(struct history *self, const struct variable *variable)
{
    value_path_walk(self->request.path, 0,
                    (struct located){ variable->value, variable->address, NULL }, &self->walk);
    return self->walk.outcome >= PATH_CUT_TEXT && self->walk.outcome <= PATH_CUT_DEPTH;
}

// The visit's variable, or in its place what the path leads to, if the variable does not show that.
static struct variable read_own(struct history *self, const struct route *route)
{
    struct variables *variables = run_variables(self->request.run);
    struct variable own = { 0 };
    if (!self->goes_by_types) {
        own = variables_read(variables, (size_t)index_in_site(self));
        self->goes_by_types = self->request.path->count && !self->request.address &&
                              (!route || route->version != own.version) && is_cut_short(self, &own);
    }
    if (!self->goes_by_types || !find_far(self))
        return own.value ? own : variables_read(variables, (size_t)index_in_site(self));
    self->first_hop = self->request.path->count;
    if (!route || !route->first_hop || route->address != self->far.address || route->is_touched ||
        self->reads_all) {
        struct value value = variables_read_object(variables, self->far.type, self->far.address);
        kept_value_drop(self->far_value);
        self->far_value = kept_value_take(&value);
    }
    return (struct variable){ self->name, &self->far_value->value, .address = self->far.address };
}

// `frame` is on the stack for a step, and about to be for a call.
static void observe(struct history *self, struct timeline_frame *frame, const struct event *event)
{
    bool is_call = event->kind == EVENT_CALL;
    const struct variable *variables = is_call ? event->call.arguments : event->step.variables;
    size_t count = is_call ? event->call.argument_count : event->step.variable_count;
    struct variable own = { 0 };
    self->is_inside_entry = frame->is_inside_entry;
    self->first_hop = 0;
    find_touched(self);
    if (self->request.run && self->is_inside_entry && index_in_site(self) >= 0)
        own = read_own(self, frame->route);
    if (own.value && (!self->reads_all || self->first_hop)) {
        variables = &own;
        count = 1;
    }
    const struct variable *variable = find_variable(self, variables, count);
    if (frame->route && (!variable || variable->address != frame->route->address ||
                         frame->route->first_hop != self->first_hop))
        end_route(self, frame);
    struct route *route = frame->route;
    if (route && !self->reads_all && !route->is_touched && route->version == variable->version) {
        route->unchanged = self->timeline.now;
        variable = NULL;
    } else if (count) {
        if (variable && (route || (route = map_get(&self->watches.routes, variable->address))))
            route_catch_up(route);
        look(self, variables, count);
    }
    if (self->touched.count)
        look_at_touched(self, variable ? route : NULL);
    if (variable)
        follow_frame(self, frame, variable, is_call);
    if (variable && self->request.run)
        note_place(self, frame->route, variable);
    report_changes(self);
}

static bool is_entry(struct history *self, const struct function *function)
{
    for (size_t i = 0; i < self->request.entry_count; i++)
        if (code_name_matches(self->request.entries[i], function->name))
            return self->misses.has_entered = true;
    if (self->request.entry_count)
        misses_note_function(&self->misses, function);
    return !self->request.entry_count;
}

static void on_call(struct history *self, struct timeline_thread *thread, const struct event *event)
{
    struct timeline_frame frame = {
        .place.function = event->call.function,
        .began = self->timeline.now.time,
        .is_inside_entry =
            (thread->frames.count && vector_last(&thread->frames)->is_inside_entry) ||
            is_entry(self, event->call.function),
    };
    observe(self, &frame, event);
    vector_push(&thread->frames, frame);
}

static void on_step(struct history *self, struct timeline_thread *thread, const struct event *event)
{
    const struct sighting *now = &self->timeline.now;
    struct timeline_frame *frame = vector_last(&thread->frames);
    observe(self, frame, event);
    if (!event->step.repeated || !frame->place.file) {
        frame->place = now->place;
        frame->began = now->time;
    }
    thread->latest = frame->place;
    thread->latest_time = now->time;
}

static void on_return(struct history *self, struct timeline_thread *thread)
{
    // A result can show what the last line has written.
    self->is_inside_entry = vector_last(&thread->frames)->is_inside_entry;
    find_touched(self);
    if (self->touched.count) {
        look_at_touched(self, NULL);
        report_changes(self);
    }
    end_route(self, vector_last(&thread->frames));
    if (--thread->frames.count)
        vector_last(&thread->frames)->resumed = self->timeline.now.time;
}

static bool emit(struct sink *sink, const struct event *event)
{
    struct history *self = (struct history *)sink;
    if (event->kind != EVENT_CALL && event->kind != EVENT_STEP && event->kind != EVENT_RETURN)
        return true;
    timeline_advance(&self->timeline, event);
    self->timeline.is_threaded =
        self->request.run && run_state(self->request.run)->memory.way.is_threaded;
    struct timeline_thread *thread = self->timeline.now.thread;
    if (event->kind == EVENT_CALL)
        on_call(self, thread, event);
    else if (thread->frames.count && event->kind == EVENT_STEP)
        on_step(self, thread, event);
    else if (thread->frames.count)
        on_return(self, thread);
    return !self->is_stopped && !self->error;
}

// Without writes, a call's arguments tell whether the callee can reach a local.
static bool needs_values(const struct sink *sink, const struct event *event)
{
    const struct history *self = (const struct history *)sink;
    if (self->reads_all)
        return event->kind != EVENT_RETURN;
    return event->kind == EVENT_CALL && self->watches.cells.count &&
           !run_state(self->request.run)->memory.way.sees_writes;
}

static struct error *finish(struct sink *sink)
{
    struct history *self = (struct history *)sink;
    if (self->error || self->has_reported)
        return self->error;
    for (size_t i = 0; self->request.run && i < run_schema(self->request.run)->variables.count; i++)
        if (run_schema(self->request.run)->variables.items[i]->name != self->name)
            misses_note_name(&self->misses,
                             run_schema(self->request.run)->variables.items[i]->name);
    return misses_explain(&self->misses);
}

static void destroy(struct sink *sink)
{
    struct history *self = (struct history *)sink;
    map_each(entry, &self->timeline.threads)
        vector_each(frame, &((struct timeline_thread *)entry->value)->frames)
            end_route(self, frame);
    while (self->watches.routes.count)
        route_destroy(&self->watches, map_next(&self->watches.routes, NULL)->value);
    timeline_free(&self->timeline);
    watches_free(&self->watches);
    vector_free(&self->touched);
    vector_free(&self->indexes);
    kept_value_drop(self->far_value);
    arena_free(&self->scratch);
    misses_free(&self->misses);
    free(self);
}

// The lines that are running where the run stands can be blamed like any other.
static void add_open_calls(struct history *self, const struct replay *state,
                           const struct log_thread *open)
{
    struct timeline_thread *thread = timeline_thread(&self->timeline, open->number);
    vector_each(frame, &open->frames) {
        const struct stored_site *site = state->schema->sites.items[frame->site];
        const struct function *function = state->schema->sites.items[frame->call_site]->function;
        bool is_inside = (thread->frames.count && vector_last(&thread->frames)->is_inside_entry) ||
                         is_entry(self, function);
        thread->latest =
            (struct step_place){ frame->stepped_at, function,
                                 site->kind == VISIT_STEP ? site->file : NULL, site->line };
        thread->latest_time = timeline_time_of_step(frame->stepped_at);
        // A call may have returned into it since.
        vector_push(&thread->frames,
                    (struct timeline_frame){ thread->latest, thread->latest_time,
                                             timeline_time_of_step(state->steps) - 1, is_inside,
                                             NULL });
    }
}

static void begin_with_run(struct history *self, struct run *run)
{
    const struct replay *state = run_state(run);
    // Only the values of other threads tell whether those can reach a local.
    self->reads_all = run_thread_count(run) > 1;
    self->name = catalog_name(state->schema->catalog, self->request.path->root);
    self->watches.certainty_context = run;
    variables_keep_writers(run_variables(run));
    vector_each(thread, &state->stacks.threads)
        add_open_calls(self, state, *thread);
}

struct sink *history_create(const struct history_request *request)
{
    static const struct sink_ops ops = {
        .emit = emit, .finish = finish, .needs_values = needs_values, .destroy = destroy
    };
    struct history *self = NEW(struct history);
    self->sink.ops = &ops;
    self->request = *request;

    self->misses.request = &self->request;
    self->reads_all = true;
    if (request->run)
        begin_with_run(self, request->run);
    return &self->sink;
}
