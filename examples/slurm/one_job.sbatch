#!/bin/bash
# One MPI job runs the whole batch. If it is killed or runs out of time, submit it again: it resumes.
#
#   sbatch --ntasks=64 one_job.sbatch cases.yaml -out results
#
#SBATCH --job-name=thingap
#SBATCH --ntasks=2
#SBATCH --time=01:00:00
#SBATCH --requeue

# Where your site's MPI is built for it, srun can stand in for mpiexec.
exec mpiexec -n "$SLURM_NTASKS" "${THINGAP:-thingap}" batch "$@"
