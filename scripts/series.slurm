#!/bin/bash
# A year of daily global fields on a Slurm cluster. Edit it, run `make mpi`, and submit it with
#     sbatch scripts/series.slurm
# If the time limit ends the job, submit it again: --resume keeps the finished windows.
# To extend a finished series, move --until and submit it again.
#
#SBATCH --job-name=ltve-series
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=2
#SBATCH --cpus-per-task=16
#SBATCH --mem-per-cpu=1G
#SBATCH --time=04:00:00
set -eu

# Download beforehand, on a node that has a network:
#     build/ltve fetch --source oscar-v2 --start 2020-01-01 --duration 30d \
#         --every 1d --until 2020-12-31 -o data/raw/oscar-v2_global
currents=data/raw/oscar-v2_global
# Every node must see this folder, which gets a file for each month.
output=data/global-series/fields

# Ranks share out the windows, and each rank's threads share its seeds. MPICH needs
# --mpi=pmi2. Where MPI was built for neither, use mpirun --bind-to none for srun and its options.
srun --mpi=pmix --cpus-per-task="$SLURM_CPUS_PER_TASK" build/ltve-mpi run "$currents" \
    --region 0,360,-75,75 --spacing 1/12 \
    --start 2020-01-01 --duration 30d --every 1d --until 2020-12-31 \
    --fields ftle,ltve_l2 --threads "$SLURM_CPUS_PER_TASK" --split month --resume -o "$output"
