#include "tracer/engine/code/areas.h"

#include "base/alloc.h"
#include "base/assertion.h"
#include "tracer/cpu/mover.h"
#include "tracer/engine/access/regions.h"
#include "tracer/engine/code/redirection.h"
#include "tracer/probe/images.h"

// Only the pages that are written cost memory.
enum { COPY_GROWTH = 48, SLOTS_GROWTH = 8, SMALLEST_AREA = 128 * 1024, LARGEST_AREA = 768 << 20 };

static uint64_t code_size_of(const struct module_plan *plan)
{
    uint64_t size = 0;
    for (size_t i = 0; i < plan->function_count; i++)
        for (size_t k = 0; k < plan->functions[i].debug->range_count; k++)
            size +=
                plan->functions[i].debug->ranges[k].end - plan->functions[i].debug->ranges[k].start;
    return size;
}

bool area_add(struct thread *thread, struct module *module)
{
    const struct module_plan *plan = module->plan;
    if (module->area.start)
        return true;
    uint64_t code_size = code_size_of(plan);
    uint64_t growth = thread->space->mode.engine->uses_rings ? COPY_GROWTH : SLOTS_GROWTH;
    uint64_t size = PAGE_ROUNDED(MIN(code_size * growth + SMALLEST_AREA, LARGEST_AREA));
    module->area.start = region_map_near(thread, plan, size);
    module->area.size = module->area.start ? size : 0;
    if (module->area.start && thread->space->mode.engine->uses_rings) {
        size = (size_t)(probe_image_end - probe_image);
        module->area.has_probe =
            memory_write(&thread->space->memory, module->area.start, probe_image, size);
        module->area.used = RECORD_PADDED(size);
    }
    return module->area.start;
}

uint64_t area_take(struct module *module, uint64_t size)
{
    ASSERT(size <= area_room(module));
    uint64_t address = area_next(module);
    module->area.used += size;
    return address;
}

struct placed_code *area_place(struct space *space, struct module *module, struct mover *mover)
{
    struct placed_code *placed = NULL;
    if (mover_finish(mover) && mover->bytes.size <= area_room(module) &&
        memory_write(&space->memory, mover->code.address, mover->bytes.bytes, mover->bytes.size)) {
        area_take(module, mover->bytes.size);
        placed = NEW(struct placed_code);
        *placed = (struct placed_code){ .moved = mover->code, .users = 1 };
        vector_push(&module->area.placed, placed);
    } else {
        moved_code_free(&mover->code);
    }
    buffer_free(&mover->bytes);
    return placed;
}

void area_trim(struct thread *thread, struct module *module)
{
    uint64_t size =
        PAGE_ROUNDED(module->area.used + code_size_of(module->plan) * SLOTS_GROWTH + PAGE_BYTES);
    if (size >= module->area.size)
        return;
    region_unmap(thread, module->area.start + size, module->area.size - size);
    module->area.size = size;
}

void area_unmap(struct thread *thread, struct module *module)
{
    region_unmap(thread, module->area.start, module->area.size);
    module->area.used = 0;
}

void area_drop(struct thread *thread, struct module *module)
{
    area_unmap(thread, module);
    area_free(module);
    module->area = (struct code_area){ 0 };
}

struct code_area area_clone(const struct code_area *parent)
{
    struct code_area area = *parent;
    memset(&area.placed, 0, sizeof(area.placed));
    vector_each(placed, &parent->placed) {
        (*placed)->users++;
        vector_push(&area.placed, *placed);
    }
    return area;
}

static void placed_code_release(struct placed_code *placed)
{
    if (--placed->users)
        return;
    moved_code_free(&placed->moved);
    redirection_free(&placed->redirection);
    free(placed);
}

void area_free(struct module *module)
{
    vector_each(placed, &module->area.placed)
        placed_code_release(*placed);
    vector_free(&module->area.placed);
}
