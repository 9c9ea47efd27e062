#include "tracer/plan/crash/origin.h"

#include "base/alloc.h"
#include "dwarf/elf/elf_data.h"
#include "tracer/cpu/registers.h"
#include "tracer/plan/crash/c_path.h"
#include "tracer/plan/frame/frame_use.h"
#include "tracer/plan/locations/locate.h"
#include "tracer/plan/variables/visible.h"

enum { MOST_TERMS = 2000 }; // they share their parts, so a walk could take very long

struct home {
    const struct debug_variable *variable;
    uint64_t address;
    const struct term *term; // if it is in a register instead
    bool is_private;         // no callee can change it
};

struct origin_search {
    struct retrace *retrace;
    VECTOR(struct home) homes;
    size_t terms_met;
};

// An address, as pointer + fixed + moving.
struct addends {
    const struct named_value *pointer, *index;
    uint64_t fixed, moving;
    bool has_moving, moving_is_unknown, has_anchor, has_failed;
};

static void add_home(struct origin_search *search, const struct debug_variable *variable)
{
    const struct stopped_frame *frame = search->retrace->frame;
    struct locator locator = { .function = frame->function,
                               .address = frame->at->address,
                               .view = UINT32_MAX };
    locator_add_variable(&locator, &variable->locations, variable->type->size);
    const struct table_operation *first = locator.operations.items;
    uint8_t base;
    int64_t offset;
    if (!locator.failed && locator_is_offset(&locator, &base, &offset)) {
        uint64_t start = base == TABLE_CFA    ? frame->cfa
                         : base == TABLE_ZERO ? 0
                                              : frame->registers[base];
        bool is_private = base != TABLE_ZERO && !frame_may_point_to(frame->function, variable);
        if (base >= GENERAL_REGISTERS || search->retrace->registers[base]->is_known)
            vector_push(&search->homes,
                        (struct home){ variable, start + (uint64_t)offset, NULL, is_private });
    } else if (!locator.failed && locator.operations.count == 2 && first->code == CODE_REGISTER &&
               first->operand < GENERAL_REGISTERS && first[1].code == CODE_APPEND) {
        vector_push(&search->homes,
                    (struct home){ variable, 0, search->retrace->registers[first->operand], true });
    }
    locator_free(&locator);
}

static struct origin_search search_begin(struct retrace *retrace)
{
    struct origin_search search = { .retrace = retrace };
    visible_list visible = { 0 };
    visible_at(retrace->frame->function, retrace->frame->at->address, &visible);
    vector_each(each, &visible)
        add_home(&search, each->variable);
    vector_free(&visible);
    return search;
}

static struct home home_at(const struct origin_search *search, uint64_t address)
{
    vector_each(home, &search->homes)
        if (!home->term && address - home->address < home->variable->type->size)
            return *home;
    const struct stopped_frame *frame = search->retrace->frame;
    const struct binary *binary = frame->function->module->binary;
    // The program's own thread-local variables end at the thread pointer.
    uint64_t block_size = binary->is_program ? elf_file_thread_block_size(binary->elf) : 0;
    bool is_thread_local = frame->thread_pointer - address - 1 < block_size;
    uint64_t start =
        is_thread_local ? frame->thread_pointer - block_size : frame->function->module->bias;
    const struct debug_static *found =
        debug_info_static_at(binary->debug, address - start, is_thread_local);
    if (!found)
        return (struct home){ 0 };
    return (struct home){ .variable = debug_info_static_variable(binary->debug, found),
                          .address = start + found->address };
}

static struct c_path path_at(struct origin_search *search, const struct home *home,
                             uint64_t address)
{
    return (struct c_path){ &search->retrace->arena, home->variable->name, false,
                            home->variable->type, address - home->address };
}

static struct named_value *named(const struct c_path *path, const char *root, uint64_t root_address)
{
    struct named_value value = { c_path_text(path), path->type, root,
                                 .root_address = root_address };
    return arena_copy(path->arena, &value, sizeof(value));
}

