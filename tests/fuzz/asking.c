#include "tests/fuzz/asking.h"

#include "base/guard.h"
#include "model/value_text.h"
#include "tests/fuzz/fuzz.h"

static bool check_entry(void *context, const struct history_entry *entry)
{
    (void)context;
    REQUIRE(entry->blame.place.file && entry->blame.place.function);
    REQUIRE(entry->value || entry->dead_end);
    AUTO_BUFFER struct buffer text = { 0 };
    if (entry->value)
        value_text(&text, entry->value, 0);
    for (size_t i = 0; i < entry->changed_count; i++)
        value_text(&text, entry->changed[i], 0);
    return true;
}

struct sink *asking_create(const struct value_path *path, const struct run_facts *facts,
                           struct run *run)
{
    return history_create(&(struct history_request){
        .path = path, .facts = facts, .run = run, .report = check_entry });
}
