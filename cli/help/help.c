#include "cli/help/help.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "cli/common/manual.h"

#include <string.h>

void help_print_overview(command_list commands, FILE *out)
{
    fputs("Usage: ctrace COMMAND [OPTIONS] ...\n" CTRACE_PURPOSE "\n\n", out);
    for (size_t i = 0; commands[i]; i++)
        fprintf(out, "  %-9s %s\n", commands[i]->name, commands[i]->summary);
    fprintf(
        out,
        "\nTry `ctrace record ./a.out`. Every command has --help; --version gives the version.\n"
        "--generate " GENERATED_FILES " prints the manual page, or a shell's completions.\n"
        "The manual is in %s/.\n",
        manual_folder());
}

static void print_wrapped(FILE *out, const char *text, int indent)
{
    enum { WIDTH = 80 };
    for (int column = indent; *text;) {
        int length = (int)strcspn(text, " ");
        if (column > indent && column + 1 + length >= WIDTH)
            column = fprintf(out, "\n%*s", indent, "") - 1;
        column += fprintf(out, "%s%.*s", column > indent ? " " : "", length, text);
        text += length + (text[length] == ' ');
    }
    fputc('\n', out);
}

char *help_of_option(const struct option_spec *option)
{
    return option->default_value
               ? alloc_format("%s (default: %s)", option->help, option->default_value)
               : alloc_string(option->help);
}

void help_print_command(const struct command *command, FILE *out)
{
    enum { HELP_COLUMN = 22 };
    fprintf(out, "Usage: ctrace %s [OPTIONS] %s\n%s\n\n", command->name, command->operands,
            command->summary);
    const struct option_spec *option;
    for (size_t i = 0; (option = option_at(command, i)); i++) {
        int column = fprintf(out, "  %s%s%s%s%s", option->name, option->alias ? ", " : "",
                             option->alias ? option->alias : "", option->value_name ? " " : "",
                             option->value_name ? option->value_name : "");
        if (column + 2 > HELP_COLUMN)
            column = fprintf(out, "\n") - 1;
        fprintf(out, "%*s", HELP_COLUMN - column, "");
        AUTO_FREE char *help = help_of_option(option);
        print_wrapped(out, help, HELP_COLUMN);
    }
    fputc('\n', out);
    print_wrapped(out, command->details, 0);
}
