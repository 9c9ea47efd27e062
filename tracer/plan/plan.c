#include "tracer/plan/plan.h"

#include "base/alloc.h"
#include "tracer/plan/globals/watched.h"
#include "tracer/plan/library/view.h"
#include "tracer/plan/variables/constants.h"
#include "tracer/plan/writes/known_functions.h"
#include "values/shape/shapes.h"

struct plan *plan_create(const struct plan_options *options, void *area, size_t area_size)
{
    struct plan *plan = NEW(struct plan);
    plan->options = *options;
    plan->tables = (struct table_area){ .bytes = area, .capacity = area_size };
    shapes_init(&plan->shapes, options->limits,
                (struct type_source){ library_view, debug_type_target }, &plan->tables);
    plan->constants = constants_create();
    plan->known = options->watches_writes ? known_functions_create(&plan->tables) : NULL;
    return plan;
}

static void close_binary(struct binary *binary)
{
    debug_info_close(binary->debug);
    call_frames_close(binary->frames);
    elf_file_close(binary->elf);
    map_free(&binary->imports);
    map_free(&binary->known_imports);
    vector_free(&binary->data);
    map_free(&binary->readable_names);
    map_free(&binary->checked_sources);
}

void plan_destroy(struct plan *plan)
{
    if (!plan)
        return;
    vector_each(binary, &plan->binaries)
        close_binary(*binary);
    global_index_free(plan->globals);
    constants_destroy(plan->constants);
    vector_free(&plan->binaries);
    vector_free(&plan->modules);
    vector_free(&plan->sites);
    vector_free(&plan->hooks);
    known_functions_free(plan->known);
    text_map_free(&plan->binaries_by_identity);

    text_map_free(&plan->removed_arguments);
    text_map_free(&plan->pointer_lists);
    shapes_free(&plan->shapes);
    map_free(&plan->extra_sites);
    arena_free(&plan->arena);
    free(plan);
}
