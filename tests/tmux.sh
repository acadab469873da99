# shellcheck shell=bash
# Driving the real screen through tmux.
tm() { tmux -u -S "$PWD/socket" "$@"; }

# start COLUMNS LINES COMMAND: types the command into a fresh shell, and waits for lcdsim's prompt.
start() {
    need tmux
    [ -z "${EMULATED:-}" ] || skip 'an emulator is too slow for the screen'
    trap 'tm kill-server 2>/dev/null || true' EXIT
    printf 'set -g status off\nset -g default-terminal screen-256color\n' >tmux.conf
    tm -f tmux.conf new-session -d -x "$1" -y "$2" "env -u COLORTERM INPUTRC=/dev/null PS1=shell: bash --norc"
    see 'shell:'
    enter "$3"
    see "${4:-(lcd)}"
}

keys() { tm send-keys "$@"; }
enter() {
    local line
    for line; do keys -l -- "$line" && keys Enter; done
}

# Braille's empty cell is shown as a space.
look() { tm capture-pane -p | sed 's/⠀/ /g' >screen; }
eventually() {
    local try
    for ((try = 0; try < 200; try++)); do
        look
        if "$@"; then return; fi
        sleep 0.05
    done
    fail "never came true: $*" "$(cat screen)"
}
see() { eventually grep -qF -- "$1" screen; }
absent() { ! grep -qF -- "$1" screen; }
gone() { eventually absent "$1"; }

# The terminal is back to line mode with echo, and off the alternate screen.
restored() {
    enter 'clear; stty -a | grep -c " icanon .* echo " | sed s/^/cooked:/'
    see cooked:1
    is "$(tm display -p '#{alternate_on} #{cursor_flag} #{mouse_any_flag}')" '0 1 0'
}

# mouse BUTTON 'TEXT' [COLUMNS RIGHT] [LINES DOWN]: at the first place that shows the text.
mouse() {
    local line y=0 before
    see "$2"
    while IFS= read -r line && y=$((y + 1)) && [[ $line != *"$2"* ]]; do :; done <screen
    before=${line%%"$2"*}
    keys -l -- "$(printf '\033[<%d;%d;%dM' "$1" $((${#before} + 1 + ${3:-0})) $((y + ${4:-0})))"
}
click() { mouse 0 "$@"; }
