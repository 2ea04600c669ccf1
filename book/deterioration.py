# %% [markdown]
# # Monitoring: when a score ages
#
# **Is the score losing its power, and what should happen to the cut-off until there is a new
# one?** When bad rates creep up, the instinct is to tighten. It is often the dearest response.

# %% tags=["parameters", "remove-cell"]
portfolio = "instalments"
lgd = None
period = None
outcome_months = None

# %%
import numpy as np

import scoreworth as sw
from scoreworth_pages import deterioration

page = deterioration.open(
    portfolio,
    lgd=lgd,
    period=period,
    outcome_months=outcome_months,
)

# %% tags=["remove-input"]
page.answer()

# %% [markdown]
# **This chapter teaches** why a weaker score can call for a looser cut-off, how to tell decay from
# a worse economy or noise, and how to test a rule for moving the cut-off. It follows
# [Voloshyn (2022)](references.md). First read [discrimination and calibration](portfolio.ipynb) for
# the AUC and log odds, and [the value of information](triangle.ipynb) for the gain $g$ and the loss
# $\ell$.
#
# ## Score decay: the defaults move, and their number stays
#
# Three grades each hold 100 applicants who ask for 1. A good earns 0.10 and a bad costs 0.40, so a
# grade pays if fewer than one in five go bad. Years later the average is still 15% bad, but the
# grades have kept only a fifth of their distance from that average.
#
# | Grade | Bad rate, new | Profit, new | Bad rate, aged | Profit, aged |
# |---|--:|--:|--:|--:|
# | A | 3% | 8.5 | 12.6% | 3.7 |
# | B | 12% | 4.0 | 14.4% | 2.8 |
# | C | 30% | −5.0 | 18.0% | 1.0 |
#
# With the new score, the lender accepts A and B and earns 12.5, at a bad rate of 7.5%. With the
# aged one, the same policy earns 6.5 at a bad rate of 13.5%. Told to bring the bad rate back to
# 7.5%, the lender must stop lending altogether. Yet the bads that have appeared in A and B came
# out of C, and C now pays. The best response is to accept everyone, and earn 7.5.
#
# That is Voloshyn's **paradox**: the bad rate of the book has risen, and the right move raises it
# further. Only a better score can bring back the lost profit.
#
# ## The paradox zone: a line that turns
#
# The last applicant worth accepting is the one who just breaks even, at the bad rate
#
# $$
# p^* = \frac{g}{g + \ell}. \tag{1}
# $$
#
# Let a score state a probability of default $q$, which was true when the score was new. As it ages,
# true bad rates pivot about their mean $p_B$, keeping a share $\kappa$ of their slope. Call
# $\kappa$ the score's **power**:
#
# $$
# p(B \mid q) = p_B + \kappa \, (q - p_B). \tag{2}
# $$
#
# Set (2) equal to (1) to find the highest stated probability that still pays:
#
# $$
# q^* = p_B + \frac{p^* - p_B}{\kappa}. \tag{3}
# $$
#
# As $\kappa$ falls, the cut-off moves away from the average applicant. If $p_B < p^*$, so that the
# average applicant pays, it loosens. This is the **paradox zone**. If $p_B > p^*$, it tightens. In
# Voloshyn's illustration half the applicants are bad, and he prints 70% and 10%.


# %%
def aged_cutoff(power, bad_rate, break_even):
    return bad_rate + (break_even - bad_rate) / power


for break_even in (0.6, 0.3):
    aged = aged_cutoff(0.5, 0.5, break_even)
    print(f"At half power, a cut-off of {break_even:.0%} becomes {aged:.0%}")

# %% tags=["remove-input"]
page.rotation()

# %% [markdown]
# Lower the power. Then try a break-even below 50%.
#
# ## The published example
#
# Voloshyn simulates 1,000 applications in each of three periods, while the Gini falls from 77% to
# 58% and then 45%. A good earns 700 and a bad costs 1,000. Running totals of his Table 1 give the
# cash flow of every cut-off.

# %%
cash = page.published_cash().cumsum()
print("Best cut-offs, in per cent:", cash.idxmax().tolist())

# %% tags=["remove-input"]
page.case_study(cash)

# %% [markdown]
# The lender starts at the first period's best cut-off. It can then **re-optimise** in each period,
# **hold the cut-off**, or **hold the bad rate** of its book at the first period's 9%. His table has
# no counts of loans, so for the last we use his cut-offs.

# %% tags=["remove-input"]
page.published(cash)

