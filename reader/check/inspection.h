// What is known of one folder while it is checked.
#pragma once
#include "reader/check/findings.h"
#include "reader/check/log_check.h"
#include "reader/decode/entries.h"
#include "reader/folder/folder.h"

// A place between entries, with what lies before it.
struct boundary {
    uint64_t offset, steps;
    size_t paths;
};

// What the next Value, Event or Call would belong to.
enum entry_position { BEFORE_STEPS, IN_STEP, IN_CALL, AFTER_OUTPUT, AFTER_RETURN };

struct inspection {
    const struct check_options *options; // NULL to report nothing
    struct stored_folder folder;
    struct catalog catalog;
    struct entries entries;
    uint64_t faults;
    struct log_verdict log;

    uint64_t offset; // of the entry under inspection
    VECTOR(const char *) paths;
    struct text_map seen_paths;
    enum entry_position position;
    struct step_entry step;
    uint64_t calls, depth, made_up_depth;
    VECTOR(uint64_t) name_marks; // by a name's index: 1 + the latest step with a Value of it
    bool has_number_floats, has_string_floats;

    struct boundary latest, before_step;
    bool is_read_to_end, is_cut_off, paths_are_wrong, metadata_is_wrong;
    bool events_are_sound; // there are some, and they have no fault
    bool container_is_wrong, container_is_missing;
};

__attribute__((format(printf, 3, 4))) void
inspection_report(struct inspection *inspection, enum check_finding kind, const char *format, ...);

// A fault in the entry under inspection.
__attribute__((cold, format(printf, 2, 3))) void inspection_fault(struct inspection *inspection,
                                                                  const char *format, ...);

// Leaves all zeros.
void inspection_free(struct inspection *inspection);
