"""Runs clang-tidy for scripts/lint: tidy.py BUILD FILE...

Nearly all of a file's time goes to its headers, so files are read in the units that the build makes of them.
Qt's tests are programs of their own; those of a kind share a unit, each in a namespace.
A clean unit is read again only when it, a project header that it includes, or the checks change.
"""
import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
INCLUDE = re.compile(r'^#include [<"].*[>"]', re.MULTILINE)


@dataclass
class Unit:
    flags: list[str]
    files: list[Path] = field(default_factory=list)
    of_tests: bool = False

    def text(self) -> str:
        if not self.of_tests:
            return "".join(f'#include "{file}"\n' for file in self.files)
        headers = {line for file in self.files for line in INCLUDE.findall(file.read_text()) if ".moc" not in line}
        return "\n".join([*sorted(headers), *(f'namespace test{k} {{\n#include "{file}"\n}}' for k, file in enumerate(self.files)), ""])


def flags_of(command: str) -> list[str]:
    """Without the files, and without GCC's precompiled headers, which clang cannot read."""
    words, flags = iter(shlex.split(command)[1:]), []
    for word in words:
        if word in ("-o", "-c", "-include"):
            next(words)
        elif word != "-Winvalid-pch" and "_autogen" not in word:
            flags.append(word + next(words) if word == "-isystem" else word)
    return flags


def units_of(build: Path) -> list[Unit]:
    units: dict[str, Unit] = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        source = Path(entry["file"])
        members = map(Path, re.findall(r'#include "(.*)"', source.read_text())) if source.parent.name == "Unity" else [source]
        flags = flags_of(entry["command"])
        for file in members:
            if build in file.parents:
                continue
            is_test = bool(re.search(r"^QTEST_\w*MAIN", file.read_text(), re.MULTILINE))
            kind = "tests of the window" if ROOT / "tests/ui" in file.parents else "tests"
            unit = units.setdefault(kind if is_test else str(source), Unit([], of_tests=is_test))
            unit.files.append(file)
            unit.flags += [flag for flag in flags if flag not in unit.flags]
    return list(units.values())


def is_clean(unit: Unit, folder: Path, checks: bytes) -> bool:
    source = folder / f"{hashlib.sha256(str(unit.files).encode()).hexdigest()[:16]}.cpp"
    source.write_text(unit.text())
    for file in unit.files:
        (folder / file.with_suffix(".moc").name).touch()
    needs = subprocess.run(["g++", "-std=c++20", "-MM", "-MG", "-nostdinc", f"-I{ROOT}", *unit.files],
                           capture_output=True, text=True, check=False).stdout
    read = sorted({*unit.files, *(path for word in shlex.split(needs.replace("\\\n", "")) if (path := Path(word)).is_file())})
    stamp = folder / hashlib.sha256(checks + str(unit.flags).encode() + b"".join(path.read_bytes() for path in read)).hexdigest()[:32]
    if stamp.exists():
        return True
    done = subprocess.run(["nice", "clang-tidy", f"--config-file={ROOT}/.clang-tidy", "--quiet", source, "--", *unit.flags,
                           f"-I{folder}", "-Wno-unknown-warning-option"], capture_output=True, text=True, check=False)
    if done.returncode == 0:
        stamp.touch()
    else:
        print(done.stdout or done.stderr, flush=True)
    return done.returncode == 0


def main() -> None:
    build, wanted = Path(sys.argv[1]).resolve(), {Path(name).resolve() for name in sys.argv[2:] if name.endswith(".cpp")}
    folder = Path(os.environ.get("SAVFLOW_LINT_STAMPS", build / "lint"))
    folder.mkdir(parents=True, exist_ok=True)
    units = [unit for unit in units_of(build) if wanted.intersection(unit.files)]
    # A file that this build leaves out, such as an example, is read as the library's users would compile it.
    units += [Unit(["-std=c++20", f"-I{ROOT}"], [file]) for file in sorted(wanted.difference(*(unit.files for unit in units)))]
    units.sort(key=lambda unit: -len(unit.files))
    checks = (ROOT / ".clang-tidy").read_bytes() + subprocess.check_output(["clang-tidy", "--version"])
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        results = list(pool.map(lambda unit: is_clean(unit, folder, checks), units))
    sys.exit(0 if all(results) else 1)


if __name__ == "__main__":
    main()
