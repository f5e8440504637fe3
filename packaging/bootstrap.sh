# Set-up shared by packaging/run and packaging/test. It does nothing that is already done.
# PYTHON chooses the interpreter that the environment is made from.

root=$(cd "$(dirname "$0")/.." && pwd)
venv=$root/.venv

# Qt's wheel brings Qt, but not the system libraries and fonts that Qt needs.
qt_packages="
    fonts-dejavu-core libdbus-1-3 libegl1 libfontconfig1 libgl1 libglib2.0-0 libx11-xcb1
    libxcb-cursor0 libxcb-icccm4 libxcb-image0 libxcb-keysyms1 libxcb-randr0 libxcb-render0
    libxcb-render-util0 libxcb-shape0 libxcb-shm0 libxcb-sync1 libxcb-util1 libxcb-xfixes0
    libxcb-xkb1 libxkbcommon0 libxkbcommon-x11-0
"

say() {
    echo "qtbrot: $*" >&2
}

has() {
    command -v "$1" >/dev/null
}

# Install Debian packages where that needs no password, or else name the command. Never fails,
# because the command line works without any of them.
ensure_packages() {
    has dpkg-query && has apt-get || return 0
    # What packages provide counts too: newer releases renamed libglib2.0-0, for one.
    installed=$(
        dpkg-query --show --showformat '${db:Status-Status} ${Package} ${Provides}\n' |
            sed -n 's/^installed //p' | tr ', ' '\n\n'
    )
    missing=
    for package in "$@"; do
        echo "$installed" | grep -Fx "$package" >/dev/null || missing="$missing $package"
    done
    [ -z "$missing" ] || apt_install $missing ||
        say "system packages are missing; install them with: sudo apt-get install$missing"
}

apt_install() {
    sudo=
    if [ "$(id -u)" != 0 ]; then
        sudo -n true 2>/dev/null || return 1
        sudo="sudo -n"
    fi
    say "installing $*"
    $sudo apt-get -qq update >&2 </dev/null
    $sudo env DEBIAN_FRONTEND=noninteractive \
        apt-get -qq install --yes --no-install-recommends "$@" >&2 </dev/null
}

find_python() {
    for python in ${PYTHON:+"$PYTHON"} python3 python3.14 python3.13 python3.12 python3.11; do
        "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && return
    done
    return 1
}

make_environment() {
    find_python || ensure_packages python3
    find_python || {
        say "Python 3.11 or later is needed; install it, or set PYTHON to its path"
        exit 1
    }
    "$python" -c 'import ensurepip' 2>/dev/null || ensure_packages python3-venv
    say "making an environment in $venv"
    "$python" -m venv --clear "$venv"
}

# Put qtbrot, with any extras such as [dev], in .venv and that first on PATH.
ensure_environment() {
    extras=${1:-}
    # A stamp holds the path too, because an environment does not survive being moved.
    wanted=$(echo "$root" && cat "$root/pyproject.toml")
    stamp=$venv/installed$extras
    if [ "$(cat "$stamp" 2>/dev/null)" != "$wanted" ] || [ ! -x "$venv/bin/python" ]; then
        "$venv/bin/pip" --version 2>/dev/null | grep -F "$venv/" >/dev/null || make_environment
        say "installing qtbrot and its libraries"
        "$venv/bin/pip" install --quiet --disable-pip-version-check --editable "$root$extras" >&2
        # pip compiles what it copies, but not an editable checkout, and this halves its loading.
        "$venv/bin/python" -m compileall -q "$root/qtbrot" >&2 || true
        echo "$wanted" >"$stamp"
        echo "$wanted" >"$venv/installed"
    fi
    PATH=$venv/bin:$PATH
}
