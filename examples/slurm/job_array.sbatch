#!/bin/bash
# Each task of a job array solves one shard into the same folder. The same script, submitted without --array,
# solves whatever is still missing and writes the tables:
#
#   array=$(sbatch --parsable --array=0-19 job_array.sbatch cases.yaml -out results)
#   sbatch --dependency=afterany:"$array" job_array.sbatch cases.yaml -out results
#
#SBATCH --job-name=thingap
#SBATCH --ntasks=1
#SBATCH --time=01:00:00
#SBATCH --requeue

if [ -n "${SLURM_ARRAY_TASK_ID:-}" ]; then
  set -- "$@" -shard "$((SLURM_ARRAY_TASK_ID - SLURM_ARRAY_TASK_MIN))/$SLURM_ARRAY_TASK_COUNT"
fi
exec mpiexec -n "$SLURM_NTASKS" "${THINGAP:-thingap}" batch "$@"
