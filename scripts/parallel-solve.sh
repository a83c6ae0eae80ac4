#!/bin/sh
# Solves or counts one model as shards under GNU Parallel. Running it again resumes.
#
#   scripts/parallel-solve.sh 8 results model.mps --count
#   ilp2knap merge model.mps results/shard-*.json
#
# After the number of shards, a folder for the results and the model, the arguments go to `ilp2knap solve`. A shard has
# one thread unless --threads is given. Set ILP2KNAP if the binary is not on PATH. GNU Parallel takes its own options
# from PARALLEL, as in PARALLEL='--jobs 4'.
set -eu

usage='usage: parallel-solve.sh SHARDS RESULTS_FOLDER MODEL [SOLVE OPTIONS]'
count=${1:?$usage}
results=${2:?$usage}
model=${3:?$usage}
shift 3

# Slurm's variables tell the other recipe which shard to run.
export SLURM_ARRAY_TASK_COUNT="$count" SLURM_ARRAY_TASK_MIN=1 SLURM_ARRAY_TASK_MAX="$count" SLURM_CPUS_PER_TASK=1
# When it is stopped, GNU Parallel would kill the shards within 0.4 s. They get 30 s to write their results, as under Slurm.
exec parallel --quote --line-buffer --termseq TERM,30000,KILL,25 \
    env 'SLURM_ARRAY_TASK_ID={}' "$(dirname "$0")/slurm-solve.sh" "$results" "$model" "$@" <<SHARDS
$(seq "$count")
SHARDS
