#!/bin/sh
# Installs what is committed in three ways, each into a clean place outside the checkout: by pip from the git URL, from
# the wheel, and by cargo from the git URL. Each must solve a file, and the first two a SciPy-style and a PuLP model too.
#
# All is compiled twice: by pip in the profile `dist`, and by cargo in `release`. Set CARGO_TARGET_DIR to keep the
# dependencies between runs. For a quicker trial, set CARGO_PROFILE_DIST_LTO=off.
set -eu

root=$(cd "$(dirname "$0")/.." && pwd)
commit=$(git -C "$root" rev-parse HEAD)
url=$(python3 -c 'import pathlib, sys; print(pathlib.Path(sys.argv[1]).as_uri())' "$root")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'exit 130' INT TERM
mkdir -p "${CARGO_TARGET_DIR:=$work/target}"
CARGO_TARGET_DIR=$(cd "$CARGO_TARGET_DIR" && pwd)
export CARGO_TARGET_DIR
# pip keeps the wheel that it builds from a commit. Taking it from a new cache spares a second build.
export PIP_CACHE_DIR="$work/pip-cache" PIP_DISABLE_PIP_VERSION_CHECK=1
unset PIP_NO_CACHE_DIR PYTHONPATH

expect() {
    wanted=$1
    shift
    "$@" >output.txt
    grep -qF "$wanted" output.txt || {
        echo "error: no '$wanted' in the output of: $*" >&2
        cat output.txt >&2
        exit 1
    }
}

try_command() {
    program=$work/$1/bin/ilp2knap
    cd "$work/$1"
    cp "$root/instances/production-plan.lp" plan.lp
    expect 3297.8 "$program" solve plan.lp --solution plan.sol
    expect capacity "$program" reduce plan.lp -o knapsack.mps --record record.json
    expect verified "$program" verify plan.lp knapsack.mps record.json
    "$program" solve knapsack.mps --solution knapsack.sol >/dev/null
    expect 3297.8 "$program" lift record.json knapsack.sol
    expect 3297.8 "$program" compare plan.lp --against microlp
    expect microlp "$program" batch plan.lp --against microlp --out results.jsonl --html report.html
    grep -q '<svg' report.html
    echo "ok: the command from $1"
}

# The file is solved before any other package is installed. The models are the fewest coins of 1, 7 and 10 that make 14.
try_package() {
    try_command "$1"
    expect 16489/5 bin/python -c 'import ilp2knap; print(ilp2knap.solve(ilp2knap.read("plan.lp")).objective)'
    bin/pip install --quiet --no-compile scipy pulp
    expect '0 [0. 2. 0.]' bin/python -c '
import ilp2knap
from scipy.optimize import LinearConstraint
result = ilp2knap.milp([1, 1, 1], constraints=LinearConstraint([1, 7, 10], 14, 14), integrality=1)
print(result.status, result.x)'
    expect 'optimal [0.0, 2.0, 0.0]' bin/python -c '
import pulp
from ilp2knap.pulp import ILP2KNAP
problem = pulp.LpProblem()
coins = [problem.add_variable(name, 0, cat="Integer") for name in "abc"]
problem += pulp.lpSum(coins)
problem += pulp.lpDot([1, 7, 10], coins) == 14
solver = ILP2KNAP(msg=False)
problem.solve(solver)
print(solver.answer.status, [coin.value() for coin in coins])'
    echo "ok: the package from $1"
}

cd "$work"
python3 -m venv pip-git
pip-git/bin/pip install "git+$url@$commit"
try_package pip-git

cd "$work"
python3 -m venv wheel
wheel/bin/pip install --no-index "$(find "$PIP_CACHE_DIR" -name 'ilp2knap-*-abi3-*.whl')"
try_package wheel

cd "$work"
cargo install --locked --git "$url" --rev "$commit" --root cargo-git ilp2knap
try_command cargo-git
