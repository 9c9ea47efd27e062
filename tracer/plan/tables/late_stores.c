#include "tracer/plan/tables/late_stores.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "tracer/cpu/operands.h"
#include "tracer/plan/code/code.h"
#include "tracer/plan/core/module_lookup.h"

#include <string.h>

// Each store is followed back over at most so many instructions.
enum { FURTHEST_WAY = 512 };

// Instructions are known by their index. The lists hold one more than that, and end with 0.
struct step_back {
    uint32_t first_jumper, next_jumper;
    uint32_t first_draft;
    uint32_t writes;              // a bit for each register
    struct effect_operand stored; // its size is 0 unless the instruction stores
    // The latest walk that has been here, and what it has found.
    uint32_t visit, next_on_way;
    uint32_t later_writes; // the registers that change between here and the store
    bool is_pending;
    uint32_t first_view;
    const struct address_formula *place;
};

struct late_store_search {
    struct plan *plan;
    const struct function_plan *function;
    const draft_list *drafts;
    struct step_back *steps;
    uint32_t visit;
    VECTOR(uint32_t) way;
    VECTOR(struct pending_store) found;
    struct arena scratch;
};

static void note_effect(struct step_back *step, const struct instruction *at)
{
    struct effect effect = effect_of(at);
    step->writes = effect.writes;
    if (effect.access_count == 1 && effect.accesses->is_written)
        step->stored = effect.accesses[0];
}

static void index_function(struct late_store_search *search)
{
    const struct function_plan *function = search->function;
    for (uint32_t i = 0; i < function->instruction_count; i++) {
        const struct instruction *at = &function->instructions[i];
        const struct instruction *target =
            instruction_branches(at) ? code_instruction_at(function, at->target) : NULL;
        note_effect(&search->steps[i], at);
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

static bool has_site_behind(const struct late_store_search *search, uint32_t index,
                            const struct site *site)
{
    for (size_t i = search->steps[index].first_draft;
         i <= search->drafts->count && search->drafts->items[i - 1].site.address == site->address;
         i++)
        if (search->drafts->items[i - 1].site.view > site->view)
            return true;
    return false;
}

// No store is moved past one to the same place, nor past code that the compiler cannot see.
static bool is_barrier(const struct late_store_search *search, uint32_t index,
                       uint32_t later_writes)
{
    const struct effect_operand *place = &search->steps[search->way.items[0]].stored;
    const struct instruction *at = &search->function->instructions[index];
    const struct effect_operand *other = &search->steps[index].stored;
    if (instruction_is_call(at))
        return at->flow != FLOW_CALL || !module_function_at(search->function->module, at->target);
    return other->size && other->base == place->base && other->index == place->index &&
           !(later_writes & (register_bit(place->base) | register_bit(place->index))) &&
           other->is_thread_local == place->is_thread_local &&
           other->constant - place->constant + other->size - 1 <
               (uint64_t)place->size + other->size - 1;
}

static void go_back_to(struct late_store_search *search, uint32_t index, uint32_t from)
{
    struct step_back *step = &search->steps[index];
    uint32_t later_writes = search->way.count ? search->steps[from].later_writes | step->writes : 0;
    if (step->visit == search->visit || search->way.count == FURTHEST_WAY ||
        (search->way.count && is_barrier(search, index, later_writes)))
        return;
    step->later_writes = later_writes;
    step->visit = search->visit;
    step->next_on_way = from;
    step->is_pending = false;
    vector_push(&search->way, index);
}

// Lists the instructions from which the store is reached, as far back as a statement of `line`, if
// there is one. Returns whether such a statement was met.
static bool walk_back(struct late_store_search *search, uint32_t store, const struct line_row *line)
{
    const struct instruction *instructions = search->function->instructions;
    bool has_met = false;
    search->way.count = 0;
    search->visit++;
    go_back_to(search, store, store);
    for (size_t i = 0; i < search->way.count; i++) {
        uint32_t index = search->way.items[i];
        if (line && statement_at(search, index, line)) {
            has_met = true;
            continue;
        }
        if (index && instruction_continues(&instructions[index - 1]) &&
            instruction_end(&instructions[index - 1]) == instructions[index].address)
            go_back_to(search, index - 1, index);
        for (uint32_t from = search->steps[index].first_jumper; from;
             from = search->steps[from - 1].next_jumper)
            go_back_to(search, from - 1, index);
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

// A crash can come anywhere between a step that lacks the store and the store itself.
static void mark_pending(struct late_store_search *search, uint32_t index, uint32_t first_view)
{
    struct step_back *step = &search->steps[index];
    if (!step->first_draft || step->is_pending)
        return;
    step->first_view = first_view;
    for (step->is_pending = true; !(step = &search->steps[step->next_on_way])->is_pending;) {
        step->is_pending = true;
        step->first_view = 0;
    }
}

static bool way_has_call(const struct late_store_search *search)
{
    vector_each(index, &search->way)
        if (instruction_is_call(&search->function->instructions[*index]))
            return true;
    return false;
}

// Each instruction of the way comes behind the one that follows it towards the store.
static void add_pending(struct late_store_search *search, uint32_t store)
{
    const struct function_plan *function = search->function;
    const struct address_formula *copied = NULL, *kept = NULL;
    const struct effect_operand *stored = &search->steps[store].stored;
    if (!search->steps[store].is_pending)
        return;
    bool has_call = way_has_call(search);
    arena_reset(&search->scratch);
    vector_each(index, &search->way) {
        struct step_back *step = &search->steps[*index];
        const struct instruction *at = &function->instructions[*index];
        if (!step->is_pending)
            continue;
        step->place = *index == store ? formula_of_operand(&search->scratch, function, at, stored)
                                      : search->steps[step->next_on_way].place;
        if (*index != store && step->place && step->writes & step->place->registers)
            step->place = formula_before(&search->scratch, function, at, step->place);
        if (!step->place)
            continue;
        if (step->place != copied)
            kept =
                arena_copy(&search->plan->arena, copied = step->place, formula_size(step->place));
        vector_push(&search->found,
                    (struct pending_store){ at->address, step->first_view, (uint16_t)stored->size,
                                            has_call, kept });
    }
}

static void search_store(struct late_store_search *search, uint32_t store)
{
    const struct function_plan *function = search->function;
    const struct line_row *line = own_line(function, function->instructions[store].address);
    walk_back(search, store, NULL);
    uint32_t loop = loop_left_behind(search, store, line);
    if (loop != UINT32_MAX) {
        vector_each(index, &search->way)
            if (*index >= loop)
                mark_pending(search, *index, 0);
    } else if (line && function->body->is_from_gcc && walk_back(search, store, line)) {
        // Only gcc marks a statement apart from its code. Other compilers' steps follow the stores.
        vector_each(index, &search->way) {
            const struct site *own = statement_at(search, *index, line);
            if (!own || (own->view != AFTER_ALL_VIEWS && has_site_behind(search, *index, own)))
                mark_pending(search, *index, own ? own->view + 1 : 0);
        }
    }
    add_pending(search, store);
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
    struct late_store_search search = { plan, function, drafts, .steps = steps };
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
    arena_free(&search.scratch);
}

const struct pending_store *pending_stores_from(const struct function_plan *function,
                                                uint64_t address)
{
    const struct pending_store *first = function->pending;
    for (size_t left = function->pending_count; left; left /= 2) {
        if (first[left / 2].address < address) {
            first += left / 2 + 1;
            left--;
        }
    }
    return first;
}
