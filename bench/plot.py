"""Draw the workloads' ratios from the files of `python -m bench --json`, a bar for each back end."""

import argparse
import json
from itertools import cycle
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullLocator

COLOURS = ("#0072b2", "#e69f00")


def draw(runs: list[dict]) -> Figure:
    names = list(dict.fromkeys(result["workload"] for run in runs for result in run["results"]))
    figure = Figure(figsize=(8, 1.4 + (0.08 + 0.14 * len(runs)) * len(names)), layout="constrained")
    axes, height = figure.subplots(), 0.8 / len(runs)
    for number, (run, colour) in enumerate(zip(runs, cycle(COLOURS))):
        rows = [names.index(result["workload"]) - 0.4 + (number + 0.5) * height for result in run["results"]]
        ratios = [result["ratio"] for result in run["results"]]
        # Bars start at 1, so on the log scale a loss points left as far as an equal win points right.
        bars = axes.barh(rows, [r - 1 for r in ratios], height, left=1, color=colour, label=run["backend"])
        axes.bar_label(bars, [f"{r:.2g}" if r < 10 else f"{r:.0f}" for r in ratios], padding=3, fontsize=8)

    ratios = [1, *(result["ratio"] for run in runs for result in run["results"])]
    axes.set_xscale("log")
    axes.set_xlim(min(ratios) / 1.5, max(ratios) * 1.5)
    axes.xaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), minor_locator=NullLocator())
    axes.xaxis.set_major_formatter("{x:g}")
    axes.set_xlabel("fastest peer's time over editgraph's (right of 1: editgraph is faster)")
    axes.set_yticks(range(len(names)), names)
    axes.set_ylim(len(names) - 0.4, -0.6)
    axes.axvline(1, color="black", linewidth=0.8)
    axes.grid(axis="x", color="0.9")
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)
    axes.set_title(f"One core of {' and '.join(dict.fromkeys(run['cpu'] for run in runs))}", fontsize=10)
    axes.legend(title="back end", frameon=False)
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.plot", description=__doc__)
    parser.add_argument("files", nargs="+", metavar="JSON", type=Path)
    parser.add_argument("-o", "--output", metavar="FILE", default="ratios.png", help="default: ratios.png")
    options = parser.parse_args()
    runs = [json.loads(path.read_text(encoding="utf-8")) for path in options.files]
    for path, run in zip(options.files, runs, strict=True):
        if not all("workload" in result and result["ratio"] for result in run["results"]):
            parser.error(f"{path} has no workload ratios; make it with python -m bench, without --ours-only")
    draw(runs).savefig(options.output, dpi=120)


if __name__ == "__main__":
    main()
