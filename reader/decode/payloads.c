#include "reader/decode/payloads.h"

#include "base/alloc.h"
#include "reader/decode/definitions.h"
#include "reader/decode/values.h"

#include <inttypes.h>
#include <stdio.h>

// The kinds of CodeTracer that enum io_kind lacks.
enum { IO_READ_FOLDER = 6, IO_OPEN_FOLDER = 7, IO_CLOSE_FOLDER = 8, IO_LOG = 12 };

static void decode_step(struct decoding *decoding, const struct json_node *payload,
                        struct step_entry *step)
{
    step->file = defined_file(decoding, member_number(decoding, payload, "path_id"));
    step->line = member_line(decoding, payload);
    step->repeated = node_is_true(node_member(payload, "repeated"));
    step->has_order = node_member(payload, "order");
    step->order = member_number_or_zero(payload, "order");
}

static void decode_call(struct decoding *decoding, const struct json_node *payload,
                        struct call_event *call)
{
    const struct function *function =
        defined_function(decoding, member_number(decoding, payload, "function_id"));
    const struct json_node *list = member_as(decoding, payload, "args", NODE_ARRAY);
    struct variable *arguments = arena_alloc(decoding->arena, list->size * sizeof(*arguments));
    *call = (struct call_event){ function, arguments, list->size,
                                 node_is_true(node_member(payload, "repeated")) };
    node_each(argument, list) {
        *arguments++ = decode_variable(decoding, argument);
    }
}

static void decode_return(struct decoding *decoding, const struct json_node *payload,
                          struct json_entry *entry)
{
    const struct value *value =
        decode_value(decoding, member_as(decoding, payload, "return_value", NODE_OBJECT));
    bool is_void = value->kind == VALUE_NONE && value->type->kind == TYPE_NONE;
    entry->result.value = is_void ? NULL : value;
    entry->result.abandoned = node_is_true(node_member(payload, "abandoned"));
    entry->is_open_return = node_is_true(node_member(payload, "open"));
}

static enum io_kind nearest_io_kind(uint64_t kind)
{
    switch (kind) {
    case IO_READ_FOLDER:
        return IO_READ_FILE;
    case IO_OPEN_FOLDER:
        return IO_OPEN;
    case IO_CLOSE_FOLDER:
    case IO_LOG:
        return IO_WRITE_OTHER;
    default:
        return (enum io_kind)kind;
    }
}

static void remove_omission_note(struct io_event *io)
{
    char note[sizeof("... 18446744073709551615 more bytes")];
    size_t size = (size_t)snprintf(note, sizeof(note), "... %" PRIu64 " more bytes", io->omitted);
    if (io->size >= size && memcmp(io->content + io->size - size, note, size) == 0)
        io->size -= size;
}

static void decode_io(struct decoding *decoding, const struct json_node *payload,
                      struct json_entry *entry)
{
    uint64_t kind = member_number(decoding, payload, "kind");
    const struct json_node *content = member_as(decoding, payload, "content", NODE_STRING);
    const struct json_node *label = node_member(payload, "metadata");
    if (kind > IO_LOG) {
        decoding_skip(decoding, SKIPPED_IO, "the Event kind %" PRIu64 " is unknown", kind);
        entry->kind = ENTRY_IGNORED;
        return;
    }
    entry->io = (struct io_event){
        .kind = nearest_io_kind(kind),
        .failed = node_is_true(node_member(payload, "failed")),
        .label = label && label->kind == NODE_STRING ? decode_text(decoding->arena, label) : "",
        .content = arena_copy(decoding->arena, content->text, content->size),
        .size = content->size,
        .omitted = member_number_or_zero(payload, "omitted"),
    };
    if (entry->io.omitted)
        remove_omission_note(&entry->io);
}

static void decode_asm(struct decoding *decoding, const struct json_node *payload,
                       struct asm_event *assembly)
{
    const struct json_node *list = decode_as(decoding, payload, NODE_ARRAY, "Asm");
    const char **texts = arena_alloc(decoding->arena, list->size * sizeof(*texts));
    *assembly = (struct asm_event){ texts, list->size };
    node_each(text, list) {
        *texts++ = decode_text(decoding->arena, decode_as(decoding, text, NODE_STRING, "Asm"));
    }
}

