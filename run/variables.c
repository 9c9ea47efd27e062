#include "run/variables.h"

#include "base/alloc.h"

// Past this, all slots start afresh: a large program has more variables than are ever hot.
enum { MOST_SLOT_BYTES = 12 << 20 };

// The latest value of the variables of one name and type.
struct value_slot {
    uint64_t version; // 0 while it holds nothing
    struct value value;
    struct arena parts;
    // What it was decoded from.
    struct buffer items;
    uint32_t state;
    const uint8_t *gaps;
    bool may_be_optimised_out, has_marks;
    uint64_t generation, code_epoch, unknown;
    // What that was last walked from, and when.
    uint64_t address, epoch, walked_at;
    struct buffer own; // the bytes of its place, or else those of a small variable
    bool is_small;
    clock_list clocks;
};

struct found_change variables_last_change(struct variables *self, uint64_t address, uint64_t size)
{
    return writers_find(&self->writers, self->replay, address, size);
}

void variables_keep_writers(struct variables *self)
{
    variables_last_change(self, 0, 0);
}

static bool find_write(void *context, uint64_t address, uint64_t size, struct written_at *ret)
{
    struct write_origin origin = variables_last_change(context, address, size).origin;
    if (!origin.line)
        return false;
    *ret = (struct written_at){ origin.line->file, origin.line->line, origin.step };
    return true;
}

void variables_init(struct variables *self, struct replay *replay, const struct log_head *head,
                    struct value_limits limits, uint64_t *version)
{
    struct catalog *catalog = replay->schema->catalog;
    *self = (struct variables){
        .replay = replay,
        .is_near = head->is_near,
        .shows_as_recorded = memcmp(&limits, &head->limits, sizeof(limits)) == 0,
        .recorded = { replay, catalog, .limits = head->limits },
        .other = { replay, catalog, .limits = limits },
        .observation = { &self->recorded.shapes, .is_near = head->is_near },
    };
    self->version = version;
    self->finder = (struct write_finder){ find_write, self };
}

static size_t size_of(const struct value_slot *slot)
{
    return slot->items.capacity + slot->parts.reserved + slot->clocks.capacity * sizeof(void *);
}

static void free_slot(struct value_slot *slot)
{
    if (!slot)
        return;
    arena_free(&slot->parts);
    buffer_free(&slot->items);
    buffer_free(&slot->own);
    vector_free(&slot->clocks);
    free(slot);
}

static void forget_slots(struct variables *self)
{
    vector_each(slot, &self->slots)
        free_slot(*slot);
    vector_free(&self->slots);
    self->slot_bytes = 0;
}

void variables_free(struct variables *self)
{
    forget_slots(self);
    free_slot(self->spare);
    walks_free(&self->recorded);
    walks_free(&self->other);
    vector_free(&self->list);
    vector_free(&self->reach.bytes);
    vector_free(&self->reach.regions);
    observation_free(&self->observation);
    buffer_free(&self->records);
    writers_free(&self->writers);
}

void variables_move_on(struct variables *self)
{
    const struct replay *replay = self->replay;
    if (self->code_epoch != replay->code_epoch) // as after a seek
        writers_forget(&self->writers);
    self->code_epoch = replay->code_epoch;
    if (replay->event.kind <= EVENT_RETURN)
        writers_note_visit(&self->writers, replay);
    self->has_reach = false;
    if (self->slot_bytes > MOST_SLOT_BYTES)
        forget_slots(self);
}

static const struct visit_reach *torn_reach(struct variables *self)
{
    const struct visit_notes *notes = &self->replay->notes;
    struct visit_reach *reach = &self->reach;
    if (!notes->is_torn)
        return NULL;
    reach->has_all_regions = true;
    reach->bytes.count = 0;
    vector_each(range, &notes->certain)
        vector_push(&reach->bytes, *range);
    return reach;
}

// Returns false if the shapes were made anew on the way.
static bool walk_all(struct variables *self)
{
    const struct stored_site *site = self->replay->site;
    struct walks *walks = &self->recorded;
    const struct visit_reach *reach = torn_reach(self);
    if (site->variable_count)
        walks_spec(walks, site->variables[0]);
    uint64_t generation = walks->generation;
    self->records.size = 0;
    for (uint32_t i = 0; i < site->variable_count; i++) {
        struct variable_place place = replay_place(self->replay, site->variables[i]);
        walks_walk(walks, site->variables[i], &place, reach);
        buffer_add(&self->records, walks->record.bytes, walks->record.size);
    }
    return generation == walks->generation;
}

