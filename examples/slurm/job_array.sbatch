#!/bin/bash
# Each task of a job array solves one shard into the same folder. The same script, submitted without --array,
# solves whatever is still missing and writes the tables:
#
#   array=$(sbatch --parsable --array=0-19 job_array.sbatch cases.yaml -out results)
#   sbatch --dependency=afterany:"$array" job_array.sbatch cases.yaml -out results
#
# To run some of those shards again, name them and say how many there were:
#
#   THINGAP_SHARDS=20 sbatch --array=3,7 job_array.sbatch cases.yaml -out results
#
#SBATCH --job-name=thingap
#SBATCH --ntasks=1
#SBATCH --time=01:00:00
#SBATCH --requeue

if [ -n "${SLURM_ARRAY_TASK_ID:-}" ]; then
  count=$SLURM_ARRAY_TASK_COUNT
  first=${SLURM_ARRAY_TASK_MIN:-0}
  span=$((${SLURM_ARRAY_TASK_MAX:-0} - first + 1))
  if [ -n "${THINGAP_SHARDS:-}" ]; then
    shards=$THINGAP_SHARDS
  elif [ "$count" -gt 1 ] && [ "$count" -ge "$span" ]; then
    shards=$count
  else
    shards=$((first + span > 20 ? first + span : 20))
    echo "This array is no whole range, so it is taken as part of $shards shards; THINGAP_SHARDS sets that number." >&2
  fi
  set -- "$@" -shard "$((SLURM_ARRAY_TASK_ID % shards))/$shards"
fi
exec mpiexec -n "$SLURM_NTASKS" "${THINGAP:-thingap}" batch "$@"
