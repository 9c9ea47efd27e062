// The memory that is being watched, by address, so that any variable of any frame which happens to
// show it keeps it up to date.
#pragma once
#include "model/value_copy.h"
#include "model/value_path.h"
#include "query/history/timeline.h"
#include "query/writes.h"
#include "run/objects.h"
#include "run/schema.h"

// In a deep recursion thousands of routes can pass one pointer. The outer ones notice a change when
// their own frames run again.
enum { MOST_CELLS_AT_ONE_ADDRESS = 64, CELL_FILTER_SIZE = 1 << 14 };

// A number, a pointer or a string in memory. A watched object that has parts also gets a cell as a
// whole, since a new length or variant shows in none of them.
struct watched_cell {
    struct watched_cell *next, *previous; // at the same address
    uint64_t address;
    const struct field *overlay;
    uint64_t seen;
    struct value_watch *watch; // either it is part of this,
    struct value *part;        //     as this part of its value,
    struct kept_value *newer;  //     which has been overwritten with this;
    struct route *route;       // or it is a pointer on this route,
    size_t hop;                //     followed at this hop,
    uint64_t target;           //     and leads here
};

// The object that the path leads to. Frames whose paths lead to the same one share it.
struct value_watch {
    size_t users;
    struct route *route;                           // one of them, or NULL
    struct value_watch *next_wide, *previous_wide; // see struct watches
    bool is_wide, has_text_elsewhere;
    struct located at; // its value is that of `copy`
    struct kept_value *copy;
    VECTOR(struct watched_cell) cells;
    struct last_sighting evidence;
    VECTOR(const struct value *) changed; // at this step

    uint64_t unset_time; // when its variable was last shown as unset; 0 once it has a value
    bool is_due;
    bool was_unset;             // it is due because some part no longer is
    bool keeps_bytes;           // it is due because what it points to has come or gone
    struct write_origin writer; // of its latest change
    bool equals_garbage;        // it is due only because its variable is no longer unset
};

// How one variable leads to its object.
struct route {
    uint64_t address; // of the variable
    bool is_static, has_escaped;
    bool is_dangling;
    bool is_known;             // something has been reported of it
    struct value_watch *watch; // NULL while it leads nowhere
    VECTOR(struct watched_cell) pointers;
    struct last_sighting evidence;
    const struct watched_cell
        *turned;              // the first pointer that was seen with a new target at this step,
    struct located turned_to; //     and its value
    bool has_moved;           // and that is not reported yet
    bool has_stayed;          // but the block that it leads to has come or gone
    struct blame mover;

    // The rest is for a log, whose facts tell of changes also while the variable is out of sight.
    const struct stored_variable *variable;
    struct run_object far; // in its place, what the path leads to if a step does not show that
    size_t first_hop;      // then the count of hops, and else 0
    struct variable_place place; // as its frame showed it last
    struct buffer place_bytes;
    bool is_touched;           // by the facts of the present visit
    uint64_t version;          // of the variable, when it was last looked at,
    uint64_t looked_at;        //     which was then;
    struct sighting unchanged; //     and the latest step that has shown it so
};

// A variable that showed nothing that is watched.
struct irrelevant {
    uint64_t version, address, epoch;
};

struct watches {
    struct map cells;                     // by address: the newest cell there
    struct map routes;                    // by the address of their variables
    VECTOR(struct value_watch *) due;     // changed at this step; each counts as a user
    VECTOR(struct route *) turned;        // likewise
    VECTOR(struct irrelevant) irrelevant; // by slot
    uint64_t epoch;                       // grows when a cell is added
    // The rest is for a log.
    uint32_t cell_counts[CELL_FILTER_SIZE]; // by a hash of the eight bytes that they start in
    struct value_watch *widest; // the newest with a text or a container, which are no small cells
    // While this is set, a look takes only the bytes that it accepts.
    bool (*is_certain)(void *context, uint64_t address, uint64_t size);
    void *certainty_context;
};

// Compares what the variable shows with all that is watched, and fills `due` and `turned`.
void watches_look(struct watches *watches, const struct variable *variable,
                  const struct sighting *now);
void watches_free(struct watches *watches);

// Starts to watch the object, or joins those who do.
struct value_watch *watch_acquire(struct watches *watches, struct located at,
                                  const struct sighting *now);
void watch_release(struct watches *watches, struct value_watch *watch); // may be NULL
// For a view of the whole object. Notices what addresses cannot: a trace may have none.
// `last_seen` is the time of the previous such view.
void watch_compare(struct watches *watches, struct value_watch *watch, const struct value *value,
                   uint64_t last_seen, const struct sighting *now);
// In place of that, while the variable is unset.
void watch_note_unset(struct watches *watches, struct value_watch *watch,
                      const struct value *garbage, const struct sighting *now);

// Keeps the first `kept` pointers of the route, and replaces the others with those of the walk.
void route_set_pointers(struct watches *watches, struct route *route, size_t kept,
                        const struct path_walk *walk, uint64_t time);
struct route *route_create(struct watches *watches, uint64_t address, bool is_static);
void route_destroy(struct watches *watches, struct route *route);

// Lets go of its object.
void route_leave(struct watches *watches, struct route *route);

// Dates what the route has seen by the steps that have shown its variable unchanged.
void route_catch_up(struct route *route);

// Whether `is_certain` accepts all of a value, but for what it points to.
bool watches_trust(const struct watches *watches, struct located at);

static inline bool watches_may_have_cell(const struct watches *watches, uint64_t address)
{
    return watches->cell_counts[address / 8 % CELL_FILTER_SIZE];
}

static inline struct extent_in_memory cell_extent(const struct watched_cell *cell)
{
    return cell->watch ? located_extent((struct located){ cell->part, cell->address, NULL })
                       : (struct extent_in_memory){ cell->address, sizeof(uint64_t) };
}