struct observation *variables_observe(struct variables *self)
{
    const struct stored_site *site = self->replay->site;
    while (!walk_all(self))
        continue;
    const uint8_t *at = (const uint8_t *)buffer_string(&self->records),
                  *end = at + self->records.size;
    observation_begin(&self->observation, site->variable_count);
    for (uint32_t i = 0; i < site->variable_count; i++) {
        enum place_state state = replay_place(self->replay, site->variables[i]).state;
        at = observation_add(&self->observation, walks_spec(&self->recorded, site->variables[i]),
                             state == PLACE_UNSET || state == PLACE_GARBAGE ? state : PLACE_PRESENT,
                             at, end);
    }
    return &self->observation;
}

static const struct visit_reach *reach_of(struct variables *self)
{
    struct visit_reach *reach = &self->reach;
    if (self->has_reach)
        return reach;
    self->has_reach = true;
    if (torn_reach(self))
        return reach;
    const struct observation *seen = variables_observe(self);
    reach->bytes.count = reach->regions.count = 0;
    vector_each(read, &seen->reads)
        vector_push(&reach->bytes,
                    (struct readable_range){ read->address, read->address + read->size });
    vector_each(answer, &seen->regions)
        vector_push(&reach->regions,
                    (struct readable_range){ answer->address, answer->address + 1 });
    ranges_tidy(&reach->bytes);
    ranges_tidy(&reach->regions);
    reach->has_all_regions = false;
    reach->has_all_blocks = !self->is_near && !self->replay->forgets;
    return reach;
}

// Only in blocks and in variables does the whole way know of every write since they were made.
static bool begins_unset(struct variables *self, uint64_t address)
{
    const struct page *page;
    struct run_memory *memory = &self->replay->memory;
    if (address >= self->local.start && address < self->local.end)
        return !special_is_open(&memory->special, self->local.start, self->local.end);
    const struct region_fact *region = run_memory_region(memory, address, &page);
    return region && !region_is_gone(region->kind) &&
           !(region->flags & (REGION_IS_CONST | REGION_IS_ARGUMENTS)) &&
           !special_is_open(&memory->special, region->start, region->end);
}

// Since the visit before the latest, and with no unseen code behind that.
static bool are_just_written(const struct replay *replay, uint64_t address, uint64_t size)
{
    enum { MOST_SEARCHED = 256 };
    const change_list *changes = &replay->changes;
    for (size_t i = changes->count; i-- > 0 && changes->count - i <= MOST_SEARCHED;) {
        const struct memory_change *change = &changes->items[i];
        if (change->address <= address && address + size <= change->address + change->size)
            return change->origin.line && change->has_bytes &&
                   change->origin.unseen_count == replay->unseen_count;
    }
    return false;
}

enum certainty variables_certainty(struct variables *self, uint64_t address, uint64_t size)
{
    bool is_whole = self->replay->memory.way.is_whole;
    if (is_whole ? walks_are_current(self->replay, address, size)
                 : ranges_extent(&reach_of(self)->bytes, address) >= size)
        return BYTES_CERTAIN;
    if (run_memory_read(&self->replay->memory, address, NULL, size))
        return are_just_written(self->replay, address, size) ? BYTES_CERTAIN : BYTES_LAST_SEEN;
    return is_whole && begins_unset(self, address) ? BYTES_UNSET : BYTES_UNKNOWN;
}

static bool is_wholly_unset(void *context, uint64_t address, uint64_t size)
{
    struct variables *self = context;
    struct run_memory *memory = &self->replay->memory;
    if (!memory->way.is_whole || special_find(&memory->special, address, address + size) ||
        (self->marks_stale && run_memory_is_stale(memory, address, size)))
        return false;
    for (uint64_t done = 0, part; done < size; done += part) {
        part = part_in_page(address + done, size - done);
        const struct page *page = run_memory_page(memory, address + done, part);
        if (page && page->data &&
            mask_has_any(page->data->known, (address + done) % LOG_PAGE_SIZE, part))
            return false;
    }
    return begins_unset(self, address);
}

static enum certainty look_up_certainty(void *context, uint64_t address, uint64_t size)
{
    struct variables *self = context;
    if (self->marks_stale && run_memory_is_stale(&self->replay->memory, address, size))
        return BYTES_STALE;
    return self->marks_doubts ? variables_certainty(self, address, size) : BYTES_CERTAIN;
}

static const char *look_up_function(void *context, uint64_t address)
{
    return replay_function_name(((struct variables *)context)->replay, address);
}

