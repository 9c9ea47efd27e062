#include "query/expression/evaluator.h"

#include "base/alloc.h"
#include "base/guard.h"

#include <inttypes.h>

void evaluator_init(struct evaluator *self, struct run *run)
{
    *self = (struct evaluator){ run, .reader = { run_variables(run), .arena = &self->scratch } };
}

void evaluator_free(struct evaluator *self)
{
    run_close(self->side);
    arena_free(&self->scratch);
    arena_free(&self->places);
    text_map_free(&self->made_types);
    map_free(&self->meanings);
    error_free(self->error);
}

void evaluator_forget(struct evaluator *self)
{
    if (self->scratch.blocks)
        arena_reset(&self->scratch);
    self->reader.doubted = (struct readable_range){ 0 };
}

bool evaluator_enter(struct evaluator *self, uint32_t number, size_t caller)
{
    const struct replay *state = run_state(self->run);
    const struct log_thread *thread = stacks_find(&state->stacks, number);
    evaluator_forget(self);
    if (!thread || caller >= thread->frames.count)
        return false;
    size_t depth = thread->frames.count - caller;
    const struct log_frame *frame = &thread->frames.items[depth - 1];
    const struct stored_site *const *sites = state->schema->sites.items, *site = sites[frame->site];
    self->scope = (struct scope){
        { frame->stepped_at, sites[frame->call_site]->function, site->file, site->line },
        site,
        number,
        depth,
        frame->called_at,
        frame->address,
        .is_latest = state->event.kind <= EVENT_CALL && state->event.number == frame->stepped_at,
    };
    return true;
}

// A callee may since have set a variable whose address it was given.
static void fetch_places(struct evaluator *self)
{
    const struct stored_site *site = self->scope.site;
    bool knows_privacy = !run_file(self->run)->head.is_near;
    if (!self->side)
        self->side = run_open_another(self->run, true);
    if (!self->error)
        self->error = run_go_to(self->side, self->scope.place.step);
    arena_reset(&self->places);
    struct variable_place *places =
        arena_zeroed(&self->places, site->variable_count, sizeof(*places));
    for (uint32_t i = 0; i < site->variable_count; i++) {
        struct variable_place *place = &places[i];
        *place = self->error ? (struct variable_place){ .state = PLACE_LOST }
                             : replay_place(run_state(self->side), site->variables[i]);
        place->bytes = place->size ? arena_copy(&self->places, place->bytes, place->size) : NULL;
        if (place->address &&
            (place->state == PLACE_GARBAGE || (place->state == PLACE_UNSET && !knows_privacy)))
            place->state = PLACE_PRESENT;
    }
    self->scope.places = places;
}

struct variable_place evaluator_place(struct evaluator *self, size_t index)
{
    if (self->scope.is_latest)
        return replay_place(run_state(self->run), self->scope.site->variables[index]);
    if (!self->scope.places)
        fetch_places(self);
    return self->scope.places[index];
}

static bool is_named(const struct debug_type *type, const char *name)
{
    static const char *const tags[] = { "", "struct ", "union ", "enum ", "class " };
    for (size_t i = 0; i < COUNT_OF(tags); i++)
        if (strncmp(type->name, tags[i], strlen(tags[i])) == 0 &&
            strcmp(type->name + strlen(tags[i]), name) == 0)
            return true;
    return false;
}

// One source file may know a struct only by its name.
struct debug_type *evaluator_type(struct evaluator *self, const char *name)
{
    void **known = text_map_slot(&self->made_types, name, strlen(name));
    if (!*known)
        *known = number_type(name);
    for (size_t i = 0, count = run_schema(self->run)->types.by_number.count;
         i < count && *known != self &&
         (!*known || ((struct debug_type *)*known)->kind == DEBUG_OPAQUE);
         i++) {
        struct debug_type *type = &run_schema(self->run)->types.by_number.items[i]->view.type;
        *known = is_named(type, name) ? type : is_named(type->plain, name) ? type->plain : *known;
    }
    *known = *known ? *known : self;
    return *known == self ? NULL : *known;
}

// A variable hides a type.
static bool has_type(void *context, const char *name)
{
    struct evaluator *self = context;
    if (!evaluator_type(self, name))
        return false;
    vector_each(variable, &run_schema(self->run)->variables)
        if (strcmp((*variable)->spec.name, name) == 0)
            return false;
    return true;
}

struct type_names evaluator_type_names(struct evaluator *self)
{
    return (struct type_names){ has_type, self };
}

// The run's readers remember types by their addresses, so these last as long as the catalog.
static struct debug_type *made_type(struct evaluator *self, struct debug_type wanted)
{
    const uintptr_t key[] = { 0, wanted.kind, (uintptr_t)wanted.element, wanted.count };
    void **known = text_map_slot(&self->made_types, key, sizeof(key));
    struct arena *arena = &run_schema(self->run)->catalog->arena;
    if (*known)
        return *known;
    const char *inner = wanted.element->name;
    AUTO_FREE char *name =
        wanted.kind == DEBUG_ARRAY
            ? alloc_format("%.*s[%" PRIu64 "]%s", (int)strcspn(inner, "["), inner, wanted.count,
                           inner + strcspn(inner, "["))
            : alloc_format("%s%s*", inner, wanted.element->kind == DEBUG_POINTER ? "" : " ");
    struct debug_type *type = *known = arena_copy(arena, &wanted, sizeof(wanted));
    type->name = arena_string(arena, name);
    type->plain = type;
    return type;
}

struct debug_type *evaluator_pointer_type(struct evaluator *self, struct debug_type *target)
{
    return made_type(
        self, (struct debug_type){ DEBUG_POINTER, .size = sizeof(uint64_t), .element = target });
}

struct debug_type *evaluator_array_type(struct evaluator *self, struct debug_type *element,
                                        uint64_t count)
{
    uint64_t size;
    if (__builtin_mul_overflow(count, element->size, &size) || size >> 48)
        size = count = 0;
    return made_type(
        self, (struct debug_type){ DEBUG_ARRAY, .size = size, .element = element, .count = count });
}
