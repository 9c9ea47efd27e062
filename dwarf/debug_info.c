#include "dwarf/debug_info.h"

#include "base/alloc.h"
#include "dwarf/functions/body_reader.h"
#include "dwarf/index/function_index.h"
#include "dwarf/index/statics.h"
#include "dwarf/lines/unit_lines.h"
#include "dwarf/types/definitions.h"
#include "dwarf/types/type_reader.h"
#include "dwarf/units/open_reader.h"

struct debug_info {
    struct reader reader;
    struct function_index *functions;
    struct statics *statics; // NULL until they are asked for
    // The latest that debug_info_unit_path() has found, which is mostly the next one too.
    const struct unit *named_unit;
    const char *unit_path;
};

struct error *debug_info_open(struct elf_file *file, const struct debug_search *search,
                              struct debug_info **ret)
{
    struct debug_info *info = NEW(struct debug_info);
    struct error *error = die_reader_open(&info->reader, file, search);
    if (error) {
        debug_info_close(info);
        return error;
    }
    info->functions = function_index_read(&info->reader);
    *ret = info;
    return NULL;
}

void debug_info_close(struct debug_info *info)
{
    if (!info)
        return;
    statics_free(info->statics);
    function_index_free(info->functions);
    definition_index_free(info->reader.definitions);
    die_reader_close(&info->reader);
    free(info);
}

const struct debug_function *debug_info_functions(const struct debug_info *info, size_t *count)
{
    return function_index_all(info->functions, count);
}

const struct debug_function *debug_info_function_at(const struct debug_info *info, uint64_t address)
{
    return function_index_at(info->functions, address);
}

const char *debug_info_problem(const struct debug_info *info)
{
    return info->reader.problem;
}

bool debug_info_may_be_inlined(struct debug_info *info, const struct debug_function *function)
{
    struct die die = die_open(&info->reader, function->die);
    return die.handle && die_attribute(&die, DW_AT_abstract_origin).kind != ATTRIBUTE_ABSENT;
}

bool debug_info_may_inline(struct debug_info *info, const struct debug_function *function,
                           struct inlined_search *search)
{
    struct die die = die_open(&info->reader, function->die);
    return die.handle && inlined_search_finds(search, &die);
}

static const struct function_body *bare_body(struct reader *reader,
                                             const struct debug_function *function)
{
    struct function_body body = { .path = "",
                                  .line = 1,
                                  .unit_path = "",
                                  .is_optimised = true,
                                  .is_rust = true,
                                  .result = type_void(reader),
                                  .scope = { function->ranges,
                                             .range_count = function->range_count } };
    return arena_copy(&reader->arena, &body, sizeof(body));
}

struct error *debug_info_body(struct debug_info *info, const struct debug_function *function,
                              const struct function_body **ret)
{
    struct die die = die_open(&info->reader, function->die);
    if (!function->die) {
        *ret = bare_body(&info->reader, function);
        return NULL;
    }
    if (!die.handle)
        return error_new("the debug information of %s in %s is damaged", function->name,
                         info->reader.file->name);
    struct function_body *body = ARENA_NEW(&info->reader.arena, struct function_body);
    struct error *error = unit_function_rows(die.unit, function, &body->rows, &body->row_count);
    if (error)
        return error;
    body->scope.ranges = function->ranges;
    body->scope.range_count = function->range_count;
    read_function_body(&die, body);
    *ret = body;
    return NULL;
}

bool debug_info_outline(struct debug_info *info, const struct debug_function *function,
                        struct function_body *body)
{
    struct die die = die_open(&info->reader, function->die);
    *body = (struct function_body){ .scope = { function->ranges,
                                               .range_count = function->range_count } };
    if (die.handle)
        error_free(unit_function_rows(die.unit, function, &body->rows, &body->row_count));
    if (body->row_count)
        read_function_outline(&die, body);
    return body->row_count;
}

const char *debug_info_unit_path(struct debug_info *info, const struct debug_function *function)
{
    struct die die = die_open(&info->reader, function->die);
    if (die.handle && die.unit != info->named_unit) {
        info->named_unit = die.unit;
        info->unit_path = unit_path(die.unit);
    }
    return die.handle ? info->unit_path : NULL;
}

struct debug_type *debug_info_type_named(struct debug_info *info, const char *qualified_name)
{
    uint64_t id = find_definition_named(&info->reader, qualified_name);
    return id ? debug_type_at(&info->reader, id) : NULL;
}

static struct statics *statics_of(struct debug_info *info)
{
    if (!info->statics)
        info->statics = statics_read(&info->reader);
    return info->statics;
}

const struct debug_static *debug_info_statics(struct debug_info *info, size_t *count)
{
    return statics_all(statics_of(info), count);
}

const struct debug_static *debug_info_static_at(struct debug_info *info, uint64_t address,
                                                bool is_thread_local)
{
    return statics_at(statics_of(info), address, is_thread_local);
}

const struct debug_variable *debug_info_static_variable(struct debug_info *info,
                                                        const struct debug_static *found)
{
    return statics_variable(statics_of(info), found);
}

const struct debug_variable *debug_info_variable_at(struct debug_info *info, uint64_t address)
{
    const struct debug_static *found = debug_info_static_at(info, address, false);
    return found ? debug_info_static_variable(info, found) : NULL;
}
