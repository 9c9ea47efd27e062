#include "tracer/probe/known_containers.h"

#include "tracer/probe/call_values.h"
#include "tracer/probe/spans.h"

// Comparing a long text at each change would take longer than a scan.
enum { STRING_HEAD = 16, STRING_SIZE = 32, LONGEST_COMPARED_TEXT = 8 << 10 };
enum { LIST_LINKS = 16 };
enum { TREE_PARENT = 8, TREE_LEFT = 16, TREE_RIGHT = 24, TREE_LINKS = 32, TREE_HEIGHT = 128 };

static bool add_changed(struct capture *capture, uint64_t address, uint64_t size)
{
    return !address || span_add_bytes(capture, SPAN_CHANGED, address, size);
}

// A text that has shrunk, or has moved inside its buffer, leaves changes behind its end.
bool container_add_string(struct capture *capture, uint64_t string)
{
    uint64_t text = checked_word(capture, string);
    if (text == string + STRING_HEAD)
        return add_changed(capture, string, STRING_SIZE);
    uint64_t capacity = checked_word(capture, string + STRING_HEAD);
    return text && capacity < LONGEST_COMPARED_TEXT && add_changed(capture, string, STRING_SIZE) &&
           add_changed(capture, text, capacity + 1);
}

bool container_add_list_node(struct capture *capture, uint64_t node)
{
    return add_changed(capture, node, LIST_LINKS) &&
           add_changed(capture, checked_word(capture, node), LIST_LINKS) &&
           add_changed(capture, checked_word(capture, node + sizeof(node)), LIST_LINKS);
}

static bool add_below(struct capture *capture, uint64_t node, uint64_t except, unsigned levels)
{
    if (!node || node == except)
        return true;
    return add_changed(capture, node, TREE_LINKS) &&
           (!levels ||
            (add_below(capture, checked_word(capture, node + TREE_LEFT), except, levels - 1) &&
             add_below(capture, checked_word(capture, node + TREE_RIGHT), except, levels - 1)));
}

// The rotations and new colours of an insertion reach three levels below the node's ancestors.
bool container_add_tree(struct capture *capture, uint64_t node, uint64_t header)
{
    enum { REACH = 3 };
    uint64_t child = 0;
    for (unsigned height = 0; node && node != header && height < TREE_HEIGHT; height++) {
        if (!add_below(capture, node, child, REACH))
            return false;
        child = node;
        node = checked_word(capture, node + TREE_PARENT);
    }
    return node == header && add_changed(capture, header, TREE_LINKS);
}
