#!/usr/bin/python3
"""Fails if compiled code holds arithmetic whose result depends on the processor or the C library.

Takes static libraries or object files for x86-64 or AArch64.
"""

import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

# The mnemonics of x86-64, and then those of AArch64.
INSTRUCTIONS = {
    "fused multiply-add": r"vfn?m(add|sub)\w*|fn?m(add|sub)|fml[as]",
    "approximate reciprocal": r"v?(rcp|rsqrt)(14|28)?[ps][sd]|fr(ecp|sqrt)[es]",
    "x87 transcendental": r"f(sin|cos|sincos|ptan|patan|2xm1|yl2x|yl2xp1)",
}
# Rounding, remainders, scaling and square roots are exactly specified, and so are not listed.
LIBM = re.compile(
    r"(__|_ZGV\w+_)?c?(a?(sin|cos|tan)h?|sincos|atan2|exp(2|10|m1)?|log(2|10|1p)?|pow|cbrt|hypot|erfc?"
    r"|[lt]gamma|[jy][01n]|fma)[fl]?(_finite)?"
)


def output_of(*words: str) -> str:
    return subprocess.run(words, check=True, stdout=subprocess.PIPE, text=True).stdout


def disassembly(file: str, tools: str) -> str:
    """Merges the sections first: unoptimised code has thousands, and objdump's time grows as their square."""
    with tempfile.TemporaryDirectory() as folder:
        script, merged = Path(folder, "merge.ld"), str(Path(folder, "merged.o"))
        script.write_text("SECTIONS { .text : { *(.text .text.*) } }")
        output_of(tools + "ld", "--relocatable", "--force-group-allocation", "--strip-debug",
                  "--script", str(script), "--whole-archive", file, "-o", merged)
        return output_of(tools + "objdump", "--disassemble", "--demangle", "--no-show-raw-insn", merged)


def inexact_instructions(file: str, tools: str) -> Iterator[str]:
    listing = disassembly(file, tools)
    for cause, mnemonics in INSTRUCTIONS.items():
        for found in re.finditer(rf":\t({mnemonics})\s", listing):
            heading = listing.rfind(">:\n", 0, found.start())
            function = listing[listing.rfind("\n", 0, heading):heading].partition("<")[2]
            yield f"{cause} {found[1]} in {function}"


def libm_calls(file: str, tools: str) -> Iterator[str]:
    for symbol in output_of(tools + "nm", "--undefined-only", "--format=just-symbols", file).split():
        if LIBM.fullmatch(symbol):
            yield f"libm call {symbol}"


def main(files: list[str]) -> int:
    if not files:
        sys.exit(__doc__)
    faults = []
    for file in files:
        is_arm = "AArch64" in output_of("readelf", "--file-header", file)
        tools = "aarch64-linux-gnu-" if is_arm else ""
        found = {*inexact_instructions(file, tools), *libm_calls(file, tools)}
        faults += [f"{file}: {fault}" for fault in sorted(found)]
    print("\n".join(faults) or f"The arithmetic of all {len(files)} files is exactly specified.")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
