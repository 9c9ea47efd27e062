#include "writer/codetracer/limits.h"

enum { MAX_STEP_SIZE = 100 };

void limits_begin(struct trace *trace)
{
    const char *text = trace->options.cut_note;
    if (!text)
        return;
    io_json(&trace->limits.note, &(struct io_event){ .kind = IO_WRITE_OTHER,
                                                     .label = CUT_NOTE_LABEL,
                                                     .content = text,
                                                     .size = strlen(text) });
    trace->limits.note_room = trace->limits.note.size + MAX_STEP_SIZE;
    trace->options.cut_note = NULL; // it was only borrowed
}

static void claim(struct trace *trace, uint64_t size)
{
    struct size_allowance *allowance = trace->options.allowance;
    if (allowance)
        allowance->used += size - trace->limits.claimed;
    trace->limits.claimed = size;
}

static bool allowance_has(const struct trace *trace, uint64_t size)
{
    const struct size_allowance *allowance = trace->options.allowance;
    return !allowance || !allowance->limit ||
           (!allowance->is_spent &&
            allowance->used - trace->limits.claimed + size <= allowance->limit);
}

bool limits_admit(struct trace *trace, uint64_t size)
{
    uint64_t with_note = size + trace->limits.note_room, most = trace->options.max_size;
    bool fits_alone = !most || with_note <= most;
    if (fits_alone && allowance_has(trace, with_note)) {
        trace->limits.note_fits = true;
        claim(trace, with_note);
        return true;
    }
    if (!trace->main.has_started) {
        claim(trace, size);
        return true;
    }
    if (fits_alone)
        trace->options.allowance->is_spent = true;
    return false;
}

void limits_settle(struct trace *trace)
{
    claim(trace, trace->totals.bytes);
}
