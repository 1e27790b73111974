# shellcheck shell=bash
# Shared by the scripts that need a Python which the machine does not have.

# unpack_debian FOLDER APT_ARGUMENT...: unpack packages, and all that they need, into FOLDER/root.
# With state of its own, apt leaves the machine's packages alone.
unpack_debian() {
    local state=$1/apt root=$1/root package
    chmod a+rx "$1" # apt downloads as a user without rights
    shift
    local apt=(apt-get -qq -o "Dir::State=$state" -o "Dir::State::status=$state/status" -o "Dir::Cache=$state")
    local packages=()
    while (($#)); do
        if [[ $1 == -o ]]; then apt+=("$1" "$2") && shift; else packages+=("$1"); fi
        shift
    done
    mkdir -p "$state"/{lists,archives}/partial "$root"
    touch "$state/status"
    "${apt[@]}" update
    "${apt[@]}" install --yes --download-only --no-install-recommends "${packages[@]}"
    for package in "$state"/archives/*.deb; do
        dpkg-deb --extract "$package" "$root"
    done
}
