"""The benchmark's frame rates as a chart. Needs matplotlib."""

from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import ScalarFormatter

from peaking.bench.rates import REFERENCE
from peaking.bench.run import Report

_PANELS = {"detector_alone": "Detector alone", "pipeline": "Whole pipeline"}
_GROUP_WIDTH = 0.86


def save_plot(report: Report, path: Path, ending: str) -> None:
    figure = Figure(figsize=(12, 7), layout="constrained")
    figure.suptitle(
        "Frames per second, and speed as a multiple of Canny's "
        f"({report['processor']}, {report['threads']} threads)"
    )
    for axes, (section, title) in zip(figure.subplots(2), _PANELS.items(), strict=True):
        names = list(dict.fromkeys(row["detector"] for row in report[section]))
        width = _GROUP_WIDTH / len(names)
        for index, name in enumerate(names):
            rows = [row for row in report[section] if row["detector"] == name]
            places = [at + (index - (len(names) - 1) / 2) * width for at in range(len(rows))]
            colour = "0.45" if name == REFERENCE else f"C{index - 1}"
            rates = [1000 / row["median_ms"] for row in rows]
            bars = axes.bar(places, rates, width, label=name, color=colour)
            axes.bar_label(bars, [f"{row['ratio_to_canny']:.1f}" for row in rows], fontsize=8)
        axes.set_xticks(range(len(rows)), [row["size"] for row in rows])
        axes.set(title=title, yscale="log", ylabel="frames per second, at the median time")
        axes.yaxis.set_major_formatter(ScalarFormatter())
        axes.margins(y=0.1)
    figure.legend(*axes.get_legend_handles_labels(), loc="outside right center", frameon=False)
    figure.savefig(path, format=ending, dpi=100)
