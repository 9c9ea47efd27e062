#include "query/expression/names.h"

#include "base/alloc.h"
#include "base/near_names.h"

// The source may leave out what ctrace prints before a name: audio::level, main.c:count.
static bool ends_with(const char *name, const char *wanted)
{
    size_t size = strlen(name), own = strlen(wanted);
    return size > own && name[size - own - 1] == ':' && strcmp(name + size - own, wanted) == 0;
}

static bool has_member(const struct debug_type *type, const char *name, unsigned depth)
{
    enum { DEEPEST_BASE = 8 };
    for (size_t i = 0; depth < DEEPEST_BASE && i < type->member_count; i++) {
        const struct debug_member *member = &type->members[i];
        if ((member->name && strcmp(member->name, name) == 0) ||
            ((member->is_base || !member->name) && has_member(member->type, name, depth + 1)))
            return true;
    }
    return false;
}

static struct meaning find_in_site(const struct stored_site *site, const struct name *name)
{
    struct meaning found = { 0 };
    size_t partial = 0;
    for (uint32_t i = 0; i < site->variable_count; i++) {
        const struct stored_variable *variable = site->variables[i];
        if (variable->name == name)
            return (struct meaning){ MEANS_VARIABLE, .index = i };
        if (variable->type->kind == DEBUG_POINTER && strcmp(variable->spec.name, "this") == 0 &&
            has_member(variable->type->element, name->text, 0))
            found = (struct meaning){ MEANS_MEMBER, .index = i };
        else if (found.kind != MEANS_MEMBER && ends_with(variable->spec.name, name->text))
            found = (struct meaning){ partial++ ? MEANS_NOTHING : MEANS_VARIABLE, .index = i };
    }
    return found;
}

static bool find_enumerator(const struct schema *schema, const char *name, struct number *ret)
{
    const char *colon = strrchr(name, ':');
    vector_each(stored, &schema->types.by_number) {
        struct debug_type *type = &(*stored)->view.type;
        for (size_t i = 0; type_is_number(type) && i < type->enumerator_count; i++) {
            const char *own = type->enumerators[i].name;
            size_t scope = colon && colon > name ? (size_t)(colon - name) - 1 : 0,
                   size = strlen(type->name);
            if (strcmp(own, name) == 0 || ends_with(own, name) ||
                (scope && scope <= size && strcmp(own, colon + 1) == 0 &&
                 strncmp(type->name + size - scope, name, scope) == 0)) {
                *ret = number_cast((struct number){ number_type("long"),
                                                    .bits = (int64_t)type->enumerators[i].value },
                                   type);
                return true;
            }
        }
    }
    return false;
}

static struct meaning find_outside(struct evaluator *self, const char *name)
{
    const struct schema *schema = run_schema(self->run);
    struct meaning found = { .kind = MEANS_CONSTANT };
    VECTOR(const struct stored_variable *) statics = { 0 };
    for (int pass = 0; pass < 2 && !statics.count; pass++)
        vector_each(each, &schema->variables)
            if ((*each)->spec.static_address && (pass ? ends_with((*each)->spec.name, name)
                                                      : strcmp((*each)->spec.name, name) == 0))
                vector_push(&statics, *each);
    if (statics.count) {
        vector_push(&statics, NULL);
        found.kind = MEANS_STATIC;
        found.statics =
            arena_copy(&schema->catalog->arena, statics.items, statics.count * sizeof(void *));
    } else if (strcmp(name, "NULL") == 0 || strcmp(name, "nullptr") == 0) {
        found.constant.type = evaluator_pointer_type(self, number_type("void"));
    } else if (strcmp(name, "true") == 0 || strcmp(name, "false") == 0) {
        found.constant = number_cast(number_of_int(*name == 't'), number_type("bool"));
    } else if (!find_enumerator(schema, name, &found.constant)) {
        found.kind = MEANS_NOTHING;
    }
    vector_free(&statics);
    return found;
}

