# shellcheck shell=bash

# Installs the named Debian packages, unless all are there.
need() {
    dpkg -s "$@" > /dev/null 2>&1 && return
    if [[ $* == *:arm64* ]]; then dpkg --add-architecture arm64; fi
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "$@" > /dev/null
}

step() { printf '\n== %s (%d s)\n' "$1" "$SECONDS"; }

# Debian's Rust comes with the source of the standard library, and so can build it for any system.
cargo_for_any_system() {
    RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 RUSTFLAGS="-D warnings" \
        /usr/bin/cargo "$@" -Zbuild-std=std,panic_abort --locked
}
