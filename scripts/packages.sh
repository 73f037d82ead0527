# shellcheck shell=bash
# What the other scripts share. They source it, and then stand in the project's folder.

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

# Installs those of some Debian packages that are missing.
debian_packages() {
    local package missing=() as_root=()
    if ! command -v apt-get >/dev/null; then
        echo "This is not Debian or Ubuntu, so install the like of these yourself: $*" >&2
        return
    fi
    for package in "$@"; do
        [[ $(dpkg-query -W -f '${Status}' "$package" 2>/dev/null) == *"ok installed" ]] || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    ((EUID == 0)) || as_root=(sudo)
    echo "Installing ${missing[*]}" >&2
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# Installs what the build needs, unless it is there.
libraries() {
    if ! pkg-config --exists gdal proj sqlite3 2>/dev/null || ! command -v c++ >/dev/null; then
        debian_packages libgdal-dev libproj-dev libsqlite3-dev pkg-config g++
    fi
}

# Installs Python packages under target/, and puts them on the PATH.
python_packages() {
    if [[ ! -x target/venv/bin/pip ]]; then
        python3 -m venv target/venv 2>/dev/null || { debian_packages python3-venv && /usr/bin/python3 -m venv --clear target/venv; }
    fi
    target/venv/bin/pip install --quiet --disable-pip-version-check "$@"
    PATH=$PWD/target/venv/bin:$PATH
}
