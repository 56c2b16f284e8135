//! The completion scripts, made from the definitions in `args`.
//!
//! clap's scripts expect options, then a subcommand. Here a subcommand comes first or not at all, and any
//! later word may be a file. So for bash and zsh, a function of ours decides which of clap's to call.

use std::collections::BTreeSet;

use clap::{Arg, Command};
use clap_complete::Shell;

const BASH: &str = r#"
_huff() {
    case "$3" in @VALUED@) _huff_options "$@"; return ;; esac
    case "$COMP_CWORD,${COMP_WORDS[1]}" in [2-9],help|[2-9],completions) _huff_options "$@"; return ;; esac
    case "$2" in -*) _huff_options "$@"; return ;; esac
    local word
    COMPREPLY=()
    while IFS= read -r word; do
        COMPREPLY+=("$word")
    done < <((( COMP_CWORD == 1 )) && compgen -W '@SUBCOMMANDS@' -- "$2"; compgen -f -- "$2")
    compopt -o filenames 2> /dev/null
    return 0
}
"#;

const ZSH: &str = r#"
_huff() {
    local -a subcommands=(@SUBCOMMANDS@)
    if (( CURRENT > 2 && $subcommands[(Ie)$words[2]] )); then
        _huff_subcommand "$@"
    else
        local ret=1
        (( CURRENT == 2 )) && _huff_commands && ret=0
        _huff_short_form "$@" && ret=0
        return ret
    fi
}
"#;

pub(super) fn script(shell: Shell, mut command: Command) -> String {
    let names: Vec<_> = command.get_subcommands().map(Command::get_name).chain(["help"]).collect();
    let names = names.join(" ");
    match shell {
        Shell::Bash => {
            command.build();
            let ours = BASH.replace("@SUBCOMMANDS@", &names).replace("@VALUED@", &valued_flags(&command));
            generate(shell, command, "_huff_options") + &ours
        }
        Shell::Zsh => {
            let subcommands = Command::new("huff").subcommands(command.get_subcommands().cloned());
            let subcommands = generate(shell, subcommands, "_huff_subcommand");
            let short_form = Command::new("huff").args(command.get_arguments().cloned());
            let short_form =
                generate(shell, short_form.version(env!("CARGO_PKG_VERSION")), "_huff_short_form");
            // Each script ends by calling or registering `_huff`.
            let end = |script: &str| script.rfind("if [ \"$funcstack[1]\"").unwrap_or(script.len());
            let (functions, registration) = subcommands.split_at(end(&subcommands));
            // The second definition of `_huff_commands` is passed over.
            [functions, &short_form[..end(&short_form)], &ZSH.replace("@SUBCOMMANDS@", &names), registration]
                .concat()
        }
        _ => generate(shell, command, "_huff"),
    }
}

/// clap's script, with its function `_huff` called `function`.
fn generate(shell: Shell, mut command: Command, function: &str) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "huff", &mut script);
    String::from_utf8_lossy(&script).replacen("_huff() {", &format!("{function}() {{"), 1)
}

/// A shell pattern for the flags, of any subcommand, whose value is the next word.
fn valued_flags(command: &Command) -> String {
    let takes_word = |flag: &&Arg| flag.get_action().takes_values() && !flag.is_require_equals_set();
    let flags =
        command.get_subcommands().chain([command]).flat_map(Command::get_arguments).filter(takes_word);
    let spellings = |flag: &Arg| {
        [flag.get_short().map(|short| format!("-{short}")), flag.get_long().map(|long| format!("--{long}"))]
    };
    let spellings: BTreeSet<_> = flags.flat_map(spellings).flatten().collect();
    Vec::from_iter(spellings).join("|")
}
