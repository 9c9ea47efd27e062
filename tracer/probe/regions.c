#include "tracer/probe/regions.h"

#include "tracer/probe/blocks.h"
#include "tracer/probe/capture_memory.h"
#include "tracer/probe/frames.h"
#include "values/walk/extent.h"

static bool find_global(struct capture *capture, const struct table_globals *globals,
                        uint64_t address, struct region *region)
{
    const struct table_global *global = globals->items + table_globals_search(globals, address);
    uint64_t offset = address - global->start;
    uint32_t type = global->type;
    if (offset > global->size)
        return false;
    if (!(type & GLOBAL_IS_READ))
        ask_tracer(capture, (struct capture_need){
                                NEED_GLOBAL, global->start,
                                (uint64_t)((const uint8_t *)global - capture->walker.tables) });
    if (offset == global->size && !(type & GLOBAL_END_IS_CLEAR))
        return false;
    *region = (struct region){ REGION_GLOBAL, global->start, global->start + global->size,
                               .type = table_checked(capture, type & ~(uint32_t)GLOBAL_FLAGS),
                               .flags = type & GLOBAL_IS_CONST ? REGION_IS_CONST : 0 };
    return true;
}

static bool find_static(struct capture *capture, uint64_t address, struct region *region)
{
    const struct space_notes *space = &capture->notes->space;
    if (address >= space->arguments_start && address < space->arguments_end) {
        *region = (struct region){ REGION_GLOBAL, space->arguments_start, space->arguments_end,
                                   .flags = REGION_IS_ARGUMENTS };
        return true;
    }
    for (size_t i = 0; i < NOTED_MODULES && space->globals[i]; i++) {
        const struct table_globals *globals = table_checked(capture, space->globals[i]);
        if (globals && address >= globals->start && address <= globals->end)
            return find_global(capture, globals, address, region);
    }
    return false;
}

void region_find(struct capture *capture, uint64_t address, struct region *region)
{
    region->kind = REGION_UNKNOWN;
    if (!capture->notes)
        return;
    // A coroutine's frames lie in a heap block or a global.
    bool is_found = frames_find_open(capture, address, region) ||
                    find_static(capture, address, region) || blocks_find(capture, address, region);
    if ((!is_found || region->kind == REGION_UNKNOWN) &&
        !frames_find_returned(capture, address, region))
        region->kind = REGION_UNKNOWN;
}

// The first time that this capture has met the block; NULL if it is not noted.
static struct met_block *first_visit_of(struct capture *capture, uint64_t cell)
{
    for (uint32_t i = 0; i < capture->met_count; i++)
        if (capture->met[i].cell == cell)
            return &capture->met[i];
    return NULL;
}

// A block keeps the type that it was first met with until the snapshot is complete.
static void find_for_walk(struct walker *walker, uint64_t address, struct region *region)
{
    struct capture *capture = (struct capture *)walker;
    region_find(capture, address, region);
    if (region->kind != REGION_HEAP)
        return;
    if (blocks_is_fresh(capture, region))
        region->flags |= REGION_IS_FRESH;
    capture->present_type = region->type;
    const struct met_block *first =
        capture->has_set_type ? first_visit_of(capture, region->cell) : NULL;
    if (first)
        region->type = first->type;
    if (capture->met_count < MET_BLOCKS)
        capture->met[capture->met_count++] = (struct met_block){ region->cell, region->type };
}

static void set_block_type(struct walker *walker, struct region *block,
                           const struct table_type *type)
{
    struct capture *capture = (struct capture *)walker;
    if (!block_type_gives_way(walker, capture->present_type, type))
        return;
    blocks_set_type(capture, block, type->self);
    capture->has_set_type = true;
    struct met_block *first = first_visit_of(capture, block->cell);
    if (first && first == &capture->met[capture->met_count - 1])
        block->type = first->type = type;
}

// The tracer may have to look the vtable up.
static const struct table_layout *find_derived(struct walker *walker,
                                               const struct table_layout *declared, uint64_t vtable)
{
    for (table_ref ref = *(const volatile table_ref *)&declared->derived; ref;) {
        const struct table_derived *derived = table_at(walker, ref);
        if (derived->vtable == vtable)
            return derived->layout ? table_at(walker, derived->layout) : NULL;
        ref = derived->next;
    }
    if (declared->derived_count < MOST_DERIVED && vtable % sizeof(vtable) == 0 &&
        extent_at(walker, vtable))
        ask_tracer((struct capture *)walker,
                   (struct capture_need){ NEED_DERIVED, vtable,
                                          (uint64_t)((const uint8_t *)declared - walker->tables) });
    return NULL;
}

void regions_serve(struct capture *capture)
{
    capture->walker.find_region = find_for_walk;
    capture->walker.set_block_type = set_block_type;
    capture->walker.find_derived = find_derived;
    capture->met_count = 0;
    capture->has_set_type = false;
}
