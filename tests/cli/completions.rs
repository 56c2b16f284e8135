//! The completion scripts, in the shells that they are for.

use crate::support::Sandbox;

/// A line, and what its last word may become beside the files `data.huf` and `copy me`.
const CASES: [(&str, &[&str]); 10] = [
    ("huff -d d", &["data.huf"]),
    ("huff -k data.huf co", &["copy me"]),
    ("huff -d ", &["copy me", "data.huf"]),
    ("huff d", &["data.huf", "decompress"]),
    ("huff decompress ", &["copy me", "data.huf"]),
    ("huff test -v data.huf d", &["data.huf"]),
    ("huff -d --max-s", &["--max-size"]),
    ("huff decompress --ran", &["--range"]),
    ("huff list --format j", &["json"]),
    ("huff completions z", &["zsh"]),
];

fn check(shell: &str, complete: &str) {
    let sandbox = Sandbox::new();
    if !sandbox.has(shell) {
        return;
    }
    sandbox.write("complete", complete);
    sandbox.ok(&format!("huff completions {shell} >script; mkdir work; touch work/data.huf 'work/copy me'"));
    for (line, expected) in CASES {
        let offered = sandbox.text(&format!(
            "cd work; timeout 30 {shell} ../complete '{line}'; touch ../found; sort -u ../found; rm ../found"
        ));
        assert_eq!(offered.replace('\\', "").lines().collect::<Vec<_>>(), expected, "{shell}: {line}");
    }
}

#[test]
fn bash_offers_files_after_the_first_word() {
    let complete = r#"
        . ../script
        read -ra COMP_WORDS <<< "$1"
        [[ $1 == *' ' ]] && COMP_WORDS+=('')
        COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
        _huff huff "${COMP_WORDS[COMP_CWORD]}" "${COMP_WORDS[COMP_CWORD - 1]}"
        printf '%s\n' "${COMPREPLY[@]}" > ../found
    "#;
    check("bash", complete);
}

#[test]
fn zsh_offers_files_after_the_first_word() {
    // Completion only runs on a terminal. This one notes each match as it is added, and ends after one tab.
    let complete = r#"
        cat > ../.zshrc <<'END'
            autoload -U compinit; compinit -u -d ../dump; . ../script
            compadd() {
                local -a found
                (( ${@[(I)-[ADO]]} )) || builtin compadd -O found "$@"
                (( $#found )) && print -rl -- $found >> ../found
                builtin compadd "$@"
            }
            once() { zle complete-word; BUFFER=exit; zle accept-line }
            zle -N once; bindkey '^I' once; PS1='ready>'
END
        zmodload zsh/zpty
        zpty shell ZDOTDIR=.. TERM=vt100 zsh -di
        zpty -r shell screen '*ready>*'
        zpty -wn shell "$1"$'\t'
        zpty -r shell > /dev/null
        exit 0
    "#;
    check("zsh", complete);
}
