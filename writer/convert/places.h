// The paths, functions and steps of trace.ct. It numbers the lines of all paths in one row, so the
// address of a line is known only at the end, when it is known how long the earlier paths are.
#pragma once
#include "base/arena.h"
#include "writer/convert/members.h"
#include "writer/convert/own_json.h"
#include "writer/convert/scratch.h"

struct path_line {
    uint32_t path, line; // The path has been added.
};

struct path_lines {
    struct json_string text;
    uint32_t line_count;
    uint64_t first_address;
};

struct placed_function {
    struct json_string name;
    struct path_line place;
};

// All zeros, with the owner of `steps` set, has none of them.
struct places {
    VECTOR(struct path_lines) paths;
    VECTOR(struct placed_function) functions;
    struct scratch steps;
    uint32_t step_count;
    bool has_long_path; // so the paths need their line counts
    struct arena texts;
};

void places_add_path(struct places *places, struct json_string text);
void places_add_function(struct places *places, struct json_string name, struct path_line place);
void places_add_step(struct places *places, struct path_line place);

// Adds the two tables and the stream.
void places_write(struct places *places, struct members *members);

void places_free(struct places *places);
