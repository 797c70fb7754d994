#!/usr/bin/env bash
# Submits a spec as a Slurm array of N shards, and a job that merges them. It prints both job ids.
#
# Usage: scripts/slurm.sh SPEC N [FLAG...]
# The flags go to `lrpc-sim run`. Run it again to finish shards that failed, or after raising --trials.
# OUT names the folder, LRPC_SIM the program, and CPUS the CPUs of each shard (1).
# Slurm's own SBATCH_PARTITION, SBATCH_TIMELIMIT and the like set the rest.
set -euo pipefail
fail() {
  echo "error: $2" >&2
  exit "$1"
}
for argument; do
  if [[ $argument == -h || $argument == --help ]]; then
    sed -n '2,7s/^# \{0,1\}//p' "$0"
    exit
  fi
done
if (($# < 2)) || [[ ! -f $1 || ! $2 =~ ^[1-9][0-9]{0,8}$ ]]; then
  fail 2 "usage: $0 SPEC N [FLAG...], with a spec file and a number of shards"
fi
# shellcheck source=scripts/find-program.sh
source "$(dirname "$0")/find-program.sh"
spec=$1 count=$2
shift 2

# A mistake shows now, and not after a wait in the queue.
"$program" run "$spec" "$@" --shard "1/$count" --dry-run >/dev/null
out=${OUT:-$("$program" run "$spec" "$@" --dry-run 2>/dev/null)}
[[ $out == /* ]] || out=./$out
shards=$out/shards-of-$count
most=$(scontrol show config 2>/dev/null | awk '$1 == "MaxArraySize" { print $3 - 1 }') || true
((count <= ${most:-count})) || fail 2 "N = $count is more than this cluster's MaxArraySize allows; use at most $most shards, with more CPUS each"

# Jobs are named after their folder, which is how a second call finds those of the first.
mkdir -p "$shards"
name=lrpc-sim-$(cd "$out" && pwd -P | cksum | cut -d ' ' -f 1)
# The user's SQUEUE_ variables would hide live jobs or list dead ones, and only --all shows a hidden partition.
unset "${!SQUEUE_@}"
alive=$(squeue --all --noheader --name "$name,$name-merge" --format %F | sort -u | xargs)
[[ -z $alive ]] || fail 3 "$out is in use by the Slurm jobs $alive; wait for them, or run: scancel $alive"

# The jobs read a copy, so that editing the spec cannot make shards disagree.
copy=$(mktemp -d "$shards/spec-XXXXXX")/$(basename "$spec")
cp "$spec" "$copy"

# Slurm's own log is the only place that tells of a job killed for time or memory. In its name a % must be doubled, and
# a \ turns patterns off, so under such a folder the whole array appends to one file.
slurm_log() {
  if [[ $(cd "$shards" && pwd -P) == *\\* ]]; then
    printf %s "${shards//\\/\\\\}/slurm.log"
  else
    printf %s "${shards//%/%%}/slurm-$1.log"
  fi
}

# With `exec`, Slurm's SIGTERM reaches the program, which saves. A requeued job then resumes.
array=$(
  sbatch --parsable --job-name "$name" --array "1-$count" --cpus-per-task "${CPUS:-1}" --requeue \
    --output "$(slurm_log %a)" --open-mode append <<EOF
#!/usr/bin/env bash
shard=$(printf %q "$shards")/\$SLURM_ARRAY_TASK_ID
exec $(printf '%q ' "$program" run "$copy" "$@") --resume --threads "\${SLURM_CPUS_PER_TASK:-1}" \\
  --shard "\$SLURM_ARRAY_TASK_ID/$count" --out "\$shard" >>"\$shard.log" 2>&1
EOF
)
array=${array%%;*}

merge_command="$(printf %q "$program") merge $(printf %q "$shards")/{1..$count} --out $(printf %q "$out")"
if ! merge=$(
  sbatch --parsable --job-name "$name-merge" --dependency "afterok:$array" --kill-on-invalid-dep yes --requeue \
    --output "$(slurm_log merge)" --open-mode append <<EOF
#!/usr/bin/env bash
exec $merge_command >>$(printf %q "$shards/merge.log") 2>&1
EOF
); then
  echo "$array"
  fail 3 "the shards run as the array $array, but the merge job was refused; when they are done, run: $merge_command"
fi
echo "$array ${merge%%;*}"
echo "The results will be in $out, and the logs in $shards." >&2
