"""The selection model: coverage, the probit against lme4's glmer (needs Rscript with lme4), and the paper's size."""

import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

import wagerigidity as wr
from benchmarks import best_time, print_table
from tests import spell_economy
from wagerigidity.estimation.spells.probit import fit_probit
from wagerigidity.estimation.spells.probit_likelihood import Limits

GLMER = """
suppressMessages(library(lme4))
d <- read.csv(commandArgs(TRUE)[1])
f <- reformulate(c(grep("^x", names(d), value = TRUE), "(1 | unit)"), "y")
control <- glmerControl(optimizer = "bobyqa", calc.derivs = FALSE, optCtrl = list(maxfun = 1e5))
seconds <- system.time(m <- glmer(f, d, binomial("probit"), control, nAGQ = 9))
cat(sprintf("%.8f", c(seconds[["elapsed"]], fixef(m), getME(m, "theta"))))
"""


def papers_size():
    panel = spell_economy.simulate(18_467, seed=0, periods=16)
    more = np.random.default_rng(1).standard_normal((len(panel), 28))
    panel = panel.join(pd.DataFrame(more).add_prefix("w"))
    names = [name for name in panel if name[0] in "xw" and name[1].isdigit()]
    seconds, found = best_time(lambda: wr.fit_spells(panel, regressors=names), 1)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e9 if sys.platform == "darwin" else 1e9 / 1024)
    print(f"{found.observations:,} rows × {len(names)} regressors, both steps: {seconds:.0f} s, peak {peak:.2f} GB\n")


def coverage(runs=300):
    rows = []
    for seed in range(runs):
        panel = spell_economy.simulate(1500, seed)
        for method in ("ordered", "pair"):
            found = wr.fit_spells(panel, regressors=["x1", "x2"], selection_only=["z"], method=method)
            for label, table in ((method, found.size), ("OLS", found.naive)):
                for name, truth in spell_economy.BETA.items():
                    rows.append(
                        (label, f"{name} = {truth}", table.estimate[name], table.low[name] < truth < table.high[name])
                    )
    means = pd.DataFrame(rows, columns=["method", "truth", "mean", "coverage"]).groupby(["method", "truth"]).mean()
    print_table(means.assign(mean=means["mean"].round(3), coverage=means.coverage.map("{:.1%}".format)).reset_index())


def against_glmer():
    rng, unit = np.random.default_rng(2), np.arange(20_000) // 16
    x = rng.standard_normal((20_000, 30))
    y = x @ np.linspace(-0.15, 0.15, 30) - 0.5 + 0.5 * rng.standard_normal(1250)[unit] + rng.standard_normal(20_000) > 0
    design = -np.column_stack([np.ones(len(x)), x])
    ours, found = best_time(lambda: fit_probit(Limits(design, design, np.where(y, 1, -1), unit), np.zeros(31)))
    with tempfile.TemporaryDirectory() as folder:
        pd.DataFrame(x).add_prefix("x").assign(y=y * 1, unit=unit).to_csv(path := Path(folder, "d.csv"), index=False)
        Path(folder, "fit.R").write_text(GLMER)
        theirs, *estimates = map(float, subprocess.check_output(["Rscript", Path(folder, "fit.R"), path]).split())
    gap = np.abs(found.theta - estimates).max()
    print(
        f"\n20,000 × 30: {ours:.2f} s against glmer's {theirs:.0f} s, {theirs / ours:.0f} times faster; largest "
        f"gap {gap:.0e}"
    )


if __name__ == "__main__":
    with threadpool_limits(1):
        papers_size()
        coverage()
        against_glmer()