static const struct named_value *name_value(struct origin_search *search, struct term *term);

// The frame's own address, or that of a global as position-independent code loads it.
static bool is_anchor(struct origin_search *search, struct term *term)
{
    struct retrace *retrace = search->retrace;
    if (term == retrace->registers[STACK_POINTER] ||
        (term == retrace->registers[FRAME_POINTER] &&
         term->value + FRAME_POINTER_CFA_OFFSET == retrace->frame->cfa))
        return true;
    return term->kind == TERM_LOAD && term->left->kind == TERM_CONSTANT &&
           term->size == sizeof(uint64_t) && !home_at(search, term->left->value).variable &&
           retrace_evaluate(retrace, term);
}

static const struct named_value *name_ingredient(struct origin_search *search, struct term *term)
{
    const struct named_value *value = name_value(search, term);
    return value || !term->left || term->kind == TERM_LOAD ? value
                                                           : name_ingredient(search, term->left);
}

static void split(struct origin_search *search, struct term *term, struct addends *addends)
{
    const struct named_value *value = name_value(search, term);
    if (search->terms_met > MOST_TERMS) {
        addends->has_failed = true;
    } else if (value && value->type->kind == DEBUG_POINTER) {
        addends->has_failed |= addends->pointer != NULL;
        addends->pointer = value;
    } else if (term->kind == TERM_CONSTANT || is_anchor(search, term)) {
        addends->fixed += term->value;
        addends->has_anchor |= term->kind != TERM_CONSTANT;
    } else if (term->kind == TERM_SUM && !value) {
        split(search, term->left, addends);
        split(search, term->right, addends);
    } else {
        addends->has_moving = true;
        addends->moving_is_unknown |= !retrace_evaluate(search->retrace, term);
        addends->moving += term->value;
        addends->index = name_ingredient(search, term);
    }
}

// The array that starts at this address. Optimised code may count from outside of it.
static const struct named_value *name_array(struct origin_search *search, uint64_t address)
{
    struct home home = home_at(search, address);
    if (!home.variable || search->retrace->frame->function->body->is_optimised)
        return NULL;
    struct c_path path = path_at(search, &home, address);
    while (path.type->kind != DEBUG_ARRAY)
        if (!c_path_enter_member(&path))
            return NULL;
    if (path.offset >= path.type->element->size)
        return NULL;
    struct named_value *array = named(&path, home.variable->name, home.address);
    array->value = address - path.offset;
    array->is_known = true;
    return array;
}

static struct debug_type *element_of(const struct named_value *base)
{
    return base->type->kind == DEBUG_ARRAY ? base->type->element : debug_type_target(base->type);
}

static const struct reach *reach_of(struct origin_search *search, struct term *address,
                                    const struct addends *addends)
{
    const struct named_value *base = addends->pointer;
    if (addends->has_failed || (base && addends->has_anchor))
        return NULL;
    if (!base && (!addends->has_moving || !(base = name_array(search, addends->fixed))))
        return NULL;
    struct reach reach = { base, addends->index, element_of(base)->size,
                           .is_indexed = addends->has_moving };
    reach.is_known = retrace_evaluate(search->retrace, address);
    reach.address = address->value;
    uint64_t sum = (addends->pointer ? base->value : 0) + addends->fixed + addends->moving;
    if (reach.is_known && base->is_known && !addends->moving_is_unknown && sum != reach.address)
        return NULL;
    return arena_copy(&search->retrace->arena, &reach, sizeof(reach));
}

int64_t reach_element(const struct reach *reach)
{
    int64_t distance = (int64_t)(reach->address - reach->base->value);
    int64_t size = (int64_t)MAX(reach->element_size, 1);
    return distance / size - (distance % size < 0);
}

static bool has_array_member(const struct debug_type *type)
{
    for (size_t i = 0; i < type->member_count; i++)
        if (type->members[i].type->kind == DEBUG_ARRAY || has_array_member(type->members[i].type))
            return true;
    return false;
}

