// Needs nothing from the bash-completion package, so that it can also be sourced by itself.
#include "cli/help/completion.h"
#include "cli/help/help.h"

// clang-format off
static const char machinery[] =
    "_ctrace_offer() {\n"
    "    case $1 in\n"
    "    words\\ *) mapfile -t COMPREPLY < <(compgen -W \"${1#words }\" -- \"$2\") ;;\n"
    "    folder) compopt -o dirnames ;;\n"
    "    file) compopt -o default ;;\n"
    "    process) mapfile -t COMPREPLY < <(cd /proc && compgen -G \"${2:-[0-9]}*\") ;;\n"
    "    program)\n"
    "        compopt -o filenames -o default\n"
    "        [[ $2 == */* ]] || mapfile -t COMPREPLY < <(compgen -c -- \"$2\")\n"
    "        ;;\n"
    "    esac\n"
    "}\n"
    "\n"
    "_ctrace() {\n"
    "    local word=$2 flags= operands=() offer= option= count=0 takes_options=1 i\n"
    "    local -A values=()\n"
    "    COMPREPLY=()\n"
    "    if ((COMP_CWORD == 1)); then\n"
    "        _ctrace_table ''\n"
    "    else\n"
    "        _ctrace_table \"${COMP_WORDS[1]}\"\n"
    "    fi\n"
    "    # Bash makes words of = and :, as in --depth=1 and --line main.c:12.\n"
    "    for ((i = 2; i < COMP_CWORD; i++)); do\n"
    "        local each=${COMP_WORDS[i]} before=${COMP_WORDS[i - 1]}\n"
    "        if [[ $each == [=:] ]]; then\n"
    "            [[ $option ]] || offer=nothing option=$before\n"
    "        elif [[ $option && ! ($offer == optional* && \"$offer \" != *\" $each \"*) ]]; then\n"
    "            option=\n"
    "        elif option= && ((takes_options)) && [[ $each == -?* ]]; then\n"
    "            [[ $each == -- ]] && takes_options=0\n"
    "            offer=${values[$each]-}\n"
    "            option=${offer:+$each}\n"
    "        else\n"
    "            [[ ${operands[count]-} == program ]] && takes_options=0 operands=()\n"
    "            count=$((count + 1))\n"
    "        fi\n"
    "    done\n"
    "    [[ ${COMP_WORDS[COMP_CWORD]} == : ]] && return\n"
    "    if [[ $option && ! ($offer == optional* && $offer != *\" $word\"*) ]]; then\n"
    "        _ctrace_offer \"${offer#optional }\" \"$word\"\n"
    "    elif ((takes_options)) && [[ $word == -* ]]; then\n"
    "        _ctrace_offer \"words --help $flags ${!values[*]}\" \"$word\"\n"
    "    elif ((${#operands[@]})); then\n"
    "        _ctrace_offer \"${operands[count]-}\" \"$word\"\n"
    "    elif ((count)); then\n"
    "        _ctrace_offer file\n"
    "    fi\n"
    "}\n"
    "\n"
    "complete -F _ctrace ctrace\n";
// clang-format on

static void print_offer(FILE *out, const struct completion *completion, bool is_optional)
{
    static const char *const names[] = {
        [OFFER_NOTHING] = "nothing", [OFFER_WORDS] = "words ",    [OFFER_FOLDER] = "folder",
        [OFFER_FILE] = "file",       [OFFER_PROCESS] = "process", [OFFER_PROGRAM] = "program",
    };
    fprintf(out, "'%s%s%s'", is_optional ? "optional " : "", names[completion->offer],
            completion->words);
}

static void print_spelling(FILE *out, const struct option_spec *option, const char *spelling)
{
    if (!option_has_value(option)) {
        fprintf(out, "        flags+=' %s'\n", spelling);
        return;
    }
    struct completion value = completion_of_value(option->value_name);
    fprintf(out, "        values[%s]=", spelling);
    print_offer(out, &value, option->bare_value);
    fputc('\n', out);
}

static void print_one_command(FILE *out, const struct command *command)
{
    fprintf(out, "    %s)\n", command->name);
    const struct option_spec *option;
    for (size_t i = 0; (option = option_at(command, i)); i++) {
        print_spelling(out, option, option->name);
        if (option->alias)
            print_spelling(out, option, option->alias);
    }
    fputs("        operands=(", out);
    struct completion operand;
    for (size_t i = 0; completion_of_operand(command, i, &operand); i++) {
        fputs(i ? " " : "", out);
        print_offer(out, &operand, false);
    }
    fputs(")\n        ;;\n", out);
}

void help_print_bash_completion(command_list commands, FILE *out)
{
    fputs("# Made by `ctrace --generate bash`.\n\n_ctrace_table() {\n    case $1 in\n"
          "    '' | help)\n        flags='--version --generate'\n        operands=('words",
          out);
    for (size_t i = 0; commands[i]; i++)
        fprintf(out, " %s", commands[i]->name);
    fprintf(out, "')\n        ;;\n    --generate) operands=('words %s') ;;\n",
            completion_of_value(GENERATED_FILES).words);
    for (size_t i = 0; commands[i]; i++)
        print_one_command(out, commands[i]);
    fprintf(out, "    esac\n}\n\n%s", machinery);
}
