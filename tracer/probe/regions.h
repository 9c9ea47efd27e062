// What the program's side knows of its memory, as the walk asks for it.
#pragma once
#include "tracer/probe/capture_state.h"

// May need a global's type from the tracer.
void region_find(struct capture *capture, uint64_t address, struct region *region);

// Makes the capture's walker ask here.
void regions_serve(struct capture *capture);
