#include "run/replay.h"

#include "base/alloc.h"
#include "run/replay_facts.h"

static void restart_memory(struct replay *replay, size_t chunk)
{
    run_memory_restart(&replay->memory, chunk);
    if (!replay->listener)
        return;
    replay->listener->doubt(replay->listener, 0, UINT64_MAX);
    replay->listener->region(replay->listener, &(struct interval){ .to = UINT64_MAX });
}

void replay_restart(struct replay *replay, size_t chunk, uint64_t first_step)
{
    restart_memory(replay, replay->forgets ? 0 : chunk);
    replay->steps = first_step;
    replay->is_restarted = true;
    replay->is_marked = replay->owes_instructions = false;
    replay->frame_shift = replay->changes.count = 0;
    replay->unseen_count++;
    replay->epoch++;
    replay->code_epoch++;
}

static bool stacks_make_sense(const struct replay *replay)
{
    const struct schema *schema = replay->schema;
    vector_each(thread, &replay->stacks.threads) {
        if ((*thread)->number > replay->thread_count)
            return false;
        vector_each(frame, &(*thread)->frames)
            if (MAX(frame->call_site, frame->site) >= schema->sites.count ||
                schema->sites.items[frame->call_site]->kind != VISIT_CALL ||
                schema->sites.items[frame->site]->kind > VISIT_CALL)
                return false;
    }
    return true;
}

static void take_key_frame(struct replay *replay)
{
    struct cursor frame = take_part(&replay->operations);
    const struct schema *schema = replay->schema;
    replay->chunk_count++;
    replay->thread = NULL;
    replay->fact_site = replay->writer = NULL;
    replay->fact_address = replay->region_address = replay->thread_number = 0;
    if (replay->forgets) {
        restart_memory(replay, 0);
        replay->epoch++;
    }
    if (!replay->is_restarted)
        return;
    replay->is_restarted = false;
    replay->thread_count = 0;
    while (replay->thread_count < schema->thread_starts.count &&
           schema->thread_starts.items[replay->thread_count] < replay->steps)
        replay->thread_count++;
    stacks_take(&frame, &replay->stacks, replay->steps);
    replay_take_memory_state(replay, &frame);
    if (frame.has_failed || !stacks_make_sense(replay)) {
        stacks_free(&replay->stacks);
        cursor_fail(&replay->operations);
    }
}

static void take_writer(struct replay *replay)
{
    uint64_t mark = take_up_to(&replay->operations, replay->schema->sites.count);
    replay->writer = mark ? replay->schema->sites.items[mark - 1] : NULL;
    if (mark && !replay->writer->file)
        cursor_fail(&replay->operations);
}

// Returns false for an operation that is an event.
static bool take_preparation(struct replay *replay, uint64_t op)
{
    struct cursor *cursor = &replay->operations;
    switch (op) {
    case OP_KEY_FRAME:
        take_key_frame(replay);
        return true;
    case OP_THREAD:
        replay->thread_number = (uint32_t)take_up_to(cursor, replay->thread_count + 1ULL);
        replay->thread = stacks_find(&replay->stacks, replay->thread_number);
        replay->writer = NULL;
        return true;
    case OP_FRAME_ADDRESS:
        replay->frame_shift = take_difference(cursor, 0);
        return true;
    case OP_MARK:
        replay->is_marked = true;
        return true;
    case OP_MAPPINGS:
        ranges_take(cursor, &replay->memory.mappings);
        replay->epoch++;
        return true;
    case OP_BLOCK:
    case OP_SET_REGION:
        replay_take_region(replay, (enum op)op);
        return true;
    case OP_WAY:
        replay->memory.way = log_way_take(cursor);
        replay->epoch++;
        return true;
    case OP_UNSEEN:
        replay->unseen_count++;
        return true;
    case OP_FORGET:
        replay_take_forgetting(replay);
        return true;
    case OP_RANGE:
        replay_take_range(replay);
        return true;
    case OP_WRITER:
        take_writer(replay);
        return true;
    case OP_FACT:
        replay_take_loose_fact(replay);
        return true;
    case OP_CODE_CHANGE:
        replay->epoch++;
        replay->code_epoch++;
        return true;
    default:
        return false;
    }
}

