# shellcheck shell=bash disable=SC2034,SC2154
# Part of scripts/setup: the search for an interpreter to build .venv on.

# An activated .venv must not be taken for the DOLFINx that was already there.
hide_from_path() {
    local folder folders kept=
    IFS=: read -ra folders <<<"$PATH"
    for folder in "${folders[@]}"; do
        [[ $folder == "$1" || $folder -ef $1 ]] || kept+=${kept:+:}$folder
    done
    PATH=$kept
}

# The active interpreter, then the releases that the pins suit, then any other. pyenv's shims fail
# for a version that is not selected, so its folders are searched too.
list_pythons() {
    local pyenv=${PYENV_ROOT:-$(pyenv root 2>/dev/null || echo "${HOME-}/.pyenv")} minor
    command -v python3 python || true
    for minor in 12 13 14 15 16; do
        command -v "python3.$minor" || true
        printf '%s\n' "$pyenv/versions/3.$minor"*/bin/python3
    done
    uv python find --no-project '>=3.12' 2>/dev/null || true
}

# Take the first interpreter that has a usable DOLFINx, or else the first that is new enough.
choose_python() {
    local candidate found notes=
    python='' stack=''
    while IFS= read -r candidate; do
        "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 12))' </dev/null 2>/dev/null ||
            continue
        if ! found=$("$candidate" "$lib/stack.py" probe </dev/null); then
            notes=$found
        elif [[ $found == beside* ]]; then
            python=$candidate stack=$found
            return
        elif [[ -z $python ]]; then
            python=$candidate stack=$found
        fi
    done < <(if [[ -n ${FOOTBRIDGE_PYTHON-} ]]; then echo "$FOOTBRIDGE_PYTHON"; else list_pythons; fi)
    [[ -z $python ]] || return 0
    [[ -z $notes ]] || fail "$notes"
    [[ -z ${FOOTBRIDGE_PYTHON-} ]] ||
        fail "FOOTBRIDGE_PYTHON=$FOOTBRIDGE_PYTHON is not a Python 3.12 or newer"
    fail "found no Python 3.12 or newer. Install one (pyenv install 3.12, or uv python install" \
        "3.12), or name yours in FOOTBRIDGE_PYTHON."
}
