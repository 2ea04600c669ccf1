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
# a worse economy and from noise, and how to test a rule for moving the cut-off. It follows
# [Voloshyn (2022)](references.md). First read [discrimination and calibration](portfolio.ipynb) for
# the AUC and log odds, and [the value of information](triangle.ipynb) for the gain $g$ and the loss
# $\ell$.
#
# ## Score decay: the defaults move, and their number stays
#
# Three grades each hold 100 applicants who ask for 1. A good earns 0.10 and a bad costs 0.40, so
# a grade pays if fewer than one in five go bad. Years later the applicants are as sound as ever,
# 15% bad, but the grades have kept only a fifth of their distance from that average.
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
# further. It does not bring back the lost profit. Only a better score can do that.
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
# Set (2) equal to (1) to find the highest stated probability that still pays. Voloshyn argues
# from pictures, and this is their algebra:
#
# $$
# q^* = p_B + \frac{p^* - p_B}{\kappa}. \tag{3}
# $$
#
# As $\kappa$ falls, the cut-off moves away from the average applicant. If $p_B < p^*$, so that the
# average applicant pays, it loosens. This is the **paradox zone**, the same condition as a
# trade-off $\eta$ above 1. If $p_B > p^*$, it tightens, as instinct says it should. In Voloshyn's
# illustration half the applicants are bad. With break-evens of 60% and 30%, he prints aged cut-offs
# of 70% and 10%.


# %%
def aged_cutoff(power, bad_rate, break_even):
    return bad_rate + (break_even - bad_rate) / power


for break_even in (0.6, 0.3):
    aged = aged_cutoff(0.5, 0.5, break_even)
    print(f"At half power, a cut-off of {break_even:.0%} becomes {aged:.0%}")

# %% tags=["remove-input"]
page.rotation()

# %% [markdown]
# Lower the power until everyone is accepted. Then try a break-even below 50%.
#
# ## The published example
#
# Voloshyn simulates 1,000 applications in each of three periods, while the Gini falls from 77% to
# 58% and then 45%. A good earns 700 and a bad costs 1,000. His Table 1 gives the cash flow in each
# band of stated probability, so running totals give the cash flow of every cut-off.

# %%
cash = page.published_cash().cumsum()
print("Best cut-offs, in per cent:", cash.idxmax().tolist())

# %% tags=["remove-input"]
page.case_study(cash)

# %% [markdown]
# The lender starts at the first period's best cut-off, and then has three strategies. It can
# **re-optimise** in each period, **hold the cut-off**, or **hold the bad rate** of its book at the
# first period's 9%. Table 1 has no counts of loans, so for the last we use the printed cut-offs.

# %% tags=["remove-input"]
page.published(cash)

# %% [markdown]
# Every cash flow agrees. By the third period, holding the bad rate gives up 42% of the best.
#
# ## Monitoring a scorecard: mix, level and slope
#
# Group the loans by period of issue, into [vintages](survival.ipynb), and judge each over the same
# number of months. Then fit each period $j$ with its own line of log odds against score:
#
# $$
# \ln o_j(s) = a_j + b_j \, s. \tag{4}
# $$
#
# The bad rate of a book can rise for three reasons, and each leaves its own mark.
#
# | Cause | Its mark | What to do with the cut-off |
# |---|---|---|
# | Other people apply | The mix of scores moves; the line stays | Nothing |
# | Everyone is riskier, as in a recession | The line drops, and barely tilts | Tighten it |
# | The score loses power | The line flattens, and the AUC falls | Find it afresh |
#
# The **calibration slope** is $b_j / b_1$, which plays the part of $\kappa$. The **level** is the
# shift in log odds that brings the first period's line to this period's bad rate; below zero, the
# loans did worse than predicted.
#
# A fourth cause is noise. We fit straight trends to the AUC and to $b_j$, and **claim decay only if
# both fall,** each in a one-sided test at 5%. The AUC alone would not do, since it also falls when
# the range of scores narrows.
#
# ### The population stability index (PSI)
#
# Outcomes take a year to arrive, but scores are known at once. So the first thing that a lender
# watches is their mix, or **population drift**. Suppose that two bands held 50% of the loans each,
# and now hold 60% and 40%. For each band, multiply the change in its share by the log of the ratio
# of its shares, and add: 0.1 × ln 1.2 − 0.1 × ln 0.8 = 0.04. That is the **population stability
# index**. With the shares $w$ of loans in up to ten score bands $i$,
#
# $$
# \mathrm{PSI}_j = \sum_i (w_{ij} - w_{i1}) \ln \frac{w_{ij}}{w_{i1}}. \tag{5}
# $$
#
# We add half a loan to each band, so that an empty one leaves (5) finite.
# By a common rule of thumb, a PSI under 0.1 is a small shift and one over 0.25 a large one. But it
# uses no outcomes, so **it can neither show decay nor rule it out.** Here are the three grades from
# the start of the chapter, new and aged, with 1,000 applicants in each.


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
# The evidence is the defaults that were observed, over one window. Forecasts for open loans cannot
# serve: they give the score the same effect in every vintage, and so could never show it fading.

# %%
report = sw.monitor(page.portfolio)

# %% tags=["remove-input"]
page.trend(report)

# %% tags=["remove-input"]
page.explain(report)

# %% [markdown]
# ### Is it in the paradox zone?
#
# The zone compares two bad rates. The break-even follows by (1) from the loans'
# [average gain and loss](triangle.ipynb). The hard one to know is $p_B$, the rate among *all
# applicants*. Booked loans have been screened so that they pay, and so tend to look as if they are
# inside the zone, whatever the applicants are like.

