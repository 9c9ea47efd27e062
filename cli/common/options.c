#include "cli/common/options.h"

#include "base/alloc.h"
#include "base/clock.h"
#include "base/guard.h"
#include "base/near_names.h"
#include "base/short_text.h"
#include "cli/common/messages.h"

#include <ctype.h>
#include <errno.h>

// Returns the end of the number, or NULL.
static const char *read_number(const char *text, uint64_t *number)
{
    char *end;
    errno = 0;
    *number = strtoull(text, &end, 10);
    return isdigit((unsigned char)*text) && !errno ? end : NULL;
}

static bool read_amount(const char *text, double unit, const char *prefixes, uint64_t *amount)
{
    char *end;
    double number = strtod(text, &end);
    const char *prefix = *end ? strchr(prefixes, toupper((unsigned char)*end)) : NULL;
    if (prefix) {
        unit = (double)((uint64_t)1 << 10 * (prefix - prefixes + 1));
        end += 1 + (end[1] == 'i');
        end += *end == 'B' || *end == 'b';
    }
    bool is_plain = end > text && strspn(text, "0123456789.") && !strpbrk(text, "xX");
    if (!is_plain || *end || !(number * unit < 1e19))
        return false;
    *amount = (uint64_t)(number * unit);
    return *amount || number == 0;
}

static bool read_range(const char *text, struct number_range *range)
{
    text = read_number(text, &range->from);
    range->to = range->from;
    if (text && strcmp(text, ":") == 0)
        range->to = UINT64_MAX;
    else if (text && *text &&
             (*text != ':' || !(text = read_number(text + 1, &range->to)) || *text))
        return false;
    return text && range->from && range->to >= range->from;
}

static bool read_choice(const char *text, const char *choices, unsigned *choice)
{
    for (*choice = 0; *choices; ++*choice) {
        size_t length = strcspn(choices, "|");
        if (length == strlen(text) && strncmp(text, choices, length) == 0)
            return true;
        choices += length + (choices[length] == '|');
    }
    return false;
}

static bool read_value(const struct option_spec *option, const char *text, void *member)
{
    uint64_t *number = member;
    switch (option->form) {
    case FORM_NUMBER:
        text = read_number(text, number);
        return text && !*text && *number >= option->least &&
               (!option->most || *number <= option->most);
    case FORM_SIZE:
        return read_amount(text, 1, "KMGT", number) && (!option->most || *number <= option->most);
    case FORM_SECONDS:
        return read_amount(text, SECOND, "", number) && *number;
    case FORM_RANGE:
        return read_range(text, member);
    case FORM_CHOICE:
        return read_choice(text, option->value_name, member);
    case FORM_TEXT:
        *(const char **)member = text;
        return *text;
    case FORM_TEXTS:
        vector_push((word_list *)member, text);
        return *text;
    default:
        return false;
    }
}

static char *wanted_value(const struct option_spec *option)
{
    switch (option->form) {
    case FORM_NUMBER:
        return option->most
                   ? alloc_format("a whole number from %lu to %lu", option->least, option->most)
                   : alloc_format("a whole number, %lu or more", option->least);
    case FORM_SIZE:
        return alloc_format("a size such as 4096 or 64K%s%s",
                            option->most ? ", at most " : " or 2G",
                            option->most ? size_text(option->most).text : "");
    case FORM_SECONDS:
        return alloc_string("a number of seconds above 0, such as 5 or 0.5");
    case FORM_RANGE:
        return alloc_string("a number from 1 up, or a range such as 3:5");
    case FORM_CHOICE:
        return alloc_format("one of %s", option->value_name);
    default:
        return alloc_format("a %s", option->value_name);
    }
}

static struct error *set_option(const struct option_spec *option, const char *text, void *settings)
{
    void *member = (char *)settings + option->offset;
    if (option->form == FORM_FLAG) {
        *(bool *)member = true;
        return text ? error_new("%s takes no value, but was given '%s'", option->name, text) : NULL;
    }
    if (option->form == FORM_COUNT) {
        *(unsigned *)member += 1 + (text ? (unsigned)strlen(text) : 0);
        return text && text[strspn(text, option->name + 1)]
                   ? error_new("%s takes no value, but was given '%s'", option->name, text)
                   : NULL;
    }
    if (text && read_value(option, text, member))
        return NULL;
    AUTO_FREE char *wanted = wanted_value(option);
    return text ? error_new("%s needs %s, not '%s'", option->name, wanted, text)
                : error_new("%s needs %s", option->name, wanted);
}

const struct option_spec *option_at(const struct command *command, size_t index)
{
    for (const struct option_spec *const *table = command->options; *table; table++)
        for (const struct option_spec *option = *table; option->name; option++)
            if (index-- == 0)
                return option;
    return NULL;
}

// Whether `word` is this name, alone or with a value: --depth=1, or -oDIR.
static bool spells(const char *word, const char *name, const char **value)
{
    size_t length = name ? strlen(name) : 0;
    bool is_short = length == 2;
    if (!name || strncmp(word, name, length) != 0 ||
        (word[length] && word[length] != '=' && !is_short))
        return false;
    *value = word[length] ? word + length + !is_short : NULL;
    return true;
}

static struct error *unknown_option(const struct command *command, const char *word)
{
    AUTO_FREE char *name = alloc_format("%.*s", (int)strcspn(word, "="), word);
    AUTO_BUFFER struct buffer advice = { 0 };
    struct near_names near = { .wanted = name };
    const struct option_spec *option;
    for (size_t i = 0; strlen(name) > 2 && (option = option_at(command, i)); i++)
        near_names_offer(&near, option->alias ? option->alias : option->name);
    near.count = MIN(near.count, 1);
    near_names_suggest(&near, &advice);
    if (!advice.size)
        buffer_format(&advice, "; see `ctrace %s --help`", command->name);
    return error_new("%s has no option %s%s", command->name, name, buffer_string(&advice));
}

static bool takes_as_value(const struct option_spec *option, const char *next_word)
{
    unsigned choice;
    return next_word && option_has_value(option) &&
           (!option->bare_value || read_choice(next_word, option->value_name, &choice));
}

// Advances *words to the last word of the option.
static struct error *take_option(const struct command *command, char ***words, void *settings)
{
    const struct option_spec *option;
    for (size_t i = 0; (option = option_at(command, i)); i++) {
        const char *value;
        if (!spells(**words, option->name, &value) && !spells(**words, option->alias, &value))
            continue;
        if (!value && takes_as_value(option, (*words)[1]))
            value = *++*words;
        return set_option(option, value ? value : option->bare_value, settings);
    }
    return unknown_option(command, **words);
}

struct error *options_parse(const struct command *command, char **words, void *settings,
                            bool *wants_help)
{
    struct error *error = NULL;
    const struct option_spec *option;
    for (size_t i = 0; !error && (option = option_at(command, i)); i++)
        if (option->default_value)
            error = set_option(option, option->default_value, settings);
    char **operand = words;
    *wants_help = false;
    for (bool has_options = true; *words && !error && !*wants_help; words++) {
        if (!has_options || (*words)[0] != '-' || !(*words)[1]) {
            *operand++ = *words;
            has_options &= !command->options_come_first;
        } else if (strcmp(*words, "--") == 0) {
            has_options = false;
        } else if (strcmp(*words, "--help") == 0 || strcmp(*words, "-h") == 0) {
            *wants_help = true;
        } else {
            error = take_option(command, &words, settings);
        }
    }
    *operand = NULL;
    return error;
}
