#!/bin/bash
#SBATCH --job-name=footbridge
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=16
#SBATCH --cpus-per-task=1
#SBATCH --mem-per-cpu=2G
#SBATCH --time=04:00:00
#SBATCH --signal=TERM@300
#
# usage: sbatch footbridge.sbatch SCENARIO DIR [option of `footbridge run`]...
# Five minutes before the time limit the ranks get SIGTERM and write a checkpoint. Submit the same
# line again to go on. With FOOTBRIDGE_IMAGE set, they run in that Apptainer image.
set -euo pipefail
scenario=${1:?give a scenario and a result directory} output=${2:?give a result directory}
shift 2

if [[ -n ${FOOTBRIDGE_IMAGE-} ]]; then
    # The host's modules must not replace the paths through which the image finds DOLFINx.
    unset PYTHONPATH CC
    launch=(srun --mpi=pmi2 apptainer run --bind "$PWD" "$FOOTBRIDGE_IMAGE")
else
    # Load the modules and activate the environment here, or before calling sbatch.
    launch=(srun footbridge)
fi

if [[ -d $output && -n $(ls -A -- "$output") ]]; then
    set -- --resume "$@"
fi
"${launch[@]}" run "$scenario" --output "$output" "$@"
