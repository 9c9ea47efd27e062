#include "tracer/record/memory/pointers.h"

#include "tracer/plan/memory/derived.h"
#include "tracer/plan/memory/global_extents.h"
#include "tracer/plan/module.h"
#include "tracer/record/memory/stack_regions.h"
#include "values/shape/memory_types.h"
#include "values/walk/extent.h"

static struct module_plan *module_at(const struct tracker *tracker, uint64_t address)
{
    const struct surveyed_module *module = tracker->survey.modules.items;
    if (!tracker->survey.modules.count)
        return NULL;
    for (size_t left = tracker->survey.modules.count; left > 1; left -= left / 2)
        module += module[left / 2].start <= address ? left / 2 : 0;
    return address >= module->start && address <= module->end ? module->plan : NULL;
}

static uint32_t type_of_global(const struct tracker *tracker, const struct table_global *global)
{
    table_ref ref = global->type & ~(uint32_t)GLOBAL_FLAGS;
    return ref ? ((const struct table_type *)table_get(&tracker->options.plan->tables, ref))
                         ->shape +
                     1
               : 0;
}

static void notice_global(struct tracker *tracker, uint32_t thread, struct module_plan *module,
                          uint64_t value)
{
    const struct table_global *global = module_global_at(module, value);
    if (!global)
        return;
    uint64_t end = global->start + global->size;
    log_set_region(
        tracker->log, thread,
        &(struct region_answer){ global->start, global->start, end, type_of_global(tracker, global),
                                 REGION_GLOBAL,
                                 .flags = global->type & GLOBAL_IS_CONST ? REGION_IS_CONST : 0 },
        global->type & GLOBAL_END_IS_CLEAR && module_global_at(module, end) == global);
}

static void notice_vtable(struct tracker *tracker, const struct module_plan *module, uint64_t value)
{
    struct debug_type *type = value % sizeof(value) || map_get(&tracker->vtables, value)
                                  ? NULL
                                  : module_vtable_type(module, value);
    if (!type)
        return;
    map_put(&tracker->vtables, value, type);
    log_note_vtable(tracker->log, value, shapes_add(&tracker->options.plan->shapes, type));
}

void pointer_notice_in_modules(struct tracker *tracker, uint32_t thread, uint64_t value)
{
    uint64_t *noticed = &tracker->noticed[(value ^ value >> 10) % NOTICED_VALUES];
    struct module_plan *module = *noticed == value ? NULL : module_at(tracker, value);
    if (!module)
        return;
    *noticed = value;
    if (module_has_data_at(module, value) || module_has_data_at(module, value - 1)) {
        notice_global(tracker, thread, module, value);
        notice_vtable(tracker, module, value);
    } else if (value >= module->start && value < module->end) {
        log_note_function(tracker->log, value);
    }
}

static inline struct heap_block *block_starting(struct tracker *tracker, uint64_t value)
{
    struct heap_block *block =
        value % GRANULE || !value ? NULL : heap_map_find(&tracker->heap, value);
    return block && block->is_live && block->start == value ? block : NULL;
}

// As a walk would; see values/walk/follow.c.
static NEVER_INLINE void infer_type(struct tracker *tracker, uint32_t thread,
                                    struct heap_block *block, struct shape *pointer, bool is_local)
{
    struct plan *plan = tracker->options.plan;
    struct shape *target =
        (pointer->target ? pointer->target : shape_target(&plan->shapes, pointer))->plain;
    const struct debug_type *type = target->type;
    if (block->type == target->index + 1 || !type->size || (type->size == 1 && is_local) ||
        pointer->type->points_to_one || type->is_polymorphic || type->kind == DEBUG_VOID ||
        type->kind == DEBUG_FUNCTION || type->kind == DEBUG_OPAQUE)
        return;
    table_ref wanted = shape_memory_type(&plan->shapes, target),
              known = block->type ? shapes_at(&plan->shapes, block->type - 1)->memory_type : 0;
    const struct walker walker = { .tables = plan->tables.bytes };
    if (!wanted || !block_type_gives_way(&walker, known ? table_at(&walker, known) : NULL,
                                         table_at(&walker, wanted)))
        return;
    block->type = target->index + 1;
    struct region_answer region = region_of_block(block);
    log_set_region(tracker->log, thread, &region, true);
}

inline void pointer_infer_type(struct tracker *tracker, uint32_t thread, uint64_t value,
                               struct shape *pointer, bool is_local)
{
    struct heap_block *block = block_starting(tracker, value);
    if (!block)
        return;
    // Whether a type gives way depends on nothing but the two types.
    uint32_t type = block->type;
    uint64_t pair = ((uint64_t)pointer->index * 2 + is_local + 1) << 32 | type,
             *kept = &tracker->kept_types[(pointer->index * 31 + type) % KEPT_TYPES];
    if (*kept == pair)
        return;
    infer_type(tracker, thread, block, pointer, is_local);
    if (block->type == type)
        *kept = pair;
}

// Returns one more than the index of the shape of what holds the address, or 0.
static uint32_t holder_of(struct tracker *tracker, uint64_t address, uint64_t *start)
{
    const struct heap_block *block = heap_map_find(&tracker->heap, address);
    const struct stack_object *object = block ? NULL : stack_object_at(tracker, address);
    struct module_plan *module = block || object ? NULL : module_at(tracker, address);
    const struct table_global *global =
        module && module_has_data_at(module, address) ? module_global_at(module, address) : NULL;
    *start = block ? block->start : object ? object->start : global ? global->start : 0;
    return block    ? block->type
           : object ? object->type
           : global ? type_of_global(tracker, global)
                    : 0;
}

void pointer_infer_type_from(struct tracker *tracker, uint32_t thread, uint64_t value,
                             uint64_t address)
{
    struct heap_block *block = block_starting(tracker, value);
    uint64_t start;
    uint32_t type = block && !block->type ? holder_of(tracker, address, &start) : 0;
    struct shape *holder = type ? shapes_at(&tracker->options.plan->shapes, type - 1) : NULL;
    struct shape *pointer = holder && holder->type->size
                                ? shape_pointer_at(holder, (address - start) % holder->type->size)
                                : NULL;
    if (pointer)
        infer_type(tracker, thread, block, pointer, false);
}

void pointers_forget(struct tracker *tracker)
{
    memset(tracker->noticed, 0, sizeof(tracker->noticed));
    map_free(&tracker->vtables);
}
