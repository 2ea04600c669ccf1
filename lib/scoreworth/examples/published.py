"""Small tables from the sources. They live in code so that the methods read no files."""

import numpy as np
import pandas as pd

from scoreworth.core.table import ScoreTable


def thomas_table_14_1() -> pd.DataFrame:
    """Ten cut-offs on the new scorecard of Example 14.1, from the loosest to the tightest.

    The figures are Table 14.1 of Thomas, Edelman and Crook (2002), whose example is based on
    Oliver and Wells (2001). The population has 10.3 goods to each bad.

    ``marginal_odds`` are the goods to each bad at the cut-off. ``goods_accepted``,
    ``bads_accepted`` and ``approval_rate`` are the shares of all goods, all bads and all
    applicants that pass it. The rows cover only part of the curve, and are not concave.
    """
    return pd.DataFrame(
        [
            (7.2, 0.848, 0.233, 0.793),
            (7.8, 0.841, 0.218, 0.786),
            (8.3, 0.833, 0.213, 0.778),
            (8.9, 0.827, 0.193, 0.771),
            (9.6, 0.818, 0.181, 0.762),
            (11.0, 0.803, 0.166, 0.747),
            (12.5, 0.776, 0.144, 0.720),
            (15.1, 0.746, 0.126, 0.691),
            (20.6, 0.693, 0.097, 0.640),
            (30.2, 0.631, 0.069, 0.581),
        ],
        columns=["marginal_odds", "goods_accepted", "bads_accepted", "approval_rate"],
    )


def thomas_example_14_1() -> ScoreTable:
    """Table 14.1 as a score table for 1,000 applicants, with the marginal odds as the score.

    As in the source's arithmetic, the share of bads is rounded to 0.088. Everyone below the
    loosest cut-off is given a score of 0, so the curve is only known between the printed rows.
    """
    printed = thomas_table_14_1()
    loans = -1000 * np.diff(printed["approval_rate"], prepend=1, append=0)
    bads = -88 * np.diff(printed["bads_accepted"], prepend=1, append=0)
    scores = [0, *printed["marginal_odds"]]
    return ScoreTable.from_counts(scores, loans - bads, bads, higher_is="safer")


def thomas_table_12_1() -> pd.DataFrame:
    """Bad rates of four ways to use two scores, indexed by the approval rate.

    The figures are Table 12.1 of Thomas, Edelman and Crook (2002), who report them from Tsai,
    Thomas and Yeh (1999). The correlations are 0.6, 0.4 and 0.1, and 20% of applicants are bad.
    """
    return pd.DataFrame(
        {
            "first": [0.011, 0.022, 0.035, 0.049, 0.064, 0.082, 0.102, 0.126, 0.156],
            "second": [0.048, 0.067, 0.082, 0.096, 0.110, 0.124, 0.139, 0.155, 0.173],
            "both": [0.007, 0.017, 0.029, 0.040, 0.055, 0.076, 0.097, 0.123, 0.155],
            "sum": [0.003, 0.010, 0.018, 0.030, 0.044, 0.061, 0.083, 0.111, 0.147],
        },
        index=np.arange(1, 10) / 10,
    )