// The kernel uses an id again, so the latest thread that has started with it is meant.
static uint32_t look_up_thread(void *context, uint64_t id)
{
    const struct replay *replay = ((struct variables *)context)->replay;
    uint32_t number = (uint32_t)MIN(replay->thread_count, replay->schema->thread_ids.count);
    while (number && replay->schema->thread_ids.items[number - 1] != id)
        number--;
    return number;
}

static struct ending_place look_up_ending(void *context, uint32_t number)
{
    const struct stored_site *site =
        ((struct variables *)context)->replay->schema->sites.items[number];
    return (struct ending_place){ site->file ? site->file->path : NULL, site->function_name,
                                  site->line };
}

static bool holds(const struct buffer *buffer, const void *bytes, size_t size)
{
    return buffer->size == size && (!size || memcmp(buffer->bytes, bytes, size) == 0);
}

static bool is_for(const struct value_slot *slot, const struct variable_spec *spec,
                   enum place_state state)
{
    return slot->version && !slot->has_marks && slot->state == state && slot->gaps == spec->gaps &&
           slot->may_be_optimised_out == spec->may_be_optimised_out;
}

static bool needs_no_walk(struct variables *self, const struct value_slot *slot,
                          const struct variable_spec *spec, const struct variable_place *place)
{
    if (!is_for(slot, spec, place->state) || slot->address != place->address ||
        slot->epoch != self->replay->epoch)
        return false;
    vector_each(clock, &slot->clocks)
        if (**clock > slot->walked_at)
            return false;
    if (!slot->is_small)
        return holds(&slot->own, place->bytes, place->size);
    uint8_t own[SMALL_VARIABLE];
    bool is_known = run_memory_read(&self->replay->memory, place->address, own, slot->own.size);
    return (is_known || !self->replay->memory.way.is_whole) &&
           holds(&slot->own, own, slot->own.size);
}

static void note_walk(struct variables *self, struct value_slot *slot, struct walks *walks,
                      const struct variable_spec *spec, const struct variable_place *place)
{
    struct replay *replay = self->replay;
    clock_list spare = slot->clocks;
    slot->clocks = walks->clocks;
    walks->clocks = spare;
    slot->address = place->address;
    slot->epoch = replay->epoch;
    slot->walked_at = replay->memory.clock;
    slot->own.size = 0;
    if ((slot->is_small = walks->is_small)) {
        size_t size = shape_static_part(variable_captured_shape(&walks->shapes, spec))->type->size;
        run_memory_read(&replay->memory, place->address, buffer_reserve(&slot->own, size), size);
        slot->own.size = size;
    } else {
        buffer_add(&slot->own, place->bytes, place->size);
    }
}

// A VLA ends below its frame's address.
static struct readable_range local_extent(const struct variables *self,
                                          const struct stored_variable *variable,
                                          const struct variable_place *place)
{
    uint64_t frame = self->replay->frame_address;
    if (!place->address || variable->spec.indirections ||
        (!is_near_frame(frame, place->address) &&
         (!variable->type->size || variable->type->is_const ||
          variable->spec.index == LOOSE_VARIABLE)))
        return (struct readable_range){ 0 };
    return (struct readable_range){ place->address, variable->type->size
                                                        ? place->address + variable->type->size
                                                        : frame };
}

static void read_into(struct variables *self, struct value_slot *slot, struct walks *walks,
                      const struct stored_variable *variable, const struct variable_place *place,
                      const struct visit_reach *reach, bool shows_stale)
{
    enum place_state state = walks_walk(walks, variable, place, reach);
    const struct variable_spec *spec = walks_spec(walks, variable);
    const char *items = walks->record.bytes + sizeof(struct record_variable);
    size_t size = walks->record.size - sizeof(struct record_variable);
    note_walk(self, slot, walks, spec, place);
    self->marks_stale = walks->has_stale_bytes && !shows_stale;
    self->marks_doubts = reach || walks->has_open_bytes || walks->unknown;
    bool has_marks = reach || walks->has_open_bytes || self->marks_stale;
    if (!has_marks && is_for(slot, spec, state) && slot->generation == walks->generation &&
        slot->unknown == walks->unknown && slot->code_epoch == self->replay->code_epoch &&
        holds(&slot->items, items, size))
        return;
    slot->version = ++*self->version;
    slot->state = state;
    slot->gaps = spec->gaps;
    slot->may_be_optimised_out = spec->may_be_optimised_out;
    slot->has_marks = has_marks;
    slot->unknown = walks->unknown;
    slot->generation = walks->generation;
    slot->code_epoch = self->replay->code_epoch;
    slot->items.size = 0;
    buffer_add(&slot->items, items, size);
    arena_reset(&slot->parts);
    struct value_lookups lookups = {
        look_up_function, look_up_ending, has_marks || walks->unknown ? look_up_certainty : NULL,
        is_wholly_unset,  self,           look_up_thread
    };
    self->local = local_extent(self, variable, place);
    value_decode(&(struct value_source){ &walks->types, &lookups, &slot->parts,
                                         (const uint8_t *)slot->items.bytes, size, place->address },
                 spec, state, &slot->value);
}

