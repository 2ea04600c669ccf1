"""A new scorecard as text for a terminal."""

import pandas as pd

from scoreworth.core.discrimination import auc
from scoreworth.display.provenance import relevant_warnings
from scoreworth.display.terminal import text_table, wrapped
from scoreworth.portfolio.describing import row_account
from scoreworth.scorecards.folds import feature_warnings
from scoreworth.scorecards.scoring import Scored
from scoreworth.wording import counted


def card_text(scored: Scored) -> str:
    card, portfolio, (rows, table, described) = scored.card, scored.portfolio, scored.files
    area = auc(portfolio.table)
    loans = counted(
        portfolio.table.loans, "simulated loan" if portfolio.options.simulated else "loan"
    )
    points = card.points.groupby("characteristic", sort=False)["points"]
    summary = pd.DataFrame(
        {
            "Characteristic": list(card.information_values),
            "Information value": list(card.information_values.values()),
            "Fewest points": points.min().to_numpy(),
            "Most points": points.max().to_numpy(),
        }
    ).sort_values("Information value", ascending=False)
    warnings = [*feature_warnings(card), *relevant_warnings(portfolio, money=False, ranking=True)]
    blocks = [
        wrapped(
            f"On {loans}, the card has an AUC of {area:.3f} out of fold, which is a Gini of "
            f"{2 * area - 1:.3f}. 600 points mean odds of 50 to 1, and 20 more double the odds."
        ),
        *(wrapped(f"Warning: {warning}") for warning in warnings),
        text_table(
            summary, {"Information value": ".3f"}, f"The card, from a base of {card.base} points"
        ),
        wrapped(" ".join([f"For the card, {row_account(portfolio)}.", *scored.notes])),
        f"Wrote {rows}, {table} and {described}.\nNext: scoreworth cutoff {described}",
    ]
    return "\n\n".join(blocks)
