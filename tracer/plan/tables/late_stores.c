#include "tracer/plan/tables/late_stores.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "dwarf/elf/elf_data.h"
#include "tracer/cpu/effect.h"
#include "tracer/plan/code/code.h"
#include "tracer/plan/core/module_lookup.h"
#include "tracer/plan/frame/frame_offsets.h"

#include <string.h>

// Each store is followed back over at most so many instructions.
enum { FURTHEST_WAY = 512 };

// Instructions are known by their index. The lists hold one more than that, and end with 0.
struct step_back {
    uint32_t first_jumper, next_jumper;
    uint32_t first_draft;
    uint32_t visit; // the latest walk that has been here
    struct store_target stored;
};

struct late_store_search {
    const struct function_plan *function;
    const draft_list *drafts;
    struct step_back *steps;
    uint32_t visit;
    VECTOR(uint32_t) way;
    VECTOR(struct pending_store) found;
};

// Position-independent code first puts a global's address into a register. The nearest instruction
// above that writes the register is taken for that; a wrong guess only withholds a value.
static struct store_target as_global(const struct function_plan *function,
                                     const struct instruction *at, struct store_target place)
{
    enum { FURTHEST_WRITER = 128 };
    const struct instruction *first = at - MIN(at - function->instructions, FURTHEST_WRITER);
    while (at > first && !(effect_of(--at).writes >> place.base & 1))
        continue;
    struct effect effect = effect_of(at);
    if (!at->relative_at || effect.target.kind != EFFECT_REGISTER ||
        effect.target.base != place.base)
        return place;
    if (effect.action == EFFECT_ADDRESS)
        place.offset += (int64_t)at->target;
    else if (elf_file_slot_at(function->module->binary->elf, at->target - function->module->bias))
        place.slot = at->target;
    else
        return place;
    place.base = TABLE_ZERO;
    return place;
}

// Its size is 0 unless the instruction stores to a place that has no index.
static struct store_target place_stored(const struct function_plan *function,
                                        const struct instruction *at)
{
    struct effect effect = effect_of(at);
    const struct effect_operand *access = effect.accesses;
    struct frame_span span;
    if (effect.access_count != 1 || !access->is_written || access->index != TABLE_ZERO ||
        access->is_thread_local)
        return (struct store_target){ 0 };
    if (frame_span_stored(function, at, &span))
        return (struct store_target){ TABLE_CFA, access->size, .offset = span.start };
    struct store_target place = { access->base, access->size, .offset = (int64_t)access->constant };
    return place.base == TABLE_ZERO ? place : as_global(function, at, place);
}

static void index_function(struct late_store_search *search)
{
    const struct function_plan *function = search->function;
    for (uint32_t i = 0; i < function->instruction_count; i++) {
        const struct instruction *at = &function->instructions[i];
        const struct instruction *target =
            instruction_branches(at) ? code_instruction_at(function, at->target) : NULL;
        search->steps[i].stored = place_stored(function, at);
        if (target) {
            struct step_back *step = &search->steps[target - function->instructions];
            search->steps[i].next_jumper = step->first_jumper;
            step->first_jumper = i + 1;
        }
    }
    for (size_t i = search->drafts->count; i-- > 0;) {
        const struct instruction *at =
            code_instruction_at(function, search->drafts->items[i].site.address);
        if (at)
            search->steps[at - function->instructions].first_draft = (uint32_t)i + 1;
    }
}

// The last statement of this line that begins at the instruction, or NULL.
static const struct site *statement_at(const struct late_store_search *search, uint32_t index,
                                       const struct line_row *line)
{
    const struct site *found = NULL;
    uint64_t address = search->function->instructions[index].address;
    for (size_t i = search->steps[index].first_draft;
         i && i <= search->drafts->count && search->drafts->items[i - 1].site.address == address;
         i++) {
        const struct site *site = &search->drafts->items[i - 1].site;
        if (site->flags & SITE_STATEMENT && site->line == line->line && site->path == line->path)
            found = site;
    }
    return found;
}

// No store is moved past one to the same place, nor past code that the compiler cannot see.
static bool is_barrier(const struct late_store_search *search, uint32_t index,
                       struct store_target place)
{
    const struct instruction *at = &search->function->instructions[index];
    struct store_target other = search->steps[index].stored;
    if (instruction_is_call(at))
        return at->flow != FLOW_CALL || !module_function_at(search->function->module, at->target);
    return other.size && other.base == place.base && other.slot == place.slot &&
           (uint64_t)other.offset - (uint64_t)place.offset + other.size - 1 <
               (uint64_t)place.size + other.size - 1;
}

static void go_back_to(struct late_store_search *search, uint32_t index, struct store_target place)
{
    if (search->steps[index].visit == search->visit || search->way.count == FURTHEST_WAY ||
        is_barrier(search, index, place))
        return;
    search->steps[index].visit = search->visit;
    vector_push(&search->way, index);
}

