#include "writer/convert/places.h"

#include "base/alloc.h"
#include "log/codec.h"

static struct json_string kept(struct places *places, struct json_string text)
{
    return (struct json_string){ arena_copy(&places->texts, text.bytes, text.size), text.size };
}

static void make_room_for(struct places *places, struct path_line place)
{
    struct path_lines *path = &places->paths.items[place.path];
    if (place.line > path->line_count) {
        path->line_count = place.line;
        places->has_long_path = true;
    }
}

void places_add_path(struct places *places, struct json_string text)
{
    vector_push(&places->paths, (struct path_lines){ kept(places, text), USUAL_LINE_COUNT, 0 });
}

void places_add_function(struct places *places, struct json_string name, struct path_line place)
{
    make_room_for(places, place);
    vector_push(&places->functions, (struct placed_function){ kept(places, name), place });
}

void places_add_step(struct places *places, struct path_line place)
{
    make_room_for(places, place);
    scratch_write(&places->steps, places->steps.size, &place, sizeof(place));
    places->step_count++;
}

static uint64_t address_of(const struct places *places, struct path_line place)
{
    return places->paths.items[place.path].first_address + MAX(place.line, 1) - 1;
}

static void write_paths(struct places *places, struct members *members)
{
    AUTO_BUFFER struct buffer row = { 0 };
    uint64_t address = 0;
    vector_each(path, &places->paths) {
        path->first_address = address;
        address += path->line_count;
        row.size = 0;
        if (places->has_long_path) {
            put_bytes(&row, path->text.bytes, path->text.size);
            put_number(&row, path->line_count);
        } else {
            buffer_add(&row, path->text.bytes, path->text.size);
        }
        members_add_row(members, MEMBER_PATHS, row.bytes, row.size);
    }
}

static void write_functions(const struct places *places, struct members *members)
{
    AUTO_BUFFER struct buffer row = { 0 };
    vector_each(function, &places->functions) {
        row.size = 0;
        put_number(&row, address_of(places, function->place));
        put_bytes(&row, function->name.bytes, function->name.size);
        members_add_row(members, MEMBER_FUNCTIONS, row.bytes, row.size);
    }
}

static size_t number_size(uint64_t number)
{
    uint8_t bytes[LONGEST_NUMBER];
    return (size_t)(number_at(bytes, number) - bytes);
}

static void write_steps(struct places *places, struct members *members)
{
    struct buffer *frame = members_frame(members, MEMBER_STEPS);
    uint64_t previous = 0;
    for (uint64_t offset = 0; offset < places->steps.size; offset += sizeof(struct path_line)) {
        struct path_line place;
        scratch_read(&places->steps, offset, &place, sizeof(place));
        uint64_t address = address_of(places, place), change = zigzag(address - previous);
        // Each frame is read by itself, so it cannot start with a change.
        bool is_change = frame->size && number_size(change) < number_size(address);
        buffer_add_byte(frame, is_change ? STEP_BY_CHANGE : STEP_AT_ADDRESS);
        put_number(frame, is_change ? change : address);
        members_end_record(members, MEMBER_STEPS);
        previous = address;
    }
}

void places_write(struct places *places, struct members *members)
{
    write_paths(places, members);
    write_functions(places, members);
    write_steps(places, members);
}

void places_free(struct places *places)
{
    vector_free(&places->paths);
    vector_free(&places->functions);
    scratch_free(&places->steps);
    arena_free(&places->texts);
}
