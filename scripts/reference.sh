#!/usr/bin/env bash
# Computes everything in results/reference/ anew, with this checkout's code. It takes about 20 minutes of CPU time,
# and needs `pip install cryptographic-estimators`.
set -euo pipefail
cd "$(dirname "$0")/.."
cargo build --release --quiet
lrpc_sim() { "${CARGO_TARGET_DIR:-target}/release/lrpc-sim" "$@"; }

fresh=$(mktemp -d)
trap 'rm -rf "$fresh"' EXIT
run() { lrpc_sim run "configs/$1.toml" "${@:2}" --record none --quiet --out "$fresh/$1"; }
threshold() { lrpc_sim threshold "configs/$1.toml" "${@:2}" --quiet --format csv; }

run table1 --trials 1e6
run decoders --trials 2e5
run rollo
run rollo-formula
lrpc_sim plot "$fresh/rollo-formula" --x m --rollo-formula --out "$fresh/rollo-formula/plot.svg"
threshold thresholds --target 0.999 >"$fresh/thresholds.csv"
threshold shortest-code --vary n --target 'failure <= 2^-30' >"$fresh/shortest-code.csv"
smallest_keys() { threshold kem --vary m,k,r,d --attacks 'python3 examples/security.py --serve' "$@"; }
smallest_keys --security 128,192,256 >"$fresh/kem.csv"
smallest_keys --security 128 --decoder intersection,completion --max-steps 1e6 >"$fresh/kem-other-decoders.csv"
for bits in 32 64 128; do
  threshold table1-continued --target "failure <= 2^-$bits"
done | awk 'NR == 1 || !/^q,/' >"$fresh/table1-continued.csv"

rm -rf "$fresh"/*/.lock results/reference
mkdir -p results
cp -R "$fresh" results/reference
chmod 755 results/reference