// Lists the instructions from which the store is reached, as far back as a statement of `line`, if
// there is one. Returns whether such a statement was met.
static bool walk_back(struct late_store_search *search, uint32_t store, const struct line_row *line)
{
    const struct instruction *instructions = search->function->instructions;
    struct store_target place = search->steps[store].stored;
    bool has_met = false;
    search->way.count = 0;
    search->steps[store].visit = ++search->visit;
    vector_push(&search->way, store);
    for (size_t i = 0; i < search->way.count; i++) {
        uint32_t index = search->way.items[i];
        if (line && statement_at(search, index, line)) {
            has_met = true;
            continue;
        }
        if (index && instruction_continues(&instructions[index - 1]) &&
            instruction_end(&instructions[index - 1]) == instructions[index].address)
            go_back_to(search, index - 1, place);
        for (uint32_t from = search->steps[index].first_jumper; from;
             from = search->steps[from - 1].next_jumper)
            go_back_to(search, from - 1, place);
    }
    return has_met;
}

// Whether the line belongs to the loop. If the store was its only work, it has no code left there,
// and then counts if it lies between two lines that have.
static bool loop_spans(const struct late_store_search *search, uint32_t first, uint32_t last,
                       const struct line_row *line)
{
    const struct site *above = NULL, *below = NULL;
    vector_each(index, &search->way) {
        uint32_t draft = *index >= first && *index <= last ? search->steps[*index].first_draft : 0;
        if (!draft)
            continue;
        const struct site *site = &search->drafts->items[draft - 1].site;
        if (statement_at(search, *index, line))
            return true;
        if (site->path == line->path)
            *(site->line < line->line ? &above : &below) = site;
        if (above && below && above->inlined == below->inlined)
            return true;
    }
    return false;
}

// A store that has been moved out of a loop has no line, or one that lies in the loop. Returns the
// first instruction of such a loop on the way, or UINT32_MAX.
static uint32_t loop_left_behind(const struct late_store_search *search, uint32_t store,
                                 const struct line_row *line)
{
    const struct function_plan *function = search->function;
    uint32_t found = UINT32_MAX;
    vector_each(index, &search->way) {
        const struct instruction *jump = &function->instructions[*index];
        const struct instruction *head = instruction_branches(jump) && jump->target <= jump->address
                                             ? code_instruction_at(function, jump->target)
                                             : NULL;
        uint32_t first = head ? (uint32_t)(head - function->instructions) : 0;
        if (!head || search->steps[first].visit != search->visit ||
            (store >= first && store <= *index))
            continue;
        if (first < found && (!line || loop_spans(search, first, *index, line)))
            found = first;
    }
    return found;
}

// NULL if the compiler says that the instruction belongs to no line.
static const struct line_row *own_line(const struct function_plan *function, uint64_t address)
{
    const struct line_row *row = code_row_at(function, address);
    bool is_borrowed = row && row + 1 < function->body->rows + function->body->row_count &&
                       row[1].address + function->module->bias <= address;
    return is_borrowed ? NULL : row;
}

static void add_pending(struct late_store_search *search, uint32_t index, uint32_t store,
                        uint32_t first_view)
{
    const struct instruction *instructions = search->function->instructions;
    if (search->steps[index].first_draft)
        vector_push(&search->found,
                    (struct pending_store){ instructions[index].address, first_view,
                                            &instructions[store], search->steps[store].stored });
}

static void search_store(struct late_store_search *search, uint32_t store)
{
    const struct function_plan *function = search->function;
    const struct line_row *line = own_line(function, function->instructions[store].address);
    walk_back(search, store, NULL);
    uint32_t loop = loop_left_behind(search, store, line);
    vector_each(index, &search->way)
        if (*index >= loop)
            add_pending(search, *index, store, 0);
    // Only gcc marks a statement apart from its code. Other compilers' steps follow the stores.
    if (loop != UINT32_MAX || !line || !function->body->is_from_gcc ||
        !walk_back(search, store, line))
        return;
    vector_each(index, &search->way) {
        const struct site *own = statement_at(search, *index, line);
        if (!own || own->view != AFTER_ALL_VIEWS)
            add_pending(search, *index, store, own ? own->view + 1 : 0);
    }
}

static int compare_addresses(const void *a, const void *b)
{
    return COMPARE(((const struct pending_store *)a)->address,
                   ((const struct pending_store *)b)->address);
}

void pending_stores_find(struct plan *plan, struct function_plan *function,
                         const draft_list *drafts)
{
    if (!function->body->is_optimised || plan->options.calls_only)
        return;
    AUTO_FREE struct step_back *steps = alloc_zeroed(function->instruction_count, sizeof(*steps));
    struct late_store_search search = { function, drafts, .steps = steps };
    index_function(&search);
    for (uint32_t i = 0; i < function->instruction_count; i++)
        if (steps[i].stored.size)
            search_store(&search, i);
    vector_sort(&search.found, compare_addresses);
    function->pending_count = search.found.count;
    function->pending = arena_copy(&plan->arena, search.found.items,
                                   search.found.count * sizeof(*search.found.items));
    vector_free(&search.found);
    vector_free(&search.way);
}
