// The elements of trace.json once they are decoded. They are called entries here, to set them
// apart from the model's events, each of which takes several.
#pragma once
#include "model/event.h"
#include "reader/json/tree.h"

enum entry_kind {
    ENTRY_END, // of the text; the splitter's state says whether it was cut off
    ENTRY_VALUE,
    ENTRY_STEP,
    ENTRY_CALL,
    ENTRY_RETURN,
    ENTRY_IO,
    ENTRY_ASM,
    ENTRY_PATH,
    ENTRY_NAME,
    ENTRY_FUNCTION,
    ENTRY_TYPE,
    // ctrace writes none of the rest.
    ENTRY_BIND,
    ENTRY_UNBIND,
    ENTRY_SET_PLACE,
    ENTRY_SET_ITEM,
    ENTRY_DROP_STEP,
    ENTRY_THREAD_SWITCH,
    ENTRY_THREAD_EXIT,
    ENTRY_IGNORED,
};

struct step_entry {
    const struct source_file *file;
    uint32_t line;
    bool repeated, has_order;
    uint64_t order;
};

struct json_entry {
    enum entry_kind kind;
    uint64_t offset, end;
    // Both last until the next entry. There is no tree if the text was known without parsing.
    struct span span;
    const struct json_node *tree;
    bool has_cells;      // its values may hold a VALUE_CELL
    bool is_open_return; // ENTRY_RETURN: it only makes way for another thread
    union {
        struct variable variable;
        struct step_entry step;
        struct call_event call;
        struct return_event result;
        struct io_event io;
        struct asm_event assembly;
        uint64_t thread_id;
    };
};
