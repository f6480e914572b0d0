"""Time against size, for fwdchain and its peers."""

from collections.abc import Sequence
from pathlib import Path

from benchmarks.races import Row

PLOTTED = ("lubm", "horn")  # in order of preference

# A fixed salt gives fixed element ids, so that the same figures give the same file.
_STYLE = {"svg.fonttype": "none", "svg.hashsalt": "fwdchain", "font.family": "sans-serif"}
_MARKERS = "osD^vP"


def plot(rows: Sequence[Row], path: Path) -> None:
    import matplotlib  # only --plot needs it
    from matplotlib.figure import Figure
    from matplotlib.ticker import LogLocator

    work = next((name for name in PLOTTED if any(row.race.work == name for row in rows)), "")
    shown = [row for row in rows if row.race.work == work and _belongs_in_plot(row)]
    with matplotlib.rc_context(_STYLE):
        figure = Figure(figsize=(7, 4.2), layout="constrained")
        axes = figure.subplots()
        tools = dict.fromkeys(row.contender.tool for row in shown)
        for tool, marker in zip(tools, _MARKERS, strict=False):
            own = [row for row in shown if row.contender.tool == tool]
            axes.loglog(
                [row.race.size for row in own],
                [row.result.seconds for row in own],
                label=tool
                if all(r.result.verdict.acceptable for r in own)
                else f"{tool} (inexact)",
                marker=marker,
                linewidth=2.5 if tool == "fwdchain" else 1.2,
            )
        axes.set_xlabel(f"Universities of about 100,000 triples ({work})")
        axes.set_ylabel("Seconds, whole process")
        axes.set_title("fwdchain migrates; the other reasoners close only the source", fontsize=10)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
            axis.set_major_formatter("{x:g}")
            axis.set_minor_formatter("")
        axes.grid(alpha=0.3)
        figure.legend(loc="outside right upper", frameon=False)
        figure.savefig(path, format="svg", metadata={"Date": None, "Creator": None})


def _belongs_in_plot(row: Row) -> bool:
    """A tool that gave no answer has no point, and fwdchain's variants would only hide its line."""
    is_variant = row.contender.ours and row.contender is not row.race.contenders[0]
    return row.result.seconds is not None and not is_variant
