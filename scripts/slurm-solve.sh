#!/bin/sh
# Solves or counts one shard of a model in each task of a Slurm job array. Submitting it again resumes.
#
#   sbatch --array=1-16 scripts/slurm-solve.sh results model.mps --count
#   ilp2knap merge model.mps results/shard-*.json
#
# After a folder for the results and the model, the arguments go to `ilp2knap solve`. Set ILP2KNAP if the binary is not
# on PATH. Options to sbatch override these:
#SBATCH --job-name=ilp2knap
#SBATCH --cpus-per-task=1
#SBATCH --time=12:00:00
set -eu

usage='usage: sbatch --array=1-N slurm-solve.sh RESULTS_FOLDER MODEL [SOLVE OPTIONS]'
results=${1:?$usage}
model=${2:?$usage}
shift 2
count=${SLURM_ARRAY_TASK_COUNT:?submit this with sbatch --array=1-N}
if [ "$SLURM_ARRAY_TASK_MIN" -gt 1 ] || [ $((SLURM_ARRAY_TASK_MAX - SLURM_ARRAY_TASK_MIN + 1)) -ne "$count" ]; then
    echo "error: submit the whole array, --array=1-N; a finished shard keeps its result" >&2
    exit 2
fi
shard=$((SLURM_ARRAY_TASK_ID - SLURM_ARRAY_TASK_MIN + 1))

threads=--threads=${SLURM_CPUS_PER_TASK:-1}
for word; do
    case $word in --threads | --threads=*) threads= ;; esac
done

mkdir -p "$results"
name=$results/shard-$shard

# At its time limit Slurm sends SIGTERM, and ilp2knap then reports what it has. The shell must outlive it, and passes the
# signal on in case it alone was sent one.
child='' signalled=''
trap 'signalled=1; [ -z "$child" ] || kill -TERM "$child" 2>/dev/null || :' INT TERM
# A command in the background would otherwise lose its standard input.
exec 3<&0
"${ILP2KNAP:-ilp2knap}" solve "$model" --shard "$shard/$count" --checkpoint "$name.checkpoint" --json \
    ${threads:+"$threads"} "$@" <&3 >"$name.draft" &
child=$!
[ -z "$signalled" ] || kill -TERM "$child"
while :; do
    signalled='' code=0
    wait "$child" || code=$?
    # A signal ends the wait early, with a code above 128.
    if [ -z "$signalled" ] || [ "$code" -le 128 ]; then break; fi
done
trap '' INT TERM

share() { grep -o '"shard":{[^}]*}' "$1" 2>/dev/null; }
question() { share "$1" | sed -E 's/"(status|bound)":[^,}]*//g'; }
# Whether an earlier run has finished this very shard.
is_finished() {
    [ "$(question "$name.json")" = "$(question "$name.draft")" ] && ! share "$name.json" | grep -q '"status":"limit"'
}

# A result takes its place only when it is whole. Exit code 3 is a limit, which has one unless the model was not yet read.
if [ "$code" -eq 0 ] || { [ "$code" -eq 3 ] && share "$name.draft" >/dev/null && ! is_finished; }; then
    mv "$name.draft" "$name.json"
else
    rm -f "$name.draft"
fi
exit "$code"
