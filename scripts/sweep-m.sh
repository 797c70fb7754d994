#!/usr/bin/env bash
# Sweeps m from a shell loop, and ends in one table and one plot.
#
# Usage: scripts/sweep-m.sh [FIRST LAST [SPEC] [FLAG...]]
# By default it sweeps m = 34 to 44. Without a spec or -r, the point is the first cell of Table 1, which flags may change.
# OUT names the folder (results/sweep-m), and LRPC_SIM the program.
set -euo pipefail
# shellcheck source=scripts/find-program.sh
source "$(dirname "$0")/find-program.sh"

first=${1:-34} last=${2:-44} out=${OUT:-results/sweep-m}
shift $(($# < 2 ? $# : 2))
has_own_point=false
for argument; do
  if [[ -f $argument || $argument =~ ^--?r($|[=0-9])|\.(toml|json)$ ]]; then
    has_own_point=true
  fi
done
# The last of a repeated flag counts, so the user's own go after the defaults.
$has_own_point || set -- -r 5 -d 5 -c 1 -t 4 --trials 10000 "$@"

folders=()
for m in $(seq "$first" "$last"); do
  "$program" run "$@" --m "$m" --out "$out/m-$m" --quiet >/dev/null
  folders+=("$out/m-$m")
done
"$program" merge "${folders[@]}" --out "$out" --quiet
"$program" plot "$out" --x m --out "$out/plot.svg"
echo "The table is $out/summary.csv, and the plot $out/plot.svg." >&2
