#!/usr/bin/env bash
# Tests scripts/slurm.sh on a private Slurm of one node on 127.0.0.1, which it starts and stops.
# It needs root, and Debian's slurmctld, slurmd, slurm-client and munge.
set -euo pipefail
project=$(cd "$(dirname "$0")/.." && pwd)
# shellcheck source=scripts/find-program.sh
source "$project/scripts/find-program.sh"

work=$(mktemp -d)
daemons=()
stop() {
  local status=$?
  ((status == 0)) || tail -n 20 "$work"/*.log "$work"/results/*/shards-of-*/*.log >&2 || true
  timeout 10 scancel --quiet --user root || true
  kill "${daemons[@]}" 2>/dev/null || true
  wait
  rm -rf "$work"
}
trap stop EXIT

# Waits up to five minutes for a command to succeed.
await() {
  for _ in $(seq 3000); do
    "$@" && return
    sleep 0.1
  done
  echo "timed out on: $*" >&2
  return 1
}

cd "$work"
chmod 755 .
mkdir state spool
head -c 1024 /dev/urandom >munge.key
chmod 600 munge.key
port=$((20000 + $$ % 5000 * 2)) host=$(hostname -s)
export SLURM_CONF=$work/slurm.conf
cat >"$SLURM_CONF" <<EOF
ClusterName=test
SlurmctldHost=$host(127.0.0.1)
SlurmctldPort=$port
SlurmdPort=$((port + 1))
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$work/munge.socket,cred_expire=5
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=sched_interval=1,batch_sched_delay=0
ReturnToService=2
MaxArraySize=20
NodeName=$host NodeAddr=127.0.0.1 CPUs=2 State=UNKNOWN
PartitionName=main Nodes=$host Default=YES State=UP
PartitionName=unlisted Nodes=$host Hidden=YES State=DOWN
EOF

munged --foreground --force --socket "$work/munge.socket" --key-file "$work/munge.key" \
  --pid-file "$work/munged.pid" --seed-file "$work/munge.seed" >munged.log 2>&1 &
daemons+=($!)
await test -S munge.socket
slurmctld -D >slurmctld.log 2>&1 &
daemons+=($!)
slurmd -D -N "$host" >slurmd.log 2>&1 &
daemons+=($!)
is_idle() { [[ $(sinfo --noheader --format %t 2>/dev/null) == idle ]]; }
await is_idle

# Each shard takes a second or two, which is long enough to be requeued in mid-run.
printf '%s\n' 'm = [36, 38]' 'r = 5' 'd = 5' 'c = 2' 't = 4' 'trials = 7e5' 'record = "failures"' >"my spec.toml"
out='results/back\slash 100%'
submit() { OUT=$out LRPC_SIM=$program "$project/scripts/slurm.sh" "my spec.toml" "$@" --seed 3; }
# Expects this exit status, and this text in what the command prints.
expect() {
  local status=0
  "${@:3}" >printed 2>&1 || status=$?
  ((status == $1)) && grep -q -- "$2" printed && return
  cat printed >&2
  return 1
}
expect 0 "^Usage" submit 7 --help
expect 2 "use at most 19 shards" submit 20

read -r array _ < <(submit 7)
expect 3 "scancel .*$array" submit 7
await test -s "$out/shards-of-7/1/summary.csv"
scontrol requeue "${array}_1"
await grep -q "partial results are in" "$out/shards-of-7/1.log"
is_drained() { [[ -z $(squeue --noheader) ]]; }
await is_drained

"$program" run "my spec.toml" --seed 3 --out whole --quiet >/dev/null
cmp whole/trials.csv "$out/trials.csv"
cmp whole/summary.csv "$out/summary.csv"
grep -q '"threads": 1,' "$out/shards-of-7/1/run.json"
grep -q "DUE TO JOB REQUEUE" "$out/shards-of-7/slurm.log"

# Slurm's log has a name for each shard wherever Slurm can make one.
out='results/100%'
read -r array _ < <(submit 1 --trials 1e9)
await test -s "$out/shards-of-1/1/summary.csv"
scancel "$array"
await is_drained
grep -q CANCELLED "$out/shards-of-1/slurm-1.log"

# Cancelled jobs do not hold the folder. Waiting ones do, even in a hidden partition, which root alone would see anyway.
read -r array _ < <(SQUEUE_STATES=all SBATCH_PARTITION=unlisted submit 1 --trials 1e9)
mkdir logged
printf '#!/bin/sh\necho "$*" >squeue-arguments\nexec %s "$@"\n' "$(command -v squeue)" >logged/squeue
chmod +x logged/squeue
SQUEUE_STATES=RUNNING SQUEUE_PARTITION=main PATH=$work/logged:$PATH expect 3 "scancel .*$array" submit 1 --trials 1e9
grep -q -- --all squeue-arguments
scancel --user root
await is_drained

# A cluster that refuses the merge job.
mkdir bin
printf '#!/bin/sh\ncase "$*" in *dependency*) exit 1 ;; esac\nexec %s "$@"\n' "$(command -v sbatch)" >bin/sbatch
chmod +x bin/sbatch
PATH=$work/bin:$PATH expect 3 "^[0-9][0-9]*$" submit 7
await is_drained
echo "Seven shards through Slurm, one of them requeued, gave the bytes of the whole run."