// `site` is NULL for what lies outside all frames.
static const struct meaning *find(struct evaluator *self, struct expr *name,
                                  const struct stored_site *site)
{
    struct catalog *catalog = run_schema(self->run)->catalog;
    if (!name->interned)
        name->interned =
            catalog_name(catalog, name->name + (strncmp(name->name, "::", 2) == 0 ? 2 : 0));
    uint64_t key = (uint64_t)name->interned->index << 32 | (site ? site->number + 1 : 0);
    const struct meaning *known = map_get(&self->meanings, key);
    if (known)
        return known;
    struct meaning found =
        site ? find_in_site(site, name->interned) : find_outside(self, name->interned->text);
    known = site && !found.kind ? find(self, name, NULL)
                                : arena_copy(&catalog->arena, &found, sizeof(found));
    map_put(&self->meanings, key, (void *)known);
    return known;
}

const struct meaning *names_find(struct evaluator *self, struct expr *name)
{
    return find(self, name, self->scope.site);
}

const struct meaning *names_find_outside(struct evaluator *self, struct expr *name)
{
    return find(self, name, NULL);
}

const struct stored_variable *names_choose_static(const struct evaluator *self,
                                                  const struct meaning *meaning)
{
    const struct stored_variable *chosen = NULL;
    for (const struct stored_variable *const *each = meaning->statics; *each; each++) {
        if (!schema_has_static(run_schema(self->run), *each, run_state(self->run)->steps - 1))
            continue;
        if (chosen && chosen->spec.static_address != (*each)->spec.static_address)
            return NULL;
        chosen = chosen && chosen->type->size ? chosen : *each;
    }
    return chosen;
}

// The first name in it for which the site has no meaning.
static struct expr *unknown_in(struct evaluator *self, struct expr *node,
                               const struct stored_site *site)
{
    if (node->kind == EXPR_NAME)
        return node->has_result || find(self, node, site)->kind ? NULL : node;
    struct expr *parts[] = { node->first, node->second, node->third }, *found = NULL;
    for (size_t i = 0; !found && i < COUNT_OF(parts); i++)
        found = parts[i] ? unknown_in(self, parts[i], site) : NULL;
    return found;
}

bool names_fit_site(struct evaluator *self, struct expr *expression, const struct stored_site *site)
{
    return !unknown_in(self, expression, site);
}

static const struct stored_site *site_with(const struct schema *schema, const char *name)
{
    const struct name *interned = catalog_name(schema->catalog, name);
    vector_each(site, &schema->sites)
        if ((*site)->file && find_in_site(*site, interned).kind)
            return *site;
    return NULL;
}

struct error *names_error(struct evaluator *self, const struct expr *name)
{
    const struct schema *schema = run_schema(self->run);
    const struct stored_site *own = self->scope.site, *other = site_with(schema, name->name);
    struct near_names near = { .wanted = name->name };
    AUTO_BUFFER struct buffer advice = { 0 };
    if (name->has_result)
        return expression_error(name->source, name->at, RESULT_NAME " needs `find --call`");
    for (uint32_t i = 0; own && i < own->variable_count; i++)
        near_names_offer(&near, own->variables[i]->spec.name);
    for (size_t i = 0; !other && i < schema->variables.count; i++)
        if (!own || schema->variables.items[i]->spec.static_address)
            near_names_offer(&near, schema->variables.items[i]->spec.name);
    if (other)
        buffer_format(&advice,
                      "; there is one at %s:%u, so choose a moment with --at or --step, "
                      "or a caller with --frame",
                      strrchr(other->file->path, '/') + 1, other->line);
    else
        near_names_suggest(&near, &advice);
    if (!advice.size)
        buffer_format(&advice,
                      "; a macro has no value here, and a global that no recorded "
                      "function uses needs `record --watch %s`",
                      name->name);
    return expression_error(name->source, name->at, "%s has no variable %s%s%s",
                            own ? self->scope.place.function->name : "the trace", name->name,
                            own && other ? " at this step" : "", buffer_string(&advice));
}

struct error *names_check(struct evaluator *self, struct expr *node)
{
    if (node->kind == EXPR_NAME && unknown_in(self, node, NULL) &&
        !site_with(run_schema(self->run), node->name)) {
        self->scope.site = NULL;
        return names_error(self, node);
    }
    struct expr *parts[] = { node->first, node->second, node->third };
    struct error *error = NULL;
    for (size_t i = 0; !error && i < COUNT_OF(parts); i++)
        error = parts[i] ? names_check(self, parts[i]) : NULL;
    return error;
}