// Returns the event's operation, which it has taken, and where that starts. 0 if it is dry.
static inline uint64_t find_event(struct replay *replay, const uint8_t **start)
{
    struct cursor *cursor = &replay->operations;
    while (cursor_left(cursor)) {
        *start = cursor->at;
        uint64_t op = take_number(cursor);
        if (replay->is_restarted && op != OP_KEY_FRAME)
            return cursor_fail(cursor);
        if (op >= OP_VISIT)
            return op - OP_VISIT < replay->schema->sites.count ? op : cursor_fail(cursor);
        if (op == OP_IO || op == OP_THREAD_END)
            return op;
        if (op == OP_STALE)
            replay_take_stale(replay, cursor);
        else if (op >= OP_SHORT_WRITE)
            replay_take_short_write(replay, (unsigned)op);
        else if (!take_preparation(replay, op))
            return cursor_fail(cursor);
    }
    return 0;
}

enum replay_outlook replay_approach(struct replay *replay)
{
    const uint8_t *start;
    if (replay->owes_instructions)
        return REPLAY_HAS_OTHER_EVENT;
    uint64_t op = find_event(replay, &start);
    if (!op)
        return REPLAY_IS_DRY;
    replay->operations.at = start;
    return op >= OP_VISIT && replay->schema->sites.items[op - OP_VISIT]->kind <= VISIT_CALL
               ? REPLAY_HAS_STEP
               : REPLAY_HAS_OTHER_EVENT;
}

static void take_place(struct replay *replay)
{
    struct cursor *cursor = &replay->operations;
    uint64_t index = take_number(cursor);
    uint32_t state = (uint32_t)take_up_to(cursor, PLACE_AT_ADDRESS | PLACE_STATE_MASK);
    uint64_t address = state > PLACE_STATE_MASK ? take_difference(cursor, 0) : 0;
    struct cursor bytes = take_part(cursor);
    if (index >= replay->site->variable_count || (state & PLACE_STATE_MASK) > PLACE_LOST ||
        cursor_left(&bytes) > LONGEST_PLACE) {
        cursor_fail(cursor);
        return;
    }
    struct stored_place *place =
        vector_at(&replay->places, replay->site->variables[index]->spec.index);
    *place = (struct stored_place){ replay->chunk_count, state, address, place->bytes };
    replay->has_new_places = true;
    place->bytes.size = 0;
    buffer_add(&place->bytes, bytes.at, cursor_left(&bytes));
}

static void take_note(struct replay *replay, unsigned op)
{
    struct cursor *cursor = &replay->operations;
    struct visit_notes *notes = &replay->notes;
    if (op == OP_UNREADABLE) {
        vector_push(&notes->unreadable, take_number(cursor));
    } else if (op == OP_WITHHELD) {
        vector_push(&notes->withheld, take_number(cursor));
    } else if (op == OP_CERTAIN) {
        notes->is_torn = true;
        ranges_take(cursor, &notes->certain);
    } else {
        cursor_fail(cursor);
    }
}

static bool has_notes(const struct visit_notes *notes)
{
    return notes->unreadable.count || notes->withheld.count || notes->is_torn;
}

static int compare_addresses(const void *a, const void *b)
{
    return COMPARE(*(const uint64_t *)a, *(const uint64_t *)b);
}

// Sorts the first.
static bool are_same_addresses(address_list *now, const address_list *earlier)
{
    vector_sort(now, compare_addresses);
    return now->count == earlier->count &&
           (!now->count || !memcmp(now->items, earlier->items, now->count * sizeof(*now->items)));
}

static inline void take_contents(struct replay *replay)
{
    struct cursor *cursor = &replay->operations;
    struct visit_notes *notes = &replay->notes, *earlier = &replay->earlier_notes;
    bool had_notes = has_notes(notes);
    if (had_notes) {
        struct visit_notes spare = *earlier;
        *earlier = *notes;
        *notes = spare;
        notes->unreadable.count = notes->withheld.count = notes->is_torn = false;
    }
    replay_begin_changes(replay);
    replay->has_new_places = replay->has_visit_fact = false;
    replay->fact_site = replay->site;
    replay->writer = NULL;
    while (cursor_left(cursor) && *cursor->at < OP_KEY_FRAME) {
        unsigned op = *cursor->at++;
        if (op < OP_PLACE)
            replay_take_seen_fact(replay, op);
        else if (op == OP_PLACE)
            take_place(replay);
        else if (op == OP_REGION)
            replay_take_region(replay, OP_REGION);
        else
            take_note(replay, op);
    }
    replay->has_reported_changes = true;
    if (had_notes || has_notes(notes)) {
        bool are_same = are_same_addresses(&notes->unreadable, &earlier->unreadable);
        are_same &= are_same_addresses(&notes->withheld, &earlier->withheld);
        replay->epoch += !are_same || !had_notes;
    }
}

