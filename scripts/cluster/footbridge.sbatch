#!/bin/bash
#SBATCH --job-name=footbridge
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=16
#SBATCH --cpus-per-task=1
#SBATCH --mem-per-cpu=2G
#SBATCH --time=04:00:00
#SBATCH --signal=B:TERM@300
#
# usage: sbatch footbridge.sbatch SCENARIO DIR [option of `footbridge run`]...
# Five minutes before the time limit the ranks are stopped, and write a checkpoint. Submit the same
# line again to go on. With FOOTBRIDGE_IMAGE set, they run in that Apptainer image.
set -euo pipefail
scenario=${1:?give a scenario and a result directory} output=${2:?give a result directory}
shift 2

if [[ -n ${FOOTBRIDGE_IMAGE-} ]]; then
    # The host's modules must not replace the settings through which the image finds DOLFINx.
    unset PYTHONPATH CC "${!PETSC_@}" "${!SLEPC_@}"
    launch=(srun --mpi=pmi2 apptainer exec --bind "$PWD" "$FOOTBRIDGE_IMAGE")
else
    # Load the modules and activate the environment here, or before calling sbatch.
    launch=(srun)
fi

if [[ -d $output && -n $(ls -A -- "$output") ]]; then
    set -- --resume "$@"
fi

# Slurm would signal every process of the step, also the one that keeps the image mounted. So it
# signals only this script (the B: above), and each rank leaves a file named NODE.PID.
ranks=$(mktemp -d "$PWD/.footbridge-ranks.XXXXXX")
trap 'rm -rf "$ranks"' EXIT
# shellcheck disable=SC2016 # expanded by each rank's shell
rank=(sh -c 'true >"$0/$(uname -n).$$"; exec footbridge "$@"' "$ranks")

# The ranks on this node are enough: they tell the others at the end of a step.
stop_ranks() {
    signalled=yes
    local file
    for file in "$ranks/$(uname -n)".*; do
        kill -TERM "${file##*.}" 2>/dev/null || true
    done
}
trap stop_ranks TERM

# Bash runs a trap at once only during `wait`, which the signal also ends early.
"${launch[@]}" "${rank[@]}" run "$scenario" --output "$output" "$@" &
step=$! signalled=yes
while [[ -n $signalled ]]; do
    signalled='' status=0
    wait "$step" || status=$?
done
exit "$status"