# %% tags=["remove-input"]
page.zone()

# %% [markdown]
# ### What should happen to the cut-off?
#
# A period's best cut-off is **hindsight**: it is picked on the very loans that judge it, so it
# always wins, and no lender could have known it. It does not replace [the advice](decision.ipynb).

# %% tags=["remove-input"]
page.cutoffs()

# %% [markdown]
# Voloshyn's strategies have the same advantage, since each sees a period's outcomes before it
# picks that period's cut-off. So we also **backtest** them by **walking forward**: each cut-off is
# chosen on the latest year of loans whose outcomes were known when the period began. With a
# twelve-month window, the cut-off for year 3 rests on year 1.

# %% tags=["remove-input"]
page.strategies()

# %% [markdown]
# ## What could mislead
#
# **No evidence of decay is not evidence of none.** A few hundred bads fix an AUC only to within
# about 0.03. Read the interval of the trend.
#
# **Booked loans hide part of the score.** A tighter policy narrows their range and lowers the AUC,
# and a looser one can mask a real fall. Their best cut-off cannot show that it would pay to accept
# people who were never booked.
#
# **A score can fade while its odds stay true,** if its values bunch together. That shows as a
# change of mix: the cut-off can stay, but the score earns less.
#
# **The first period is the yardstick,** for the slope, the level, the PSI and the cut-off that is
# held. If it is small, all four are noisy: choose a longer `period`. If the score was built on
# those very loans, it flatters them, and the drop that follows is overfitting.
#
# **A trend is not its cause.** A recession, a new sales channel or a changed definition of default
# can each flatten the line for a while. A rebuild cures only some of these.
#
# **Looking every month raises false alarms.** The 5% holds for one look.
#
# **Looser is best only for profit.** A limit on losses, a covenant or the duty to lend affordably
# may still bind, and a looser cut-off may draw worse applicants.
#
# ## Takeaways
#
# - A score that loses power moves defaults from its worst grades to its best. The rejects improve
#   as the book gets worse.
# - If the average applicant pays, a score with no power left means accepting everyone. Judge that
#   on all applicants, never on booked loans alone.
# - Find the cause of a rising bad rate before acting: mix, level and slope need different answers.
#   The PSI sees only the first.
# - Holding the book's bad rate can turn away loans that pay. Watch the bad rate *at the cut-off*.
# - Test a rule on what was known at the time. Hindsight always favours moving the cut-off.
#
# ## Going further
#
# ### Where the paradox needs care
#
# Voloshyn concludes that inside the zone a weaker score always approves more. That is so for the
# straight line (2), which turns about a fixed point. Real bad rates follow an S-shaped curve. Here
# is the best approval rate for a score that is normal among goods and among bads, with an assumed
# gain of 0.08 and loss of 0.64.

# %%
terms = sw.Economics(gain=0.08, loss=0.64)
page.approval_against_gini(terms, bad_rates=(0.05, 0.09, 0.16))

# %% [markdown]
# A perfect score approves the goods, and a useless one approves everyone or no one. In between,
# the two upper curves dip before they rise. A bad costs eight times what a good earns, so a lender
# in doubt says no: as the score starts to blur, it turns away several goods for each bad that it
# lets in. That first fall comes whenever the loss exceeds the gain. So the zone tells us where the
# cut-off will end up. **Its next step has to be measured.**
#
# ### Was the case study lucky?
#
# We simulate Voloshyn's study 200 times. His distribution of scores is given only as a picture, so
# we assume a beta distribution with his first Gini and the bad rate of 21% that his totals imply,
# and turn it by (2) to reach the other two Ginis.

# %% tags=["remove-input"]
page.simulated(studies=200)

# %% [markdown]
# ### The break-even bad rate, read from cash
#
# Equation (1) uses one gain and one loss. Voloshyn prefers to group loans by score, plot each
# group's cash against its bad rate, and see where the cash runs out.

# %% tags=["remove-input"]
page.cash_by_band()

# %% [markdown]
# ### The test for decay in detail
#
# Each trend weights the periods by their precision, with a wider error if they scatter more than
# sampling explains. A recession need not move everyone's log odds by the same amount.
# In the [one-factor model](securitisation.ipynb) it shifts the *probit*, the
# normal quantile of the bad rate, and in a [hazard model](survival.ipynb) the log of the hazard.
# Either shift tilts the line (4) a little and moves the AUC, though the score is as good as ever.
# So the slope must also fall when it is refitted on each of those two scales.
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
# The AUC drops and the PSI is very large, so a monitoring report would show two red lights. But
# each grade means what it did, and equation (1) holds no term for how many applicants have each
# score, so the cut-off stays. The applicants are simply more alike, and so harder to rank.

# %% [markdown]
# **3. Judgement.** A lender books 60% of its applicants. The bad rate of its book has risen from 4%
# to 6%, and it breaks even at 12%. An analyst says that 6% is well inside the paradox zone, so the
# cut-off should be loosened. What would you ask for first?

# %% [markdown] tags=["solution"]
# **Solution.** Two things. First, the cause: if the level has dropped and the slope has not, the
# cut-off should tighten, in the zone or out of it. Second, the rejects. The zone needs the bad rate
# of all applicants, and that passes 12% if more than 21% of the rejects are bad, which is quite
# likely. Accepting a small random sample from just below the cut-off would show whether they pay.

# %% tags=["solution"]
print(f"Outside if over {(0.12 - 0.6 * 0.06) / 0.4:.0%} of rejects are bad")

# %% tags=["remove-cell"]
page.close()