static bool start_thread(struct replay *replay)
{
    const struct schema *schema = replay->schema;
    if (replay->thread_number != replay->thread_count + 1 ||
        replay->thread_count == schema->thread_starts.count ||
        schema->thread_starts.items[replay->thread_count] != replay->steps)
        return false;
    replay->thread = stacks_add(&replay->stacks, ++replay->thread_count);
    return true;
}

static inline bool take_visit(struct replay *replay, const struct stored_site *site)
{
    struct event *event = &replay->event;
    bool is_call = site->kind == VISIT_CALL;
    if (site->kind == VISIT_NONE ||
        (is_call ? !replay->thread && !start_thread(replay) : !thread_top(replay->thread)))
        return false;
    struct log_thread *thread = replay->thread;
    replay->site = site;
    replay->frame_address =
        thread_frame_address(thread) +
        (is_call ? take_difference(&replay->operations, 0) : replay->frame_shift);
    take_contents(replay);
    if (site->kind == VISIT_STEP) {
        event->kind = EVENT_STEP;
        event->step =
            (struct step_event){ site->file, site->line, replay->is_marked, NULL, 0, NULL };
        replay->owes_instructions = site->instruction_count && !replay->is_marked;
        thread_step(thread, site->number, replay->steps++, replay->frame_address);
    } else if (is_call) {
        event->kind = EVENT_CALL;
        event->call = (struct call_event){ .function = site->function };
        thread_call(thread, site->number, replay->steps++, replay->frame_address);
    } else {
        event->kind = EVENT_RETURN;
        event->result = (struct return_event){ .abandoned = replay->is_marked };
        thread_return(thread);
    }
    replay->block_digest = replay->next_block_digest;
    replay->frame_shift = replay->next_block_digest = replay->is_marked = false;
    return true;
}

static bool take_io(struct replay *replay)
{
    struct cursor *cursor = &replay->operations;
    struct io_event *io = &replay->event.io;
    replay->event.kind = EVENT_IO;
    io->kind = (enum io_kind)take_up_to(cursor, IO_ERROR);
    io->failed = take_number(cursor);
    io->omitted = take_number(cursor);
    struct cursor label = take_part(cursor), content = take_part(cursor);
    replay->label.size = 0;
    buffer_add(&replay->label, label.at, cursor_left(&label));
    io->label = buffer_string(&replay->label);
    io->content = (const char *)content.at;
    io->size = cursor_left(&content);
    return io->kind <= IO_READ_OTHER || io->kind >= IO_SOCKET;
}

bool replay_next(struct replay *replay)
{
    struct event *event = &replay->event;
    const uint8_t *start;
    if (replay->owes_instructions) {
        replay->owes_instructions = false;
        event->kind = EVENT_ASM;
        event->assembly =
            (struct asm_event){ replay->site->instructions, replay->site->instruction_count };
        return true;
    }
    uint64_t op = find_event(replay, &start);
    if (!op)
        return false;
    bool is_sound = op >= OP_VISIT ? take_visit(replay, replay->schema->sites.items[op - OP_VISIT])
                                   : replay->thread && (op == OP_THREAD_END || take_io(replay));
    if (!is_sound || replay->operations.has_failed)
        return replay->owes_instructions = cursor_fail(&replay->operations);
    event->thread = replay->thread_number;
    event->number = replay->thread->stepped_at;
    event->order = event->number + replay->thread_count - 1;
    if (op == OP_THREAD_END) {
        event->kind = EVENT_THREAD_END;
        stacks_remove(&replay->stacks, replay->thread);
        replay->thread = NULL;
    }
    return true;
}

static void free_notes(struct visit_notes *notes)
{
    vector_free(&notes->unreadable);
    vector_free(&notes->withheld);
    vector_free(&notes->certain);
}

void replay_free(struct replay *replay)
{
    run_memory_free(&replay->memory);
    stacks_free(&replay->stacks);
    vector_each(place, &replay->places)
        buffer_free(&place->bytes);
    vector_free(&replay->places);
    vector_free(&replay->site_facts);
    vector_free(&replay->changes);
    free_notes(&replay->notes);
    free_notes(&replay->earlier_notes);
    buffer_free(&replay->label);
}
