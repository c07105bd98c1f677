#!/bin/bash
# One fit over all the tasks of a Slurm job. The arguments are those of `grouppath fit`:
#
#   sbatch --nodes 8 deploy/mpi/fit.sbatch --x cohort.bed --y traits.csv --in-place -o model.json
#
# Every node needs grouppath-mpi, and must see the folder that you submit from.
#
#SBATCH --job-name=grouppath
#SBATCH --ntasks-per-node=1
#SBATCH --exclusive
set -euo pipefail

# Only rank 0 reads standard input.
export GROUPPATH_LAUNCHER="srun --mpi=pmix --input=0"
export GROUPPATH_RANK_FOLDER=$SLURM_SUBMIT_DIR
# SQLite needs a local disk. The model outlives the job only as the file that --output names.
local_folder=$(mktemp --directory)
trap 'rm -r "$local_folder"' EXIT

grouppath fit --store "$local_folder/store.db" --ranks "${SLURM_NTASKS:-$SLURM_JOB_NUM_NODES}" "$@"
