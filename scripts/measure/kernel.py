"""The part `kernel`: the table engine's own benchmark."""

import subprocess
from datetime import date
from pathlib import Path

from .page import Section, machine


def kernel(root: Path) -> Section:
    command = ["cargo", "bench", "--profile=dist", "-p", "knapsack", "--bench", "table"]
    printed = subprocess.check_output(command, cwd=root, text=True)
    compiler = " ".join(subprocess.check_output(["rustc", "--version"], text=True).split()[:2])
    return Section(f"{printed.strip()}\n\nMeasured on {date.today()}, on {machine()}. Built by {compiler}.")
