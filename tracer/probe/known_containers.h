// What the compiled part of libstdc++ may have changed in a container. Its headers have these
// layouts compiled into every program, so they cannot change.
#pragma once
#include "tracer/probe/capture_state.h"

// Each adds spans, and returns false if the call may have written more than those.
bool container_add_string(struct capture *capture, uint64_t string);
bool container_add_list_node(struct capture *capture, uint64_t node);

// The node has been put into the tree of this header.
bool container_add_tree(struct capture *capture, uint64_t node, uint64_t header);
