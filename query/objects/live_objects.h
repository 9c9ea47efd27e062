// The objects that live at a run's latest event, and which of their cells have to be read anew.
#pragma once
#include "query/objects/layouts.h"
#include "query/objects/races.h"
#include "query/objects/range_index.h"
#include "run/run.h"

struct live_cell {
    struct live_object *object;
    const struct cell_layout *layout;
    uint64_t address, digest;
    struct range_entry *bytes, *regions; // what its value depends on, besides its own bytes
    uint32_t due;                        // one more than its place among the due cells, or 0
    uint32_t thread;                     // of its latest write, or 0
    bool is_unset;                       // by its variable's state, whatever memory holds
    bool is_read;
};

struct live_object {
    uint32_t number;
    const struct cell_layout *layout;
    uint64_t address;
    struct range_entry *own;
    struct readable_range block; // the heap block that it lies in, if that is known
    struct debug_type *pointer;  // the type of the pointer that first led to it, or NULL
    // Only members of unions lead to it, or it is larger than its block. Its type may thus be
    // wrong.
    bool is_doubtful;

    const struct stored_variable *variable; // NULL if it was found through a pointer
    struct variable_place place;            // of a variable; it owns the bytes
    bool is_whole_variable;                 // it has one cell, which is read from the place
    bool is_forced_unset;                   // all of its cells are unset
    bool is_private;                        // see model/objects.h
    uint64_t since;                         // no earlier step can have written it

    // The place of a variable that is out of scope may hold other things. So it is read only if
    // something points to it.
    bool is_out_of_scope, is_pointed_to, has_missed_changes;
    bool has_ended, is_in_doubt;
    struct live_cell cells[];
};

// A cell whose value may have changed.
struct due_cell {
    struct live_cell *cell;
    struct readable_range written; // of its latest change, if it has had one
    const struct stored_site *line;
    uint32_t thread, overwritten_thread;
    bool has_several_writers, is_race;
};

typedef VECTOR(struct live_object *) object_list;

// Call live_objects_init() first. It must not move.
struct live_objects {
    struct memory_listener memory_listener;
    struct run *run;
    struct object_listener *listener;
    struct cell_layouts layouts;
    struct range_index objects, bytes, regions;
    struct race_detector races;
    VECTOR(struct due_cell) due;
    size_t next_due;
    object_list doubted, ended, found;
    uint32_t count;
    uint64_t live_cells;
};

void live_objects_init(struct live_objects *self, struct run *run, struct walks *walks,
                       struct object_listener *listener);

// All cells of the new object are due.
struct live_object *live_objects_begin(struct live_objects *self, const struct cell_layout *layout,
                                       uint64_t address, bool is_private);

// Reports that the object is not private after all.
void live_objects_escape(struct live_objects *self, struct live_object *object);

// The object stays allocated until live_objects_next_due() has run dry.
void live_objects_end(struct live_objects *self, struct live_object *object);

// Makes all of its cells due.
void live_objects_renew(struct live_objects *self, struct live_object *object);

// Those that have cells in the range, each once. The list is valid until the next call.
const object_list *live_objects_in(struct live_objects *self, uint64_t start, uint64_t end);

// Gives the next cell that has to be read. Reading one may make others due, so call it until it
// returns false. The first call ends the objects whose memory is gone, and the last frees them.
bool live_objects_next_due(struct live_objects *self, struct due_cell *ret);

// Variables must have been ended.
void live_objects_free(struct live_objects *self);
