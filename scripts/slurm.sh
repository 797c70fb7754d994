#!/usr/bin/env bash
# Submits a spec as a Slurm array of N shards, and a job that merges them. It prints both job ids.
#
# Usage: scripts/slurm.sh SPEC N [FLAG...]
# The flags go to `lrpc-sim run`. Run it again to finish shards that failed, or after raising --trials.
# OUT names the folder, LRPC_SIM the program, and CPUS the CPUs of each shard (1).
# Slurm's own SBATCH_PARTITION, SBATCH_TIMELIMIT and the like set the rest.
set -euo pipefail
if (($# < 2)) || [[ ! -f $1 || ! $2 =~ ^[1-9][0-9]*$ ]]; then
  echo "usage: $0 SPEC N [FLAG...], with a spec file and a number of shards" >&2
  exit 2
fi
# shellcheck source=scripts/find-program.sh
source "$(dirname "$0")/find-program.sh"
spec=$1 count=$2
shift 2

# A mistake shows now, and not after a wait in the queue.
out=$("$program" run "$spec" "$@" --shard 1/1 --dry-run)
out=${OUT:-$out}
shards=$out/shards-of-$count

# The jobs read a copy, so that editing the spec cannot make shards disagree.
mkdir -p "$shards"
copy=$(mktemp -d "$shards/spec-XXXXXX")/$(basename "$spec")
cp "$spec" "$copy"
logs=${shards//%/%%}

# With `exec`, Slurm's SIGTERM reaches the program, which saves. A requeued job then resumes.
array=$(
  sbatch --parsable --job-name lrpc-sim --array "1-$count" --cpus-per-task "${CPUS:-1}" \
    --requeue --open-mode append --output "$logs/%a.log" <<EOF
#!/usr/bin/env bash
exec $(printf '%q ' "$program" run "$copy" "$@") --resume --threads "\${SLURM_CPUS_PER_TASK:-1}" \\
  --shard "\$SLURM_ARRAY_TASK_ID/$count" --out $(printf %q "$shards")/"\$SLURM_ARRAY_TASK_ID"
EOF
)
array=${array%%;*}

merge=$(
  sbatch --parsable --job-name lrpc-sim-merge --dependency "afterok:$array" --kill-on-invalid-dep yes \
    --requeue --open-mode append --output "$logs/merge.log" <<EOF
#!/usr/bin/env bash
exec $(printf %q "$program") merge $(printf %q "$shards")/{1..$count} --out $(printf %q "$out")
EOF
)
echo "$array ${merge%%;*}"
echo "The results will be in $out, and the logs in $shards." >&2