// Takes the path from the reach's base to the element that it leads into.
static bool enter_element(struct c_path *path, struct reach reach, uint64_t fixed)
{
    const struct named_value *base = reach.base;
    bool is_pointer = base->type->kind == DEBUG_POINTER;
    path->text = base->text;
    path->type = element_of(base);
    if (!reach.element_size)
        return false;
    if (!reach.is_indexed) {
        reach.address = base->value + fixed;
    } else if (!reach.is_known || !base->is_known) {
        c_path_index(path, NULL);
        return path->type->kind == DEBUG_POINTER;
    }
    int64_t index = reach_element(&reach);
    path->offset = reach.address - base->value;
    // p->items[9], with too few items or a flexible number, must not pass for a member of p[1].
    if (is_pointer && index && has_array_member(path->type)) {
        path->is_target = true;
        return true;
    }
    path->offset -= (uint64_t)index * reach.element_size;
    if (is_pointer && !index && (!reach.is_indexed || has_array_member(path->type)))
        path->is_target = true;
    else
        c_path_index(path, &index);
    return true;
}

static struct named_value *name_place(struct origin_search *search, struct term *load)
{
    struct addends addends = { 0 };
    split(search, load->left, &addends);
    if (!addends.has_failed && !addends.pointer && !addends.has_moving) {
        struct home home = home_at(search, addends.fixed);
        if (!home.variable)
            return NULL;
        if (home.is_private)
            retrace_evaluate_private(search->retrace, load);
        struct c_path path = path_at(search, &home, addends.fixed);
        return c_path_enter_scalar(&path, load->size)
                   ? named(&path, home.variable->name, home.address)
                   : NULL;
    }
    const struct reach *reach = reach_of(search, load->left, &addends);
    struct c_path path = { .arena = &search->retrace->arena };
    if (!reach || !enter_element(&path, *reach, addends.fixed) ||
        !c_path_enter_scalar(&path, load->size))
        return NULL;
    struct named_value *value = named(&path, reach->base->root, reach->base->root_address);
    value->from = reach;
    value->has_changed = reach->base->has_changed;
    return value;
}

static struct named_value *name_register(struct origin_search *search, const struct term *term)
{
    vector_each(home, &search->homes) {
        const struct debug_type *type = home->variable->type;
        if (home->term == term && !type->member_count && type->kind != DEBUG_ARRAY) {
            struct c_path path = path_at(search, home, 0);
            return named(&path, home->variable->name, 0);
        }
    }
    return NULL;
}

static const struct named_value *name_value(struct origin_search *search, struct term *term)
{
    struct retrace *retrace = search->retrace;
    if (search->terms_met++ > MOST_TERMS)
        return NULL;
    struct named_value *value = name_register(search, term);
    if (!value && term->kind == TERM_LOAD) {
        value = name_place(search, term);
        if (!value) { // clang parks values in unnamed slots of the frame
            struct term *parked = retrace_stored_term(retrace, term);
            return parked ? name_value(search, parked) : NULL;
        }
        value->has_changed |= retrace_is_overwritten(retrace, term);
        if (value->has_changed && retrace->frame->function->body->is_optimised)
            return NULL; // the place may have been another variable's
    }
    if (value) {
        value->is_known = retrace_evaluate(retrace, term);
        value->value = term->value;
    }
    return value;
}

const struct reach *origin_of_address(struct retrace *retrace, struct term *address)
{
    struct origin_search search = search_begin(retrace);
    struct addends addends = { 0 };
    split(&search, address, &addends);
    const struct reach *reach = reach_of(&search, address, &addends);
    vector_free(&search.homes);
    return reach;
}

const struct named_value *origin_of_value(struct retrace *retrace, struct term *value)
{
    struct origin_search search = search_begin(retrace);
    const struct named_value *found = name_value(&search, value);
    vector_free(&search.homes);
    return found;
}
