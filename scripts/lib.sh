# shellcheck shell=bash
# Sourced by the other scripts: strict mode, the checkout as working folder, and the cache.
set -euo pipefail

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
export DOORWARD_CACHE=${XDG_CACHE_HOME:-$HOME/.cache}/doorward
cd "$ROOT"

say() { printf '%s\n' "$*" >&2; }
die() { say "$*"; exit 1; }
have() { command -v "$1" >/dev/null 2>&1; }

# Debian keeps nginx, haproxy and pgbouncer off an ordinary user's PATH.
[[ :$PATH: == *:/usr/sbin:* ]] || PATH=$PATH:/usr/sbin

# Homebrew does not link Postgres and libpq into its prefix.
if [[ $OSTYPE == darwin* ]] && have brew; then
  keg=$(brew --prefix)/opt
  PATH=$PATH:$keg/postgresql@17/bin
  export PQ_LIB_DIR=${PQ_LIB_DIR:-$keg/libpq/lib}
fi

require_rust() {
  have cargo || die "cargo is not on PATH. Install Rust from https://rustup.rs, then try again."
}

target_directory() {
  cargo metadata --no-deps --format-version 1 | sed -E 's/.*"target_directory":"([^"]*)".*/\1/'
}

# api_description [CARGO_FLAG...]: writes the rustdoc JSON of the library in the working folder, with
# the locked dependencies, and prints its path.
api_description() {
  local file
  file=$(target_directory)/doc/doorward.json
  rm -f "$file"
  RUSTDOC=$ROOT/scripts/rustdoc-json cargo rustdoc --package doorward --lib --features dashboard --locked "$@" >&2 &&
    printf '%s\n' "$file"
}

# Exports DOORWARD_BIN, unless it names a binary already. bare-actix is built beside it.
build_for_benchmarks() {
  if [[ -z ${DOORWARD_BIN:-} ]]; then
    require_rust
    scripts/require cc libpq
    cargo build --release --locked --package doorward --package bare-actix
    DOORWARD_BIN=${CARGO_TARGET_DIR:-target}/release/doorward
  fi
  DOORWARD_BIN=$(realpath "$DOORWARD_BIN")
  export DOORWARD_BIN
}
