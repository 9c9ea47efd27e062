// What a recorder learns of a process's memory, and may ask of it.
#pragma once
#include "tracer/plan/core/plan_types.h"
#include "tracer/probe/notes.h"

enum area_kind {
    AREA_HEAP, // that which grows by brk()
    AREA_STACK,
    AREA_DATA, // of a recorded module, the texts of argv, or what recorded code has mapped
    AREA_CONSTANT,
    AREA_SHARED, // the only kind that is not tracked
};

struct area {
    uint64_t start, end;
    enum area_kind kind;
};

typedef VECTOR(struct area) area_list;

struct surveyed_module {
    uint64_t start, end; // of its code and, if it is recorded, its data
    struct module_plan *plan;
};

struct survey {
    VECTOR(struct surveyed_module) modules; // sorted
    area_list areas;                        // sorted
    struct readable_range arguments;
    const char *obstacle;   // why the whole way cannot hold, to follow "as"; or NULL
    bool has_other_threads; // other threads share the memory
    uint32_t heap_losses;   // grows when blocks may have come or gone unseen
    uint32_t loads;         // grows when a module comes or goes
    bool sees_writes;
    bool owns_heap; // all of AREA_HEAP outside the reported blocks is the allocator's
};

// The first three need the process's only thread to be stopped.
struct inspector {
    void *context;
    bool (*read)(void *context, uint64_t address, void *out, size_t size);
    // Whether the first bytes of the live block at `start` are as the allocator left them.
    bool (*is_fresh)(void *context, uint64_t start);
    // Unseen code has begun at an address with this low half, and may be a known function.
    void (*learn_callee)(void *context, uint32_t destination);
    // Those of its oldest thread.
    const struct thread_notes *(*notes)(void *context);
    // See struct thread_notes.
    void (*choose_way)(void *context, bool is_lean, uint64_t visits_to_stop);
};

// Why memory may have changed in a way that no hook has reported.
enum unseen_cause {
    UNSEEN_CALL,      // the running line has called something
    UNSEEN_FRAME,     // its own instructions may have, and so in its own frame too
    UNSEEN_ELSEWHERE, // a signal, say: no line is to blame
};

enum remapping {
    REMAPPED_AWAY,
    REMAPPED_ANEW,
    REMAPPED_ZEROS, // and tracked
};