# %% [markdown]
# Each period is a fresh draw, so levels differ by chance. By the third, holding the bad rate gives
# up 42% of the best.
#
# ## Monitoring a scorecard: mix, level and slope
#
# Judge each period of issue, or [vintage](survival.ipynb), over the same **window** of months. Then
# give period $j$ its own line of log odds against score:
#
# $$
# \ln o_j(s) = a_j + b_j \, s. \tag{4}
# $$
#
# A bad rate can rise for three reasons.
#
# | Cause | Its mark | What to do with the cut-off |
# |---|---|---|
# | Other people apply | The mix of scores moves; the line stays | Nothing |
# | Everyone is riskier, as in a recession | The line drops, and barely tilts | Tighten it |
# | The score loses power | The line flattens, and the AUC falls | Find it afresh |
#
# The **calibration slope** is $b_j / b_1$, the counterpart of $\kappa$ in log odds. The **level**
# is the shift in log odds that brings the first period's line to this period's bad rate; below
# zero, the loans did worse than predicted.
#
# A fourth cause is noise. We fit trends to the AUC and to $b_j$, and **claim decay only if both
# fall,** each in a one-sided test at 5%. The AUC alone would not do, since it also falls when the
# range of scores narrows.
#
# ### The population stability index (PSI)
#
# Outcomes take a year to arrive, but a change in the mix of scores, or **population drift**, shows
# at once. Suppose that two bands held 50% of the loans each, and now hold 60% and 40%. For each
# band, multiply the change in its share by the log of the ratio of its shares, and add: 0.1 × ln
# 1.2 − 0.1 × ln 0.8 = 0.04. That is the **population stability index**. With the shares $w$ of
# loans in up to ten score bands $i$,
#
# $$
# \mathrm{PSI}_j = \sum_i (w_{ij} - w_{i1}) \ln \frac{w_{ij}}{w_{i1}}. \tag{5}
# $$
#
# We add half a loan to each band, to keep (5) finite. By a rule of thumb, a PSI under 0.1 is a
# small shift and one over 0.25 a large one. But it uses no outcomes, so **it can neither show decay
# nor rule it out.** Here are the three grades again, new and aged.


# %%
def year(loans, bad_rates):
    bads = np.multiply(loans, bad_rates)
    return sw.ScoreTable.from_counts([1, 2, 3], loans - bads, bads)


new = year([1000, 1000, 1000], [0.30, 0.12, 0.03])
aged = year([1000, 1000, 1000], [0.18, 0.144, 0.126])
print(sw.monitor([new, aged]).periods[["auc", "slope", "bad_rate", "psi"]].round(2))

# %% [markdown]
# The score has lost most of its power, yet neither the PSI nor the bad rate has moved.
#
# ## On this portfolio
#
# ### Is the score decaying?
#
# Only observed defaults count. Forecasts for open loans give the score the same effect in every
# vintage, and so could never show it fading.

# %%
report = sw.monitor(page.portfolio)

# %% tags=["remove-input"]
page.trend(report)

# %% [markdown]
# ### Is it in the paradox zone?
#
# The break-even follows by (1) from the loans' [average gain and loss](triangle.ipynb). The hard
# part is $p_B$, the bad rate among *all applicants*, here as a share of their money. Booked loans
# were screened so that they pay, and so look as if they are inside the zone, whatever the
# applicants are like.

# %% tags=["remove-input"]
page.zone()

# %% [markdown]
# ### What should happen to the cut-off?
#
# A period's best cut-off is **hindsight**: it is picked on the very loans that judge it, and no
# lender could have known it. See whether it drifts as (3) predicts, and then whether following it
# adds enough to matter.

# %% tags=["remove-input"]
page.cutoffs()

# %% [markdown]
# Voloshyn's strategies use hindsight too. So we also **backtest** them by **walking forward**: each
# cut-off is chosen on the latest year of loans whose outcomes were known when the period began.
# With a twelve-month window, the cut-off for year 3 rests on year 1.

# %% tags=["remove-input"]
page.strategies()

