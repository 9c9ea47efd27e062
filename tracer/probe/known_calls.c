#include "tracer/probe/known_calls.h"

#include "tracer/probe/call_values.h"
#include "tracer/probe/formats.h"
#include "tracer/probe/known_containers.h"
#include "tracer/probe/spans.h"
#include "tracer/probe/stdio_file.h"

// The function that moved code has last left for, or NULL if that is not a known one.
static const struct table_known *known_call_of(const struct capture *capture)
{
    const struct space_notes *space = &capture->notes->space;
    uint32_t destination = capture->notes->destination, index = destination - KNOWN_DESTINATION;
    for (size_t i = 0;
         index >= space->known_count && i < NOTED_CALLEES && space->callees[i].address; i++)
        if (is_same_destination(space->callees[i].address, destination) &&
            !space->callees[i].target)
            index = space->callees[i].known;
    const struct table_header *header = table_at(&capture->walker, 0);
    // The program may have overwritten the notes.
    uint64_t at = space->known + (uint64_t)index * sizeof(struct table_known);
    return index < space->known_count && at + sizeof(struct table_known) <= header->capacity
               ? table_at(&capture->walker, (table_ref)at)
               : NULL;
}

static bool add_written(struct capture *capture, uint64_t address, uint64_t size)
{
    return span_add_bytes(capture, SPAN_WRITTEN, address, size);
}

static bool add_text(struct capture *capture, uint64_t address)
{
    return add_written(capture, address, text_length(capture, address, UINT64_MAX) + 1);
}

static bool add_fill(struct capture *capture, uint64_t address, uint64_t size)
{
    if (size <= LONGEST_SPAN || checked_word(capture, address))
        return add_written(capture, address, size);
    span_add(capture, SPAN_ZEROED, address, size);
    return true;
}

static bool add_appended(struct capture *capture, uint64_t address, uint64_t most)
{
    uint64_t added = text_length(capture, call_argument(capture, 2), most);
    uint64_t length = text_length(capture, address, UINT64_MAX);
    return added <= length && add_written(capture, address + length - added, added + 1);
}

// A line that neither fills the buffer nor ends in a newline may hold a NUL, so its length is not
// known.
static bool add_line(struct capture *capture, uint64_t address, int32_t room)
{
    uint64_t length = text_length(capture, address, (uint64_t)room);
    struct text_cursor last = text_at(capture, address + length - 1);
    return length && (length + 1 == (uint64_t)room || text_next(&last) == '\n') &&
           add_written(capture, address, length + 1);
}

static bool add_grown_line(struct capture *capture, uint64_t holder)
{
    int64_t length = (int64_t)call_result(capture);
    uint64_t size_at = call_argument(capture, 2);
    return span_add_bytes(capture, SPAN_CHANGED, holder, sizeof(uint64_t)) &&
           span_add_bytes(capture, SPAN_CHANGED, size_at, sizeof(uint64_t)) &&
           (length < 0 ||
            add_written(capture, checked_word(capture, holder), (uint64_t)length + 1));
}

// After a short read, a part of one more item may be there.
static bool add_items(struct capture *capture, uint64_t address, unsigned size_at)
{
    uint64_t size = call_argument(capture, size_at), count = call_result(capture);
    return add_written(capture, address, size * count) &&
           (size <= 1 || count == call_argument(capture, size_at + 1) ||
            span_add_bytes(capture, SPAN_CHANGED, address + size * count, size - 1));
}

static bool add_write(struct capture *capture, const struct known_write *write)
{
    uint64_t address = write->where ? call_value(capture, write->where) : 0,
             result = call_result(capture);
    uint64_t amount = write->amount ? call_value(capture, write->amount) : UINT64_MAX;
    if (!address)
        return true;
    switch ((enum known_rule)write->rule) {
    case RULE_COPY:
        span_add(capture, SPAN_SOURCE, call_argument(capture, 2), 0);
        return add_written(capture, address, amount);
    case RULE_BYTES:
        return add_written(capture, address, amount);
    case RULE_RANGE:
        return add_written(capture, address, amount - call_argument(capture, 2));
    case RULE_FILL:
        return add_fill(capture, address, amount);
    case RULE_IF_ZERO:
    case RULE_FIXED:
        return (write->rule == RULE_IF_ZERO && (uint32_t)result) ||
               add_written(capture, address, write->size);
    case RULE_CHANGES:
        return span_add_bytes(capture, SPAN_CHANGED, address, write->size);
    case RULE_TEXT:
        return result && add_text(capture, address);
    case RULE_APPENDED:
        return add_appended(capture, address, amount);
    case RULE_LINE:
        return !result || add_line(capture, address, (int32_t)amount);
    case RULE_GROWN_LINE:
        return add_grown_line(capture, address);
    case RULE_TOKEN:
        return span_add_bytes(capture, SPAN_CHANGED,
                              address + text_length(capture, address, UINT64_MAX), 1);
    case RULE_RESULT:
        return (int64_t)result <= 0 || add_written(capture, address, smaller(result, amount));
    case RULE_ITEMS:
        return add_items(capture, address, write->amount);
    case RULE_PRINTED:
        return (int32_t)result >= 0 &&
               add_written(capture, address, smaller((uint32_t)result + 1ULL, amount));
    case RULE_SCANNED:
        return format_add_scanned_spans(capture, write->where);
    case RULE_STRING:
        return container_add_string(capture, address);
    case RULE_LIST_NODE:
        return container_add_list_node(capture, address);
    case RULE_TREE:
        return container_add_tree(capture, address, amount);
    default:
        return true;
    }
}

// Only a FILE for a descriptor is accepted. Any other sort writes to the program's memory, or calls
// its code.
static bool add_stream(struct capture *capture, uint64_t file)
{
    if (!capture->notes->space.file_table ||
        checked_word(capture, file + STDIO_TABLE_OFFSET) != capture->notes->space.file_table)
        return false;
    uint64_t start = checked_word(capture, file + STDIO_BUFFER_OFFSET);
    uint64_t end = checked_word(capture, file + STDIO_BUFFER_OFFSET + sizeof(start));
    span_add(capture, SPAN_LIBRARY, file, STDIO_TABLE_OFFSET + sizeof(file));
    if (start < end)
        span_add(capture, SPAN_LIBRARY, start, end - start);
    return true;
}

bool known_call_add_spans(struct capture *capture)
{
    const struct table_known *known = known_call_of(capture);
    // After a tail call it may have returned to unseen code, which has returned here.
    uint64_t rise = capture->registers[STACK_POINTER] - capture->notes->stack_pointer;
    if (!known || (rise > sizeof(uint64_t) && known->writes->rule != RULE_JUMPS))
        return false;
    const struct table_known *first = table_at(&capture->walker, capture->notes->space.known);
    span_add(capture, SPAN_CALLED, (uint64_t)(known - first), 0);
    // With a count of 0, nothing is touched.
    bool is_empty = known->count && !call_argument(capture, known->count);
    for (unsigned left = is_empty ? 0 : known->pointers; left; left &= left - 1)
        span_add(capture, SPAN_USED, call_argument(capture, (unsigned)__builtin_ctz(left) + 1), 0);
    uint64_t file = known->stream ? call_value(capture, known->stream) : 0;
    return (file ? add_stream(capture, file) : !known->stream || known->stream == KNOWN_RESULT) &&
           (!known->format || format_add_printed_spans(capture, known->format, known->has_list)) &&
           add_write(capture, &known->writes[0]) && add_write(capture, &known->writes[1]);
}
