#include "query/objects/targets.h"

#include "base/alloc.h"

enum { MOST_LIVE_CELLS = 1 << 21, WINDOW_LENGTH = 16 };

struct live_object *targets_holder(struct live_objects *objects, uint64_t address)
{
    struct live_object *best = NULL;
    const object_list *found = live_objects_in(objects, address, address + 1);
    vector_each(object, found)
        if (!best || (*object)->layout->base.size > best->layout->base.size)
            best = *object;
    return best;
}

// The largest object that has all of the target as a part. One whose type is in doubt has no parts
// but its elements.
static struct live_object *find_whole(struct live_objects *objects, struct pointer_target target,
                                      struct object_link *link)
{
    struct live_object *best = NULL;
    const object_list *found = live_objects_in(objects, target.address, target.address + 1);
    vector_each(each, found) {
        struct live_object *object = *each;
        uint32_t depth;
        uint64_t room;
        if ((!best || object->layout->base.size > best->layout->base.size) &&
            layout_has_part(object->layout, target.address - object->address, target.type, &depth,
                            &room) &&
            (room >= target.length || object->variable) &&
            (!object->is_doubtful || depth <= !object->layout->type)) {
            best = object;
            *link = (struct object_link){ object->number, depth,
                                          room > 1 || target.length < 2 ? MIN(target.length, room)
                                                                        : 0 };
        }
    }
    return best;
}

// Ends the objects that have turned out to be parts of `whole`.
static void end_parts(struct live_objects *objects, const struct live_object *whole)
{
    uint64_t end = whole->address + whole->layout->base.size;
    const object_list *found = live_objects_in(objects, whole->address, end);
    vector_each(each, found) {
        const struct cell_layout *layout = (*each)->layout;
        uint64_t address = (*each)->address, room;
        uint32_t depth;
        if (*each != whole && !(*each)->variable && address >= whole->address &&
            layout->base.size < whole->layout->base.size &&
            layout_has_part(whole->layout, address - whole->address,
                            layout->type ? layout->type : layout_element(layout)->type, &depth,
                            &room) &&
            room >= (layout->type ? 1 : layout->base.length))
            live_objects_end(objects, *each);
    }
}

// The long array in whose part without cells the address lies, or NULL.
static const struct live_object *cut_array(struct live_objects *objects,
                                           const struct region_fact *region, uint64_t address)
{
    const struct live_object *first = region ? targets_holder(objects, region->start) : NULL;
    return first && address - first->address < first->layout->base.size &&
                   first->layout->base.kept < first->layout->base.length
               ? first
               : NULL;
}

// Behind the cells of a long array, each few elements that a pointer leads into become an object.
static struct pointer_target window_of(const struct live_object *array,
                                       struct pointer_target target)
{
    const struct object_layout *layout = &array->layout->base;
    uint64_t size = target.type->size, index = (target.address - array->address) / size;
    target.length = 0;
    if (layout->element->size != size || (target.address - array->address) % size ||
        index < layout->kept)
        return target;
    uint64_t length = MIN(layout->kept, WINDOW_LENGTH), before = (index - layout->kept) % length;
    target.address -= before * size;
    target.length = MIN(length, layout->length - (index - before));
    return target;
}

// Numbers that reach the end of a block fill it from its start, unless something else is there.
static void widen(struct live_objects *objects, const struct region_fact *block,
                  struct pointer_target *target)
{
    uint64_t before = target->address - block->start, size = target->type->size;
    if (target->type->kind > DEBUG_POINTER || !target->length || before % size ||
        target->address + target->length * size != block->end ||
        targets_holder(objects, block->start))
        return;
    target->address = block->start;
    target->length += before / size;
}

static struct live_object *begin_target(struct live_objects *objects, struct pointer_target target,
                                        const struct region_fact *region)
{
    bool is_block = region && region->kind == REGION_HEAP && target.address < region->end;
    if (is_block)
        widen(objects, region, &target);
    struct live_object *object = live_objects_begin(
        objects, layouts_for_object(&objects->layouts, target.type, target.length), target.address,
        false);
    object->pointer = target.pointer;
    object->is_doubtful = target.is_in_union ||
                          (is_block && object->layout->base.size > region->end - target.address);
    // Only the whole way forgets what a block held before it was made.
    object->since = run_state(objects->run)->memory.way.is_whole && is_block ? 0 : UINT64_MAX;
    if (is_block)
        object->block = (struct readable_range){ region->start, region->end };
    if (!object->is_doubtful)
        end_parts(objects, object);
    return object;
}

static struct live_object *find_or_begin(struct live_objects *objects, struct pointer_target target,
                                         struct object_link *link)
{
    struct live_object *object = find_whole(objects, target, link);
    uint64_t length = target.length;
    for (int tries = 0; !object && tries < 2 && objects->live_cells < MOST_LIVE_CELLS; tries++) {
        const struct region_fact *found = run_region(objects->run, target.address);
        struct region_fact copy = found ? *found : (struct region_fact){ 0 };
        const struct region_fact *region = found ? &copy : NULL;
        const struct live_object *array = cut_array(objects, region, target.address);
        if (array) {
            target.length = 0;
            object = find_whole(objects, target, link);
        }
        if (!object) {
            begin_target(objects, array ? window_of(array, target) : target, region);
            object = find_whole(objects, target, link);
        }
        if (array && object && link->depth == 1 && !object->layout->type)
            link->length = length;
    }
    return object;
}

bool targets_link(struct live_objects *objects, struct pointer_target target,
                  struct object_link *ret)
{
    uint64_t size;
    if (!target.type->size ||
        __builtin_mul_overflow(MAX(target.length, 1), target.type->size, &size) ||
        target.address + size < target.address)
        return false;
    struct live_object *object = find_or_begin(objects, target, ret);
    if (!object)
        return false;
    object->is_pointed_to = true;
    live_objects_escape(objects, object);
    if (object->has_missed_changes)
        live_objects_renew(objects, object);
    return true;
}
