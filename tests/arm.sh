#!/usr/bin/env bash
# Builds for aarch64, and shows under emulation that `neon` passes the kernel tests and writes the same bytes.
# It needs Debian's rustc-web, libstd-rust-web-dev:arm64, gcc-aarch64-linux-gnu, libc6-dev-arm64-cross and qemu-user.
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=scripts/find-program.sh
source scripts/find-program.sh

target=aarch64-unknown-linux-gnu
export RUSTC=/usr/bin/rustc CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$PWD/target}/arm
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER=qemu-aarch64
cargo build --locked --target $target
cargo test --locked --target $target --lib algebra::

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
for spec in configs/table1.toml tests/fixtures/format-v{1,2,3}/spec.toml; do
  "$program" run "$spec" --quiet --out "$work/here" >/dev/null 2>&1
  for backend in neon portable; do
    qemu-aarch64 "$CARGO_TARGET_DIR/$target/debug/lrpc-sim" run "$spec" --backend $backend --quiet --out "$work/arm" >/dev/null
    cmp "$work/here/trials.csv" "$work/arm/trials.csv"
    cmp "$work/here/summary.csv" "$work/arm/summary.csv"
  done
done
echo "On aarch64, neon and portable wrote the bytes of this machine."