# %% [markdown]
# ## What could mislead
#
# **No evidence of decay is not evidence of none.** A few hundred bads fix an AUC only to within
# about 0.03.
#
# **Booked loans hide part of the score.** A tighter policy narrows their range and lowers the AUC,
# and a looser one can mask a real fall. Nor can they show that the rejects would pay.
#
# **A score can fade while its odds stay true,** if its values bunch together. That shows as a
# change of mix: the cut-off can stay, but the score earns less.
#
# **The first period is the yardstick,** for the slope, the level, the PSI and the cut-off that is
# held. If it is small, choose a longer `period`. If the score was built on its loans, the drop that
# follows is overfitting.
#
# **A trend is not its cause.** A recession, a new sales channel or a changed definition of default
# can flatten the line, and a rebuild may not cure that.
#
# **Looking every month raises false alarms.** The 5% holds for one look.
#
# **Looser is best only for profit.** Give any cap as `max_bad_rate` or `max_loss_rate`. The duty to
# lend affordably binds too, and a looser cut-off may draw worse applicants.
#
# ## Takeaways
#
# - A score that loses power moves defaults from its worst grades to its best.
# - If the average applicant pays, a score with no power left means accepting everyone. Judge that
#   on all applicants, never on booked loans alone.
# - Mix, level and slope need different answers. The PSI sees only the first.
# - Holding the book's bad rate can turn away loans that pay. Watch the bad rate *at the cut-off*.
# - Test a rule on what was known at the time. Hindsight always favours moving the cut-off.
#
# ## Going further
#
# ### Where the paradox needs care
#
# Voloshyn concludes that inside the zone a weaker score always approves more. That holds for the
# straight line (2), but real bad rates follow an S-shaped curve. Here is the best approval rate for
# a score that is normal among goods and among bads, with an assumed gain of 0.08 and loss of 0.64.

# %%
terms = sw.Economics(gain=0.08, loss=0.64)
page.approval_against_gini(terms, bad_rates=(0.05, 0.09, 0.16))

# %% [markdown]
# The two upper curves dip before they rise. Whenever a bad costs more than a good earns, a lender
# in doubt says no, so the first blurring turns goods away. The zone tells us where the cut-off will
# end up. **Its next step has to be measured.**
#
# ### Was the case study lucky?
#
# Voloshyn only draws his distribution of scores. So we simulate a beta distribution, with his first
# Gini and the 21% of bads that his totals imply, and turn it by (2) to reach the other Ginis.

# %% tags=["remove-input"]
page.simulated(studies=200)

# %% [markdown]
# ### The break-even bad rate, read from cash
#
# In place of (1), Voloshyn plots each score band's cash against its bad rate, to see where the cash
# runs out.

# %% tags=["remove-input"]
page.cash_by_band()

# %% [markdown]
# ### The test for decay in detail
#
# Each trend weights the periods by their precision, with a wider error if they scatter more than
# sampling explains. A recession need not move everyone's log odds equally. In the
# [one-factor model](securitisation.ipynb) it shifts the *probit*, the normal quantile of the bad
# rate, and in a [hazard model](survival.ipynb) the log of the hazard. Either shift tilts the line
# (4), though the score is as good as ever. So the slope must also fall on both those scales.
#
# ## Exercises
#
# **1. By hand.** A good earns 0.12 and a bad costs 0.48. Of all applicants, 14% are bad. Which
# stated probability should be the cut-off when the score is new, and when its power is 0.6? What
# if 26% are bad?

# %% [markdown] tags=["solution"]
# **Solution.** By (1) the break-even is 0.12 / 0.60 = 20%, which is the new score's cut-off in both
# cases. By (3) it loosens to 14% + 6% / 0.6 = 24% inside the zone, and tightens to
# 26% − 6% / 0.6 = 16% outside it.

# %% tags=["solution"]
for mean in (0.14, 0.26):
    print(f"{mean:.0%} bad: cut off at {aged_cutoff(0.6, mean, 0.2):.0%}")

# %% [markdown]
# **2. In code.** Grades 1, 2 and 3 have bad rates of 30%, 12% and 3%, and hold 5,000 applicants
# each. Next year the bad rates are the same, but the grades hold 4,000, 10,000 and 1,000. What
# happens to the AUC and the PSI? Has the score decayed, and should the cut-off move?

# %% tags=["solution"]
rates = [0.30, 0.12, 0.03]
drift = sw.monitor([year([5000] * 3, rates), year([4000, 10000, 1000], rates)])
print("Decay claimed:", drift.decays)
print(drift.periods[["auc", "slope", "psi"]].round(2))

# %% [markdown] tags=["solution"]
# The AUC drops and the PSI is very large: two red lights. But each grade means what it did, and the
# mix is no part of (1), so the cut-off stays. The applicants are simply more alike, and so harder
# to rank.

# %% [markdown]
# **3. Judgement.** A lender books 60% of its applicants. The bad rate of its book has risen from 4%
# to 6%, and it breaks even at 12%. An analyst says that 6% is well inside the paradox zone, so the
# cut-off should be loosened. What would you ask for first?

# %% [markdown] tags=["solution"]
# **Solution.** First, the cause: if the level has dropped and the slope has not, the cut-off should
# tighten, in the zone or out of it. Second, the rejects. The bad rate of all applicants passes 12%
# if more than 21% of the rejects are bad, which is likely. Lending to a random few would show
# whether they pay.

# %% tags=["solution"]
print(f"Outside if over {(0.12 - 0.6 * 0.06) / 0.4:.0%} of rejects are bad")

# %% tags=["remove-cell"]
page.close()
