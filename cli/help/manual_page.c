#include "base/alloc.h"
#include "base/guard.h"
#include "cli/help/help.h"

// Plain hyphens and quotes would be typeset, and could not be pasted into a shell.
static void print_escaped(FILE *out, const char *text)
{
    static const char *const escapes[] = {
        ['-'] = "\\-",   ['\\'] = "\\e",  ['\''] = "\\(aq", ['`'] = "\\(ga",
        ['"'] = "\\(dq", ['^'] = "\\(ha", ['~'] = "\\(ti",
    };
    if (*text == '.')
        fputs("\\&", out);
    for (const unsigned char *at = (const unsigned char *)text; *at; at++) {
        if (*at < COUNT_OF(escapes) && escapes[*at])
            fputs(escapes[*at], out);
        else
            fputc(*at, out);
    }
}

static void print_line(FILE *out, const char *text)
{
    print_escaped(out, text);
    fputc('\n', out);
}

static void print_in_font(FILE *out, const char *before, char font, const char *text)
{
    if (!text)
        return;
    fprintf(out, "%s\\f%c", before, font);
    print_escaped(out, text);
    fputs("\\fR", out);
}

static void print_usage(FILE *out, const struct command *command)
{
    fprintf(out, "\\fBctrace %s\\fR [\\fIOPTIONS\\fR]", command->name);
    print_in_font(out, " ", 'I', command->operands);
    fputc('\n', out);
}

static void print_one_command(FILE *out, const struct command *command)
{
    fprintf(out, ".SS ctrace %s\n", command->name);
    print_line(out, command->summary);
    print_line(out, command->details);
    const struct option_spec *option;
    for (size_t i = 0; (option = option_at(command, i)); i++) {
        print_in_font(out, ".TP\n", 'B', option->name);
        print_in_font(out, ", ", 'B', option->alias);
        print_in_font(out, " ", 'I', option->value_name);
        fputc('\n', out);
        AUTO_FREE char *help = help_of_option(option);
        print_line(out, help);
    }
}

static const char description[] =
    ".SH DESCRIPTION\n"
    "ctrace runs an unmodified C, C++ or Rust program under ptrace, and writes a trace that can "
    "be\n"
    "printed, searched, compared, and stepped through in both directions.\n"
    "A trace holds the program's memory, secrets included.\n"
    ".SH OPTIONS\n"
    ".TP\n\\fB\\-h\\fR, \\fB\\-\\-help\\fR\nList the commands or, behind a command, its options.\n"
    ".TP\n\\fB\\-\\-version\\fR\nPrint the version.\n"
    ".TP\n\\fB\\-\\-generate\\fR \\fI" GENERATED_FILES "\\fR\n"
    "Print this page, or the completions for a shell.\n";

static const char ending[] =
    ".SH EXAMPLES\n"
    ".nf\n"
    "gcc \\-g list.c\n"
    "ctrace record ./a.out\n"
    "ctrace show \\-v\n"
    "ctrace history \\(aqhead\\->next\\(aq\n"
    "ctrace view\n"
    ".fi\n"
    ".SH FILES\n"
    ".TP\n.I ctrace.data\nThe trace, unless another folder is named.\n"
    ".TP\n.I PREFIX/" DOCS_FROM_PREFIX "/\n"
    "The manual, one page for each subject.\n"
    "PREFIX is /usr for the Debian package; \\fBctrace \\-\\-help\\fR gives the whole path.\n"
    ".SH SEE ALSO\n"
    ".BR gdb (1),\n.BR ptrace (2)\n";

void help_print_manual_page(command_list commands, FILE *out)
{
    // No date, so that builds repeat. No hyphenation, which would break options.
    fputs(".\\\" -*- coding: UTF-8 -*-\n"
          ".TH CTRACE 1 \"\" \"ctrace " CTRACE_VERSION "\" \"User Commands\"\n.nh\n.ad l\n"
          ".SH NAME\nctrace \\- record every line, call and local variable of a program\n"
          ".SH SYNOPSIS\n.nf\n",
          out);
    for (size_t i = 0; commands[i]; i++)
        print_usage(out, commands[i]);
    fprintf(out, ".fi\n%s.SH COMMANDS\n", description);
    for (size_t i = 0; commands[i]; i++)
        print_one_command(out, commands[i]);
    fputs(ending, out);
}
