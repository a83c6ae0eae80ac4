#!/usr/bin/env python3
"""Time ilp2knap and its peers side by side, and rewrite the figures in the docs.

  basic, hard, dense, reach, wide    a tier against the MIP solvers, in docs/benchmarks.md and docs/times/
  headline                           all tiers in one table, there and in README.md, and the plot
  combo, split                       against Combo and solvediophant
  record, count, threads, kernel     ilp2knap by itself
  shares                             counted work against the clock, and auto against each engine
  alone, round-trip                  docs/equation-alone.md
  baseline                           printed only: this build against the one of --baseline

Every run is cached as it ends, each solver's apart, so the same command resumes, and after a rebuild only ilp2knap
runs again. Needs `pip install -r scripts/requirements.txt`, and for scip-exact SCIP 10 on PATH.

Example: scripts/benchmark.py wide --peers highs scip-exact --jobs 2
"""

import argparse
import subprocess
import sys
from pathlib import Path

from generate import positive
from measure import ROOT, alone, baseline, cache_folder, combo, kernel, page, plot, shares, systems, tiers
from measure.models import Corpus
from measure.runs import PEERS, Runner, peer_build

PAGES = dict.fromkeys([*tiers.TIERS, "headline"], "benchmarks.md")
PAGES |= dict.fromkeys(["combo", "split", "record", "count", "threads", "kernel", "shares"], "benchmarks.md")
PAGES |= dict.fromkeys(["alone", "round-trip"], "equation-alone.md")
PARTS = [*PAGES, "baseline"]
PLOT = "benchmarks.svg"
# A neighbour would slow one side of these, so they ignore --jobs.
SOLITARY = ("combo", "split", "record", "count", "threads")


def seconds(text: str) -> float:
    if not 0 < float(text) < 1e6:
        raise ValueError(text)
    return float(text)


def options() -> argparse.Namespace:
    cache = cache_folder("benchmark")
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)} (default: all but baseline)")
    add("--corpus", type=Path, default=ROOT.parent / "shared/corpus", help="the public instances and expected.tsv")
    add("--solvediophant", type=Path, metavar="SD2", help="its program, which the part `split` needs")
    add("--combo", type=Path, metavar="PROGRAM", help="Combo with a driver, which the part `combo` needs")
    add("--binary", type=Path, help="default: build target/dist/ilp2knap")
    add("--cache", type=Path, default=cache, help="default: %(default)s; an empty folder measures all afresh")
    add("--baseline", type=Path, metavar="BINARY", help="an earlier ilp2knap, which the part `baseline` needs")
    add("--peers", nargs="+", choices=PEERS, default=[], help="on the tiers (default: depends on the tier)")
    add("--docs", type=Path, default=ROOT / "docs", help="the folder of the pages (default: docs)")
    add("--jobs", type=positive, default=1, help="runs at a time, on the tiers, `shares` and `alone` (default: 1)")
    add("--instances", type=positive, default=8, help="market splits of each size (default: 8)")
    add("--seed", type=int, default=1, help="of the generated models (default: 1)")
    add("--files", type=positive, default=5, help="of each kind in `alone` (default: 5)")
    add("--tier-limit", type=seconds, metavar="S", help="for every solver on a tier (default: depends on the tier)")
    for name, default, whom in [
        ("specialist", 60, "both sides in `combo` and `split`, and in `count` and `threads`"),
        ("record", 300, "`record`"),
        ("trip", 10, "`round-trip`"),
        ("alone", 3, "every solver in `alone`"),
        ("shares", 1, "each run of `shares`"),
        ("baseline", 1, "both builds in `baseline`"),
    ]:
        add(f"--{name}-limit", type=seconds, default=default, metavar="S", help=f"for {whom} (default: {default})")
    chosen = parser.parse_args()
    chosen.parts = chosen.parts or list(PAGES)
    if unknown := set(chosen.parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(unknown)}")
    for part, flag in {"split": "solvediophant", "combo": "combo", "baseline": "baseline"}.items():
        if part in chosen.parts and not getattr(chosen, flag):
            parser.error(f"the part `{part}` needs --{flag}")
    return chosen


def measure(part: str, runner: Runner, chosen: argparse.Namespace) -> page.Section:
    if part == "kernel":
        return kernel.kernel(ROOT)
    corpus = Corpus(chosen.corpus, chosen.cache, chosen.instances, chosen.seed)
    limit, docs = chosen.specialist_limit, chosen.docs
    if part in tiers.TIERS:
        return tiers.tier(runner, tiers.race(runner, corpus, part, chosen.tier_limit), docs)
    if part == "baseline":
        other = Runner(chosen.baseline.resolve(), chosen.cache.resolve(), 1, [])
        return baseline.baseline(runner, other, corpus, chosen.baseline_limit)
    return {
        "headline": lambda: tiers.headline(
            [tiers.race(runner, corpus, name, chosen.tier_limit) for name in tiers.TIERS]
        ),
        "combo": lambda: combo.combo(runner, corpus, chosen.combo.resolve(), limit, docs),
        "split": lambda: systems.split(runner, corpus, limit, chosen.solvediophant.resolve(), docs),
        "record": lambda: systems.record(runner, corpus, chosen.record_limit),
        "count": lambda: systems.count(runner, corpus, limit),
        "threads": lambda: systems.threads(runner, corpus, limit),
        "shares": lambda: shares.shares(runner, corpus, chosen.shares_limit, docs),
        "alone": lambda: alone.alone(runner, corpus, chosen.alone_limit, chosen.files, docs),
        "round-trip": lambda: alone.round_trip(runner, corpus, chosen.trip_limit),
    }[part]()


def main() -> None:
    chosen = options()
    # A missing mark or peer should end the run before it takes any time.
    for part in PAGES.keys() & chosen.parts:
        page.around(chosen.docs / PAGES[part], part)
    for name, tier in tiers.TIERS.items():
        for peer in chosen.peers or tier.peers if {name, "headline"} & set(chosen.parts) else []:
            peer_build(peer)
    if not chosen.binary:
        subprocess.run(["cargo", "build", "--profile=dist", "--locked", "-p", "ilp2knap"], cwd=ROOT, check=True)
    chosen.cache.mkdir(parents=True, exist_ok=True)
    binary = (chosen.binary or ROOT / "target/dist/ilp2knap").resolve()
    faults = set()
    for part in chosen.parts:
        runner = Runner(binary, chosen.cache.resolve(), 1 if part in SOLITARY else chosen.jobs, chosen.peers)
        section = measure(part, runner, chosen)
        print(f"\n## {part}\n\n{section.text}", flush=True)
        if part in PAGES:
            page.replace(chosen.docs / PAGES[part], part, section.text)
        if part == "headline":
            page.replace(chosen.docs.parent / "README.md", part, section.text)
            plot.save(chosen.docs / PLOT, section.points)
        faults |= runner.faults
    if faults:
        sys.exit("error: ilp2knap was wrong or failed on " + ", ".join(sorted(faults)))


if __name__ == "__main__":
    try:
        main()
    except (OSError, ImportError, ValueError, subprocess.CalledProcessError) as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit("interrupted; the same command resumes")
