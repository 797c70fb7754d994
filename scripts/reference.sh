#!/usr/bin/env bash
# Computes everything in results/reference/ anew, with this checkout's code. It takes about ten minutes on two cores.
set -euo pipefail
cd "$(dirname "$0")/.."
cargo build --release --quiet
lrpc_sim() { "${CARGO_TARGET_DIR:-target}/release/lrpc-sim" "$@" --quiet; }

fresh=$(mktemp -d)
trap 'rm -rf "$fresh"' EXIT
lrpc_sim run configs/table1.toml --trials 1e6 --record none --out "$fresh/table1"
lrpc_sim run configs/decoders.toml --trials 2e5 --record none --out "$fresh/decoders" >/dev/null
lrpc_sim run configs/rollo.toml --out "$fresh/rollo" >/dev/null
lrpc_sim threshold configs/thresholds.toml --target 0.999 --format csv >"$fresh/thresholds.csv"

rm -rf "$fresh"/*/.lock results/reference
mkdir -p results
cp -R "$fresh" results/reference
chmod 755 results/reference
