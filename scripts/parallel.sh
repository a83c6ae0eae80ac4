#!/bin/sh
# Runs a batch as shards under GNU Parallel, then merges them into RESULTS_FOLDER/report.html. Running it again resumes.
#
#   scripts/parallel.sh 8 results models/ --against highs --time-limit 600
#
# After the number of shards and a folder for the results, the arguments go to `ilp2knap batch`. Set ILP2KNAP if the
# binary is not on PATH. GNU Parallel takes its own options from PARALLEL, as in PARALLEL='--jobs 4'.
# Unless --memory-limit is given, half of the machine's memory is divided among the SHARDS.
set -eu

usage='usage: parallel.sh SHARDS RESULTS_FOLDER PATH... [BATCH OPTIONS]'
count=${1:?$usage}
results=${2:?$usage}
shift 2
program=${ILP2KNAP:-ilp2knap}

mkdir -p "$results"

# When it is stopped, the shell passes the signal on, gives the batches 30 s to end, and reports what they have done.
child='' failed=0
trap 'failed=1; [ -z "$child" ] || kill -TERM "$child" 2>/dev/null || :' INT TERM
seq "$count" | parallel --quote --line-buffer --termseq TERM,30000,KILL,25 \
    "$program" batch --shard "{}/$count" --batches "$count" --out "$results/shard-{}.jsonl" "$@" &
child=$!
[ "$failed" -eq 0 ] || kill -TERM "$child"
wait "$child" || failed=1
# A signal ends a wait early.
until wait; do :; done
trap - INT TERM
"$program" report "$results"/shard-*.jsonl --html "$results/report.html"
exit "$failed"
