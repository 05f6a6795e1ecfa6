"""Measures Tessera against other programs and against its own targets.

Every time is the wall time of a whole process, and the best of several runs. Words after -- go to
`tessera render`. The exit status is 1 if a target is missed, and 2 if something cannot be run.
"""

import argparse
import json
import os
import platform
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import workloads
from chart import race_chart
from costs import mappings, quality
from everyday import interior, serial, spare_threads, thumbnails
from growth import growth, memory, text, threads, traced_memory
from light import light, rays
from measure import CACHE, ROOT, Bench, Results
from peers import f3d, imagemagick, odiff, pyrender
from race import race

PARTS = {part.__name__: part
         for part in (race, light, interior, rays, thumbnails, growth, threads, serial, spare_threads, memory,
                      traced_memory, text, mappings, quality, odiff, imagemagick, f3d, pyrender)}


def parse_arguments(words: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="./dev bench", description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter,
        epilog="parts:\n" + "\n".join(f"  {name:15}{part.__doc__}" for name, part in PARTS.items()))
    parser.add_argument("parts", nargs="*", metavar="PART", help="by default, all of them")
    parser.add_argument("--workload", action="append", choices=workloads.NAMES, help="only this; repeatable")
    parser.add_argument("--seed", type=int, default=1, help="of the generated scenes")
    parser.add_argument("--runs", type=int, default=3, help="the fewest runs of each command (3)")
    parser.add_argument("--binary", type=Path, help="by default, build/tessera is built and used")
    parser.add_argument("--model", type=Path, help="for f3d, in place of generated ones")
    parser.add_argument("--json", type=Path, metavar="FILE", help="also write the results here")
    parser.add_argument("--chart", type=Path, metavar="FILE", help="draw the race as SVG")
    arguments = parser.parse_args(words)
    arguments.parts = arguments.parts or list(PARTS)
    for name in arguments.parts:
        if name not in PARTS:
            parser.error(f"there is no part {name!r}; choose from {', '.join(PARTS)}")
    if arguments.runs < 1:
        parser.error("--runs must be at least 1")
    if arguments.binary and not os.access(arguments.binary, os.X_OK):
        parser.error(f"there is no program {arguments.binary}")
    if arguments.chart and "race" not in arguments.parts:
        parser.error("--chart needs the race")
    return arguments


def machine() -> str:
    name = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return f"{name[1] if name else platform.machine()}, {len(os.sched_getaffinity(0))} cores"


def print_results(results: Results) -> None:
    """As a Markdown table, ready for the manual."""
    titles = list(next(iter(results.rows.values())))
    lines = [["", *titles], *([name, *(f"{row[title]:.2f}" for title in titles)]
                              for name, row in results.rows.items())]
    widths = [max(map(len, column)) for column in zip(*lines)]
    lines.insert(1, ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])])
    for name, *cells in lines:
        print("|", " | ".join([name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])]), "|")
    print()
    for target in results.targets:
        print(f"{'met   ' if target.met else 'MISSED'} {target.name}: {target.value:.2f} "
              f"(at {'least' if target.is_floor else 'most'} {target.bound:g})")


def write(path: Path, content: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(content)


def run_parts(bench: Bench, arguments: argparse.Namespace) -> int:
    document: dict = {"machine": machine(), "seed": bench.seed, "runs": bench.runs,
                      "flags": bench.render_flags, "parts": {}}
    print(f"{document['machine']}; seed {bench.seed}")
    status = 0
    for name in arguments.parts:
        print(f"\n{name}: {PARTS[name].__doc__}\n", flush=True)
        try:
            results = PARTS[name](bench)
        except (OSError, subprocess.CalledProcessError) as error:
            print(f"{name} could not be measured: {error}", file=sys.stderr)
            status = 2
            continue
        print_results(results)
        status = max(status, int(not all(target.met for target in results.targets)))
        targets = [vars(target) | {"met": target.met} for target in results.targets]
        document["parts"][name] = {"rows": results.rows, "targets": targets}
        if arguments.json:
            write(arguments.json, json.dumps(document, indent=2) + "\n")
        if arguments.chart and name == "race":
            write(arguments.chart, race_chart(results.rows))
    return status


def main() -> int:
    split = sys.argv.index("--") if "--" in sys.argv else len(sys.argv)
    arguments = parse_arguments(sys.argv[1:split])
    build = "python" if "pyrender" in arguments.parts else "build"
    if not arguments.binary and subprocess.run([ROOT / "dev", build], stdout=sys.stderr).returncode != 0:
        return 2
    CACHE.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix="tessera-bench-") as scratch:
        bench = Bench(binary=(arguments.binary or ROOT / "build" / "tessera").resolve(),
                      render_flags=sys.argv[split + 1:], seed=arguments.seed, runs=arguments.runs,
                      workload_names=arguments.workload or workloads.NAMES, model=arguments.model,
                      scratch=Path(scratch))
        return run_parts(bench, arguments)


if __name__ == "__main__":
    sys.exit(main())
