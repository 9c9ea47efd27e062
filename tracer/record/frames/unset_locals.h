// Follows which variables of an open frame are still unset. See tracer/plan/variables/unset.h.
#pragma once
#include "tracer/plan/snapshot.h"

// Hashes of the bytes that unset variables were first seen with. One list serves a call stack.
typedef VECTOR(uint64_t) fingerprint_list;

// Where nothing is known of a frame, this is all zeros but for its place in the list.
struct unset_locals {
    uint64_t at_site;        // those that were unset when the frame reached `site`
    uint64_t seen;           // those that have a fingerprint
    const struct site *site; // the latest; NULL before the first
    size_t first_print, print_end;
};

// For a frame whose call has just begun.
void unset_locals_begin(struct unset_locals *locals, const struct function_plan *function,
                        fingerprint_list *prints);

// Moves on to the snapshot's site, and returns those of its variables that are unset.
uint64_t unset_locals_reach(struct unset_locals *locals, const struct snapshot *snapshot,
                            fingerprint_list *prints);

// The same for a snapshot from anywhere between the latest site and the next.
uint64_t unset_locals_between(const struct unset_locals *locals, const struct snapshot *found,
                              fingerprint_list *prints);

// As unset_locals_reach(), for a site whose record has no values.
static inline void unset_locals_pass(struct unset_locals *locals, const struct site *site)
{
    locals->at_site &= locals->site ? ~locals->site->sets : UINT64_MAX;
    locals->site = site;
}
