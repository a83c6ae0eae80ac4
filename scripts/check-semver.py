#!/usr/bin/env python3
"""Check that every public item of each release, in every library crate, is still there and still fits its users.

cargo-semver-checks judges the items that each crate defines. It does not follow a `pub use` of another crate's item,
so those are checked here by name. Nor does it see a changed type, so each release's own program, tests, examples
and Python bindings must compile against today's libraries too.
Needs the git history and, without --quick, `cargo install --locked cargo-semver-checks`.
"""

import argparse
import json
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
RELEASES = ["9ceae37", "5195a24"]  # 0.1 and 0.2

# JSON is an unstable output of rustdoc. Unlocking it for cargo as a whole would rebuild every dependency.
RUSTDOC = '#!/bin/sh\nRUSTC_BOOTSTRAP=1 exec rustdoc "$@"\n'
RUSTDOC_FLAGS = "-Z unstable-options --output-format json --document-private-items --document-hidden-items -A warnings"


def document(workspace: Path, target: Path) -> Path:
    """Writes rustdoc's JSON for each library of the workspace, and returns the folder."""
    wrapper = target / "rustdoc-json"
    target.mkdir(parents=True, exist_ok=True)
    wrapper.write_text(RUSTDOC)
    wrapper.chmod(0o755)
    for stale in target.glob("doc/*.json"):
        stale.unlink()
    settings = os.environ | {"RUSTDOC": str(wrapper), "RUSTDOCFLAGS": RUSTDOC_FLAGS}
    command = ["cargo", "doc", "--quiet", "--workspace", "--lib", "--no-deps", "--target-dir", str(target)]
    subprocess.run(command, cwd=workspace, env=settings, check=True)
    return target / "doc"


def unpack(release: str, target: Path, number: int) -> Path:
    """A copy of the release that shares today's compiled dependencies. Cargo tells the copies apart by version."""
    version = f"0.0.{RELEASES.index(release) + 1}{number}"
    copy = target / f"release-{release}" / version
    copy.mkdir(parents=True, exist_ok=True)
    archive = subprocess.check_output(["git", "archive", release], cwd=ROOT)
    subprocess.run(["tar", "-x", "-C", str(copy)], input=archive, check=True)
    shutil.copy(ROOT / "Cargo.lock", copy)
    manifest = copy / "Cargo.toml"
    # The workspace's own version, and in release 0.1 each requirement on one of its crates.
    own = r'(?m)(^|path = "[^"]*", )version = "[^"]*"'
    manifest.write_text(re.sub(own, rf'\1version = "{version}"', manifest.read_text()))
    return copy


def released(release: str, target: Path) -> Path:
    """The folder of the release's JSON, which is kept for each compiler."""
    compiler = subprocess.check_output(["rustc", "--version"], text=True).split()[1]
    kept = target / f"release-{release}" / f"rustdoc-{compiler}"
    if not kept.exists():
        document(unpack(release, target, 1), target).rename(kept)
    return kept


def programs_compile(release: str, target: Path) -> bool:
    """In a copy of the release, each library becomes a re-export of today's, and everything else stays."""
    print("== the release's programs", flush=True)
    copy = unpack(release, target, 2)
    for crate in (copy / "crates").iterdir():
        today = json.dumps(str(ROOT / "crates" / crate.name))
        with (crate / "Cargo.toml").open("a") as manifest:
            manifest.write(f'\n[dependencies.today]\npackage = "{crate.name}"\npath = {today}\n')
        (crate / "src/lib.rs").write_text("#![allow(warnings)]\npub use today::*;\n")
    command = ["cargo", "check", "--quiet", "--workspace", "--all-targets", "--target-dir", str(target)]
    if (copy / "python").exists():
        command += ["--features", "ilp2knap-python/bindings"]
    return subprocess.run(command, cwd=copy).returncode == 0


def public_paths(file: Path) -> set[str]:
    crate = json.loads(file.read_text())

    def within(module: Any, path: str) -> Iterator[str]:  # noqa: ANN401 (rustdoc's JSON)
        for item in (crate["index"].get(str(key)) for key in module["inner"]["module"]["items"]):
            if not item or item["visibility"] != "public":
                continue
            use = item["inner"].get("use", {})
            name = path if use.get("is_glob") else f"{path}::{use.get('name') or item['name']}"
            yield name
            named = crate["index"].get(str(use["id"])) if use else item
            if named and "module" in named["inner"]:
                yield from within(named, name)

    return set(within(crate["index"][str(crate["root"])], file.stem))


def keeps_its_items(old: Path, new: Path, quick: bool) -> bool:
    print(f"== {old.stem}", flush=True)
    if not new.exists():
        print("error: the crate is gone")
        return False
    gone = sorted(public_paths(old) - public_paths(new))
    for path in gone:
        print(f"error: {path} is gone", flush=True)
    if quick:
        return not gone
    # By the version numbers alone, a step from 0.1 to 0.2 would excuse every break.
    files = ["--baseline-rustdoc", str(old), "--current-rustdoc", str(new)]
    return subprocess.run(["cargo", "semver-checks", "--release-type", "minor", *files]).returncode == 0 and not gone


def is_kept(release: str, baseline: Path, current: Path, target: Path, quick: bool) -> bool:
    print(f"==== {release}", flush=True)
    # No Rust program can use the bindings.
    libraries = sorted(file for file in baseline.glob("*.json") if file.stem != "_native")
    broken = [file.stem for file in libraries if not keeps_its_items(file, current / file.name, quick)]
    broken += [] if programs_compile(release, target) else ["its own programs"]
    if broken or not libraries:
        print(f"error: not kept from {release}: {', '.join(broken) or 'no library was found'}", file=sys.stderr)
        return False
    kept = "every public name, and its programs compile" if quick else "every public item"
    print(f"ok: {len(libraries)} libraries of {release} keep {kept}", flush=True)
    return True


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--quick", action="store_true", help="leave out cargo-semver-checks, which is slow to install")
    quick = parser.parse_args().quick
    if not quick and not shutil.which("cargo-semver-checks"):
        sys.exit("error: install the checker with `cargo install --locked cargo-semver-checks`")
    target = Path(os.environ.get("CARGO_TARGET_DIR") or ROOT / "target").resolve()
    # All documentation is written to one folder, so today's comes last.
    baselines = {release: released(release, target) for release in RELEASES}
    current = document(ROOT, target)
    if not all([is_kept(release, folder, current, target, quick) for release, folder in baselines.items()]):
        sys.exit(1)


if __name__ == "__main__":
    try:
        main()
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"error: {error}")
