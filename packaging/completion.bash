# shellcheck shell=bash
# Completion for ltve. Commands and options are read from the program's own help.

_ltve() {
    local program=${1/#\~\//$HOME/} typed=$2 words
    if [[ $typed == -* ]]; then
        local subcommand=("${COMP_WORDS[@]:1:COMP_CWORD > 1}")
        words=$("$program" "${subcommand[@]}" --help 2>/dev/null |
            sed -n 's/^  \(-[a-z], \)\{0,1\}\(--[a-z][a-z-]*\).*/\2/p')
    elif [[ $COMP_CWORD == 1 || ($COMP_CWORD == 2 && $3 == help) ]]; then
        words=$("$program" --help 2>/dev/null | sed -n '/^Commands:/,/^$/s/^  \([a-z][a-z-]*\).*/\1/p')
    else
        return # file names, by -o default
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$typed")
}

complete -o default -F _ltve ltve
