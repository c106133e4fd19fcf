"""CCruncher on the reference book. Its loans have ratings, so PDs are rounded to 200 grades."""

import resource
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from benchmarks import books
from tailwatch import Portfolio

GRADES, FEW, MANY = 200, 256, 4352
START, END = "01/01/2026", "01/01/2027"


def seconds_per_draw(binary: Path, book: Portfolio) -> tuple[float, float]:
    """From two runs, so that reading the file is not counted; and the longer one's mean loss."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "book.xml").write_text(_document(book))
        few, many = (_run(binary, folder, draws) for draws in (FEW, MANY))
        lines = (folder / "all.csv").read_text().splitlines()
    return (many - few) / (MANY - FEW), float(np.mean([float(line) for line in lines[-MANY:]]))


def _run(binary: Path, folder: Path, draws: int) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
    flags = ["--overwrite", "--threads=1", f"--define=draws={draws}", f"--output={folder}"]
    subprocess.run([binary, *flags, folder / "book.xml"], check=True, capture_output=True)
    return resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before


def _document(book: Portfolio) -> str:
    log_pd, sectors = np.log(book.table["pd"].to_numpy()), books.SECTORS
    grades, step = np.linspace(log_pd.min(), log_pd.max(), GRADES, retstep=True)
    grade = np.rint((log_pd - grades[0]) / step).astype(int)
    pds = {f"R{number}": float(pd) for number, pd in enumerate(np.exp(grades))}
    settings = {"time.0": START, "time.T": END, "maxiterations": "$draws", "copula": "gaussian"}
    parts = {
        "parameters": (
            f'<parameter name="{name}" value="{value}"/>'
            for name, value in {**settings, "rng.seed": 1, "antithetic": "true"}.items()
        ),
        "ratings": (f'<rating name="{name}"/>' for name in [*pds, "D"]),
        "dprobs": (
            f'<dprob rating="{name}" t="{when}" value="{value:.10f}"/>'
            for name, at_start, at_end in [
                *((name, 0, pd) for name, pd in pds.items()),
                ("D", 1, 1),
            ]
            for when, value in (("0D", at_start), ("1Y", at_end))
        ),
        "factors": (
            f'<factor name="{name}" loading="{rho**0.5:.10f}"/>'
            for name, rho in zip(sectors, books.ASSET_CORRELATIONS, strict=True)
        ),
        "correlations": (
            f'<correlation factor1="{one}" factor2="{other}" value="{books.SECTOR_CORRELATION}"/>'
            for at, one in enumerate(sectors)
            for other in sectors[:at]
        ),
        "segmentations": ['<segmentation name="all"/>'],
        "portfolio": (
            f'<obligor id="o{row}" rating="R{grade[row]}" factor="{sector}">'
            f'<asset id="a{row}" date="{START}"><data>'
            f'<values t="{END}" ead="{exposure:.2f}" lgd="{books.LGD}"/></data></asset></obligor>'
            for row, (sector, exposure) in enumerate(book.table["sector", "exposure"].iter_rows())
        ),
    }
    body = "\n".join(f"<{tag}>{''.join(inner)}</{tag}>" for tag, inner in parts.items())
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<ccruncher>\n{body}\n</ccruncher>\n'