static enum entry_kind kind_named(struct decoding *decoding, const char *name, size_t size)
{
    static const struct {
        const char *name;
        enum entry_kind kind;
    } KINDS[] = {
        { "Value", ENTRY_VALUE },
        { "Call", ENTRY_CALL },
        { "Return", ENTRY_RETURN },
        { "Step", ENTRY_STEP },
        { "Event", ENTRY_IO },
        { "Asm", ENTRY_ASM },
        { "Path", ENTRY_PATH },
        { "VariableName", ENTRY_NAME },
        { "Variable", ENTRY_NAME },
        { "Function", ENTRY_FUNCTION },
        { "Type", ENTRY_TYPE },
        { "VariableCell", ENTRY_BIND },
        { "BindVariable", ENTRY_BIND },
        { "DropVariable", ENTRY_UNBIND },
        { "DropVariables", ENTRY_UNBIND },
        { "CellValue", ENTRY_SET_PLACE },
        { "CompoundValue", ENTRY_SET_PLACE },
        { "AssignCell", ENTRY_SET_PLACE },
        { "AssignCompoundItem", ENTRY_SET_ITEM },
        { "Assignment", ENTRY_IGNORED }, // says where a value came from, and changes none
        { "DropLastStep", ENTRY_DROP_STEP },
        { "ThreadStart", ENTRY_IGNORED }, // a thread counts from its first step
        { "ThreadSwitch", ENTRY_THREAD_SWITCH },
        { "ThreadExit", ENTRY_THREAD_EXIT },
    };
    for (size_t i = 0; i < COUNT_OF(KINDS); i++)
        if (strlen(KINDS[i].name) == size && memcmp(KINDS[i].name, name, size) == 0)
            return KINDS[i].kind;
    decoding_skip(decoding, SKIPPED_EVENT, "the event '%.*s' is unknown", QUOTED(name, size));
    return ENTRY_IGNORED;
}

static void decode_payload(struct decoding *decoding, const struct json_node *payload,
                           struct json_entry *entry)
{
    switch (entry->kind) {
    case ENTRY_VALUE:
        entry->variable = decode_variable(decoding, payload);
        break;
    case ENTRY_STEP:
        decode_step(decoding, payload, &entry->step);
        break;
    case ENTRY_CALL:
        decode_call(decoding, payload, &entry->call);
        break;
    case ENTRY_RETURN:
        decode_return(decoding, payload, entry);
        break;
    case ENTRY_IO:
        decode_io(decoding, payload, entry);
        break;
    case ENTRY_ASM:
        decode_asm(decoding, payload, &entry->assembly);
        break;
    case ENTRY_PATH:
        define_path(decoding, payload);
        break;
    case ENTRY_NAME:
        define_name(decoding, payload);
        break;
    case ENTRY_FUNCTION:
        define_function(decoding, payload);
        break;
    case ENTRY_TYPE:
        define_type(decoding, payload);
        break;
    case ENTRY_THREAD_SWITCH:
    case ENTRY_THREAD_EXIT:
        entry->thread_id = decode_number(decoding, payload, "the thread's id");
        break;
    default: // cells.c reads its own
        break;
    }
}

void entry_decode(struct decoding *decoding, struct json_entry *entry)
{
    const struct json_node *tree = entry->tree;
    entry->kind = ENTRY_IGNORED;
    decoding->met_cell = false;
    if (node_is_text(tree, "DropLastStep")) {
        entry->kind = ENTRY_DROP_STEP;
    } else if (tree->kind == NODE_STRING) {
        decoding_skip(decoding, SKIPPED_EVENT, "the event '%.*s' is unknown",
                      QUOTED(tree->text, tree->size));
    } else if (tree->size != 1) {
        decoding_fail(decoding, "an event must have exactly one key, not %u", tree->size);
    } else {
        entry->kind = kind_named(decoding, tree->first->key, tree->first->key_size);
        decode_payload(decoding, tree->first, entry);
    }
    entry->has_cells = decoding->met_cell;
}
