#include "tracer/record/frames/unset_locals.h"

#include "base/alloc.h"
#include "tracer/plan/variables/unset.h"
#include "values/shape/layout.h"

void unset_locals_begin(struct unset_locals *locals, const struct function_plan *function,
                        fingerprint_list *prints)
{
    uint32_t count = function->unset->count;
    locals->at_site = UINT64_MAX >> (MOST_UNSET_VARIABLES - count);
    locals->print_end = locals->first_print + count;
    (void)vector_at(prints, locals->print_end);
}

static uint64_t mix(uint64_t print, uint64_t word)
{
    print = (print ^ word) * 0x9e3779b97f4a7c15;
    return print ^ print >> 32;
}

// This covers only the variable's own bytes, since what its garbage points to may change.
static uint64_t fingerprint(const struct variable_plan *variable, const uint8_t *bytes,
                            const struct record_variable *header)
{
    const struct layout *layout = variable->spec.shape->plain->layout;
    size_t at = header->state == RECORD_WALKED ? sizeof(struct record_piece) : 0;
    size_t size = MIN(header->size, at + (layout ? layout->table.packed_size : 0));
    uint64_t print = 0, word;

    for (; at + sizeof(word) <= size; at += sizeof(word)) {
        memcpy(&word, bytes + at, sizeof(word));
        print = mix(print, word);
    }
    for (word = 0; at < size; at++)
        word = word << 8 | bytes[at];
    return mix(print, word);
}

// An overflow can set a variable that no instruction names, so its bytes are compared as well.
static void drop_changed(struct unset_locals *locals, const struct snapshot *snapshot,
                         uint64_t *prints)
{
    const struct site *site = snapshot->site;
    const uint8_t *at = snapshot->variables, *end = at + snapshot->size;
    uint64_t left = locals->at_site & site->unset_shown;
    for (uint32_t i = 0; left && i < site->variable_count; i++) {
        struct record_variable header;
        if ((size_t)(end - at) < sizeof(header))
            break;
        memcpy(&header, at, sizeof(header));
        at += sizeof(header);
        if (RECORD_PADDED(header.size) > (size_t)(end - at))
            break;
        uint64_t bit = site->variables[i]->unset_bit & left;
        if (bit && header.state <= RECORD_FLAT) {
            uint64_t *first = &prints[__builtin_ctzll(bit)];
            uint64_t print = fingerprint(site->variables[i], at, &header);
            if (!(locals->seen & bit))
                *first = print;
            locals->seen |= bit;
            locals->at_site &= *first == print ? UINT64_MAX : ~bit;
        }
        left &= ~bit;
        at += RECORD_PADDED(header.size);
    }
}

static uint64_t shown_unset(struct unset_locals *locals, const struct snapshot *snapshot,
                            fingerprint_list *prints)
{
    if (locals->at_site & snapshot->site->unset_shown)
        drop_changed(locals, snapshot, prints->items + locals->first_print);
    return locals->at_site & snapshot->site->unset_shown;
}

uint64_t unset_locals_reach(struct unset_locals *locals, const struct snapshot *snapshot,
                            fingerprint_list *prints)
{
    unset_locals_pass(locals, snapshot->site);
    return shown_unset(locals, snapshot, prints);
}

uint64_t unset_locals_between(const struct unset_locals *locals, const struct snapshot *found,
                              fingerprint_list *prints)
{
    struct unset_locals now = *locals;
    if (now.at_site && now.site)
        now.at_site &= ~unset_touched_behind(now.site, found->site->address);
    return shown_unset(&now, found, prints);
}
