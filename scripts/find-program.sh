# shellcheck shell=bash
# Sets `program` to the full path of $LRPC_SIM, or of lrpc-sim on the PATH, or of this checkout's release build.

if ! program=$(command -v "${LRPC_SIM:-lrpc-sim}"); then
  if [[ -n ${LRPC_SIM:-} ]]; then
    echo "error: LRPC_SIM=$LRPC_SIM is not a program; set it to the path of lrpc-sim" >&2
    exit 2
  fi
  checkout=$(dirname "${BASH_SOURCE[0]}")/..
  cargo build --release --quiet --manifest-path "$checkout/Cargo.toml"
  program=${CARGO_TARGET_DIR:-$checkout/target}/release/lrpc-sim
fi
[[ $program == /* ]] || program=$PWD/$program
