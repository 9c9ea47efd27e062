#include "cli/help/completion.h"
#include "cli/help/help.h"

#include <string.h>

// For a place inside single quotes, in a specification of _arguments.
static void print_escaped(FILE *out, const char *text, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        if (text[i] == '\'')
            fputs("'\\''", out);
        else
            fprintf(out, "%s%c", strchr("[]:\\", text[i]) ? "\\" : "", text[i]);
    }
}

static void print_first_sentence(FILE *out, const char *text)
{
    const char *end = strstr(text, ". ");
    size_t length = end ? (size_t)(end - text) : strlen(text);
    print_escaped(out, text, length - (!end && length && text[length - 1] == '.'));
}

static void print_offer(FILE *out, const struct completion *completion)
{
    static const char *const actions[] = {
        [OFFER_NOTHING] = "_guard \"^-*\"",
        [OFFER_FOLDER] = "_path_files -/",
        [OFFER_FILE] = "_files",
        [OFFER_PROCESS] = "_pids",
        [OFFER_PROGRAM] = "{_command_names -e}",
    };
    fputc(':', out);
    print_escaped(out, completion->name, strlen(completion->name));
    if (completion->offer == OFFER_WORDS)
        fprintf(out, ":(%s)", completion->words);
    else
        fprintf(out, ":%s", actions[completion->offer]);
}

static void print_spelling(FILE *out, const struct option_spec *option, const char *spelling)
{
    bool repeats = option->form == FORM_TEXTS || option->form == FORM_COUNT;
    const char *joint = !option_has_value(option) ? ""
                        : option->bare_value      ? "=-"
                        : spelling[1] == '-'      ? "="
                                                  : "+";
    fputs(" \\\n        '", out);
    if (option->alias && !repeats)
        fprintf(out, "(%s %s)", option->name, option->alias);
    fprintf(out, "%s%s%s[", repeats ? "*" : "", spelling, joint);
    print_first_sentence(out, option->help);
    fputs(option->bare_value ? "]:" : "]", out);
    if (option_has_value(option)) {
        struct completion value = completion_of_value(option->value_name);
        print_offer(out, &value);
    }
    fputc('\'', out);
}

static void print_one_command(FILE *out, const struct command *command)
{
    fprintf(out, "%s)\n    _arguments -S%s '(- *)--help[List the options]'", command->name,
            command->options_come_first ? " -A '-*'" : "");
    const struct option_spec *option;
    for (size_t i = 0; (option = option_at(command, i)); i++) {
        print_spelling(out, option, option->name);
        if (option->alias)
            print_spelling(out, option, option->alias);
    }
    struct completion operand;
    for (size_t i = 0; completion_of_operand(command, i, &operand); i++) {
        fputs(operand.offer == OFFER_PROGRAM ? " \\\n        '(-)" : " \\\n        '", out);
        print_offer(out, &operand);
        fputc('\'', out);
        if (operand.offer == OFFER_PROGRAM) { // the words behind it are its own
            fputs(" '*::ARG:_normal'", out);
            break;
        }
    }
    fputs("\n    ;;\n", out);
}

void help_print_zsh_completion(command_list commands, FILE *out)
{
    fputs("#compdef ctrace\n# Made by `ctrace --generate zsh`.\n\nlocal -a subcommands=(\n", out);
    for (size_t i = 0; commands[i]; i++) {
        fprintf(out, "    '%s:", commands[i]->name);
        print_first_sentence(out, commands[i]->summary);
        fputs("'\n", out);
    }
    fprintf(
        out,
        ")\n"
        "if ((CURRENT == 2)) || [[ $words[2] == -* ]]; then\n"
        "    _arguments '(- :)--help[List the commands]' '(- :)--version[Print the version]' \\\n"
        "        '(- :)--generate[Print the manual page, or completions]:file:(%s)' \\\n"
        "        ':command:{_describe command subcommands}'\n"
        "    return\n"
        "fi\n"
        "shift words\n"
        "((CURRENT--))\n"
        "case $words[1] in\n"
        "help) _describe command subcommands ;;\n",
        completion_of_value(GENERATED_FILES).words);
    for (size_t i = 0; commands[i]; i++)
        print_one_command(out, commands[i]);
    fputs("esac\n", out);
}