static struct walks *shown_walks(struct variables *self)
{
    return self->shows_as_recorded ? &self->recorded : &self->other;
}

struct variable variables_read(struct variables *self, size_t index)
{
    const struct stored_variable *variable = self->replay->site->variables[index];
    struct variable_place place = replay_place(self->replay, variable);
    struct value_slot **found = vector_at(&self->slots, variable->slot);
    struct value_slot *slot = *found ? *found : (*found = NEW(struct value_slot));
    bool has_marks = !self->replay->memory.way.is_whole &&
                     (!self->shows_as_recorded || self->replay->notes.is_torn);
    if (has_marks || !needs_no_walk(self, slot, &variable->spec, &place)) {
        self->slot_bytes -= size_of(slot);
        read_into(self, slot, shown_walks(self), variable, &place,
                  has_marks ? reach_of(self) : NULL, false);
        self->slot_bytes += size_of(slot);
    }
    return (struct variable){ variable->name, &slot->value, place.address, variable->slot,
                              slot->version };
}

void variables_fill(struct variables *self, struct event *event)
{
    if (event->kind != EVENT_STEP && event->kind != EVENT_CALL && event->kind != EVENT_RETURN)
        return;
    size_t count = self->replay->site->variable_count;
    vector_reserve(&self->list, count);
    for (size_t i = 0; i < count; i++)
        self->list.items[i] = variables_read(self, i);
    if (event->kind == EVENT_STEP) {
        event->step.variables = self->list.items;
        event->step.variable_count = count;
        event->step.writes = self->replay->memory.way.sees_writes ? &self->finder : NULL;
    } else if (event->kind == EVENT_CALL) {
        event->call.arguments = self->list.items;
        event->call.argument_count = count;
    } else if (count) {
        event->result.value = self->list.items->value;
    }
}

static struct variable read_spare(struct variables *self, struct walks *walks,
                                  const struct stored_variable *variable,
                                  const struct variable_place *place,
                                  const struct visit_reach *reach, bool shows_stale)
{
    if (!self->spare)
        self->spare = NEW(struct value_slot);
    self->spare->version = 0;
    read_into(self, self->spare, walks, variable, place, reach, shows_stale);
    return (struct variable){ variable->name, &self->spare->value, .address = place->address };
}

struct variable variables_read_elsewhere(struct variables *self,
                                         const struct stored_variable *variable,
                                         const struct variable_place *place)
{
    return read_spare(self, shown_walks(self), variable, place, NULL, true);
}

struct variable variables_read_marked(struct variables *self,
                                      const struct stored_variable *variable,
                                      const struct variable_place *place)
{
    return read_spare(self, shown_walks(self), variable, place,
                      self->replay->memory.way.is_whole ? NULL : reach_of(self), false);
}

struct value variables_read_object(struct variables *self, struct debug_type *type,
                                   uint64_t address)
{
    const struct stored_variable object = { .spec = { .index = LOOSE_VARIABLE, .name = "" },
                                            .type = type,
                                            .is_readable = true };
    return *variables_read_elsewhere(self, &object, &(struct variable_place){ .address = address })
                .value;
}

const struct value *variables_read_by_walks(struct variables *self, struct walks *walks,
                                            const struct stored_variable *variable,
                                            const struct variable_place *place)
{
    struct readable_range everything = { 0, UINT64_MAX };
    bool is_whole = self->replay->memory.way.is_whole;
    struct visit_reach reach = is_whole ? (struct visit_reach){ 0 } : *reach_of(self);
    reach.bytes = (range_list){ &everything, 1, 1 };
    return read_spare(self, walks, variable, place, is_whole ? NULL : &reach, false).value;
}

const range_list *variables_certain_bytes(struct variables *self)
{
    static const range_list none;
    const struct replay *replay = self->replay;
    if (!replay->memory.way.is_whole)
        return &reach_of(self)->bytes;
    return replay->notes.is_torn ? &replay->notes.certain : &none;
}
