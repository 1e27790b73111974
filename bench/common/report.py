"""What the commands share: options, the description of the machine, and tables."""

import argparse
import json
import platform
import sys
import traceback
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path

import editgraph as eg
from bench.common import timing


class _UseCpuTime(argparse.Action):
    def __call__(self, *_) -> None:
        timing.use_clock(timing.cpu_time)


def command_parser(
    module: str, description: str, rounds: int | None = None, *, one_core: bool = True
) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog=f"python -m {module}", description=description)
    parser.add_argument("--markdown", action="store_true", help="print Markdown tables")
    if rounds:
        parser.add_argument(
            "--rounds", type=whole_number, default=rounds, help=f"timed rounds (default: {rounds})"
        )
    if rounds and one_core:
        help_text = "time by CPU time, which a busy machine disturbs less"
        parser.add_argument("--cpu-time", action=_UseCpuTime, nargs=0, help=help_text)
    return parser


def whole_number(word: str) -> int:
    if not word.isdecimal() or int(word) < 1:
        raise argparse.ArgumentTypeError(f"expected a whole number, 1 or more, not {word!r}")
    return int(word)


def add_names(
    parser: argparse.ArgumentParser, known: Collection[str], groups: Mapping[str, list[str]] | None = None
) -> None:
    """Let the user pick some of `known`, by name or by group. They arrive as `names`; none means all."""
    meanings = {**(groups or {}), **{name: [name] for name in known}}

    class Expand(argparse.Action):
        def __call__(self, _parser, options, words, _flag=None) -> None:
            options.names = list(dict.fromkeys(name for word in words for name in meanings[word]))

    def name(word: str) -> str:
        if word not in meanings:
            raise argparse.ArgumentTypeError(f"{word!r} is not one of: {', '.join(meanings)}")
        return word

    help_text = f"any of {', '.join(meanings)} (default: all)"
    parser.add_argument(
        "names", nargs="*", metavar="NAME", type=name, action=Expand, default=list(known), help=help_text
    )


def _cpu_name() -> str:
    listing = Path("/proc/cpuinfo")
    for line in listing.read_text().splitlines() if listing.exists() else ():
        if line.startswith("model name"):
            return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()


def print_setting(data: object = None, peers: Iterable[str] = ()) -> dict[str, str]:
    """Print and return what a figure depends on. `peers` are names of distributions."""
    setting = {
        "backend": eg.backend(),
        "cpu": _cpu_name(),
        "python": f"{platform.python_version()} on {platform.system()} {platform.machine()}",
        "peers": ", ".join(f"{peer} {version(peer)}" for peer in sorted(set(peers))),
        "clock": "CPU time" if timing.clock is timing.cpu_time else "",
        "data": str(data or ""),
    }
    print(*(f"- {key}: {value}" for key, value in setting.items() if value), "", sep="\n", flush=True)
    return setting


def figure(value: float | None) -> str:
    """Format a measurement with about three digits."""
    if value is None:
        return "-"
    return f"{value:,.0f}" if value >= 100 else f"{value:.1f}" if value >= 10 else f"{value:.2f}"


def verdict(holds: bool) -> str:
    return "ok" if holds else "MISSED"


class Table:
    """Prints each row as it comes, since a row can take seconds.

    A column is a format and a title, such as `"<20 workload"` or `">8 ms"`.
    """

    def __init__(self, columns: Sequence[str], markdown: bool):
        self._formats, titles = zip(*(column.split(" ", 1) for column in columns), strict=True)
        self._markdown = markdown
        self.row(*titles)
        if markdown:
            self.row(*("---:" if spec.startswith(">") else "---" for spec in self._formats))

    def row(self, *values: object) -> None:
        cells = [
            figure(value) if value is None or isinstance(value, float) else str(value) for value in values
        ]
        if self._markdown:
            line = f"| {' | '.join(cells)} |"
        else:
            line = "  ".join(format(cell, spec) for cell, spec in zip(cells, self._formats, strict=True))
        print(line.rstrip(), flush=True)


class Failures:
    """Lets a run go on past a case that fails, and end with an error."""

    def __init__(self) -> None:
        self._names: list[str] = []

    @contextmanager
    def noted(self, name: str) -> Iterator[None]:
        try:
            yield
        except timing.MismatchError as error:
            self._names.append(name)
            print(f"MISMATCH in {name}, {error}", file=sys.stderr)
        except Exception as error:
            self._names.append(name)
            print(f"FAILED: {name}", *traceback.format_exception(error, limit=-2), sep="\n", file=sys.stderr)

    def exit_if_any(self) -> None:
        if self._names:
            raise SystemExit(f"failed: {'; '.join(self._names)}")


def write_json(path: Path, setting: dict[str, str], results: list[dict]) -> None:
    path.write_text(json.dumps({**setting, "results": results}, indent=1) + "\n", encoding="utf-8")
