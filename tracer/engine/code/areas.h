// The memory near a module that holds its moved code.
#pragma once
#include "tracer/engine/code/redirection.h"
#include "tracer/engine/state/state.h"

struct mover;

// Moved code in a module's area. It never changes, so a fork shares it.
struct placed_code {
    struct moved_code moved;
    struct redirection redirection; // for a copy of the whole function
    size_t users;
};

// Gives the module an area, unless it has one. Injects calls. Returns false if there is no room.
bool area_add(struct thread *thread, struct module *module);

// Where the next code will lie.
static inline uint64_t area_next(const struct module *module)
{
    return module->area.start + module->area.used;
}

static inline uint64_t area_room(const struct module *module)
{
    return module->area.size - module->area.used;
}

// Uses up this much of the room, and returns its address.
uint64_t area_take(struct module *module, uint64_t size);

// Finishes the mover's code and writes it to the area. Returns NULL if it cannot.
struct placed_code *area_place(struct space *space, struct module *module, struct mover *mover);

// Unmaps all but what the breakpoint engine may still need.
void area_trim(struct thread *thread, struct module *module);

// Both unmap all of it, so nothing may lead there. After the second, area_add() can start anew.
void area_unmap(struct thread *thread, struct module *module);
void area_drop(struct thread *thread, struct module *module);

struct code_area area_clone(const struct code_area *parent);
void area_free(struct module *module);
