# %% [markdown]
# # Champion and challenger: what a better score is worth
#
# **A new score ranks borrowers differently from the old one. How much money is that?**

# %% tags=["parameters", "remove-cell"]
portfolio = "cards"
lgd = None
annual_volume = None
rate_cap = None

# %%
import numpy as np
from scipy.stats import norm

import scoreworth as sw
from scoreworth_pages import model_value

page = model_value.open(
    portfolio,
    lgd=lgd,
    annual_volume=annual_volume,
    rate_cap=rate_cap,
)

# %% tags=["remove-input"]
page.answer()

# %% [markdown]
# **This chapter teaches** swap set analysis: how to value a new score, the *challenger*, against
# the one in use, the *champion*. It also shows how competition punishes the weaker score. It
# follows [Stein (2005)](references.md). First read
# [discrimination and calibration](portfolio.ipynb) for the AUC, and
# [the value of information](triangle.ipynb) for the best cut-off.
#
# ## The swap set: only the disagreements count
#
# A thousand people each ask for 1. A good earns 0.08 and a bad costs 0.64. An old score and a new
# one each accept 800, but not the same 800.
#
# | Accepted by | Applicants | Bads | Profit if lent to |
# |---|--:|--:|--:|
# | Both scores | 700 | 35 | 30.8 |
# | The new score only: *swapped in* | 100 | 5 | 4.4 |
# | The old score only: *swapped out* | 100 | 20 | −6.4 |
# | Neither | 100 | 40 | −20.8 |
#
# The old score earns 30.8 − 6.4 = 24.4, and the new one 30.8 + 4.4 = 35.2. The whole difference of
# 10.8 comes from the middle two rows, the **swap set**. Spread over the thousand applicants, that
# is 108 basis points (bp). Writing $\pi_{in}$ and $\pi_{out}$ for the profits of those two groups,
# each spread over *all* applicants, the gain from switching is
#
# $$
# \begin{aligned}
# \Delta\pi &= \pi_{in} - \pi_{out} \cr
# &= p_G \, g \, \Delta A_G - p_B \, \ell \, \Delta A_B,
# \end{aligned} \tag{1}
# $$
#
# where goods and bads make up shares $p_G$ and $p_B$ of the applicants, and $\Delta A_G$ and
# $\Delta A_B$ are the changes in the shares of them accepted. The second line needs uniform terms,
# where every good earns $g$ and every bad costs $\ell$. The first holds for any loans.
#
# With each score at its own best cut-off, (1) is Stein's **analytic gain**. If the new ROC curve is
# nowhere below the old, it cannot be negative on any uniform terms. If the curves cross, the score
# with the higher AUC can earn less.
#
# ### Held-out profit
#
# A cut-off that was chosen on some loans looks too good on those loans. So we use
# **cross-validation**: split the loans into five *folds*, and judge each fold by the cut-off that
# earns most on the other four. Every loan is then **held out** once.
#
# ### A profit score can win with an AUC of 0.5
#
# Real loans differ in price. Here are 20,000 simulated ones, whose margin has nothing to do with
# their risk. One score is the true chance of repaying. The other knows only the margin.

# %%
rng = np.random.default_rng(0)
risk, margin = rng.uniform(0.04, 0.12, 20_000), rng.uniform(0, 0.12, 20_000)
bad = rng.random(20_000) < risk
payoff = np.where(bad, -0.64, margin)

scores = {"safety": 1 - risk, "profit": 0.92 * margin - 0.08 * 0.64}
found = sw.compare_scores(scores, bad=bad, payoff=payoff)
found

# %%
print(found.swap_set(approval_rate=0.5).round(4))

# %% [markdown]
# The profit score cannot tell a good from a bad. It swaps in loans with a *higher* bad rate, and
# earns more, because they pay for their risk. So money, and not the AUC, decides which score is the
# stronger.
#
# ## Adverse selection: two lenders, one queue
#
# Now let two lenders serve the first thousand. Everyone asks both and takes the cheaper offer,
# tossing a coin when the offers are equal. While both lenders use the old score they split its 800
# loans, and earn 12.2 each.
#
# Then one of them, the *mover*, adopts the new score. It keeps half of the 700 and has the 100
# swapped in to itself, so it earns 15.4 + 4.4 = 19.8. Its rival did nothing, yet now gets *all* of
# the 100 swapped out, since they have nowhere else to go. It earns 15.4 − 6.4 = 9.0. In general,
#
# $$
# \begin{aligned}
# \text{mover's gain} &= \pi_{in} - \tfrac{1}{2} \pi_{out}, \cr
# \text{mover's lead} &= \pi_{in} - \pi_{out}.
# \end{aligned} \tag{2}
# $$
#
# Its gain is measured from its own past, and its lead from its rival. The lead is the same 10.8 as
# before, on books of about half the size.
#
# The rival also gets a surprise. Its score passes 800 people of whom 55 are bad, so it expects a
# bad rate of 6.9%. It books 450, of whom 37.5 are bad on average: 8.3%. The score is still right
# about those it *accepts*, and wrong about those who *come*. This is **adverse selection**, or the
# **winner's curse**: a lender tends to win a borrower just when someone else has seen a reason not
# to.
#
# ### Competing on price
#
# Prices sharpen the curse, since every disagreement now moves a borrower. Suppose that a lender's
# score forecasts a bad rate of $\hat p$, and that it wants an expected margin $m$ on every loan. It
# solves $(1 - \hat p) g - \hat p \ell = m$ for the gain on a good that it must ask:
#
# $$
# g(\hat p) = \frac{\hat p \, \ell + m}{1 - \hat p}. \tag{3}
# $$
#
# With $m = 0$ this is the [break-even price](pricing.ipynb), Stein's equation 5. When both lenders
# want the same margin, the lower forecast wins the borrower. So a lender keeps the loans whose risk
# it has underrated, and its errors no longer cancel.
#
# ## The published example
#
# Stein (2005) simulates a bank that lends to middle-sized firms. Two models differ by about five
# points of **accuracy ratio**, or Gini, which is 2 × AUC − 1. His loans are private, so we simulate
# our own: [his bank's terms](misclassification.ipynb), 2% of borrowers bad, and a score that is
# normal among goods and among bads. The normal shape and the accuracy ratios of 65% and 60% are our
# assumptions.

# %%
fees = {"spread": 0.0125, "underwriting_fee": 0.005, "workout_fee": 0.02}
bank = sw.Economics.from_fees(**fees, lgd=0.35, risk_free_rate=0.04)


def peak(ratio, bad_rate=0.02):
    separation = np.sqrt(2) * norm.ppf((1 + ratio) / 2)
    table = sw.binormal_table(separation=separation, odds=1 / bad_rate - 1)
    return sw.best_cutoff(table, bank).profit_per_applicant


analytic = peak(0.65) - peak(0.60)

# %% tags=["remove-input"]
page.published(bank, analytic)

# %% [markdown]
# The models differ, yet the gains from switching are close, and in both columns prices give the
# widest lead. The leads have different bases: his are for each dollar that one bank lends, and ours
# for each applicant.
#
# His bank lends 4,250 million dollars a year, so 4.1 bp is 1.7 million and 16 bp is 6.8 million. He
# offers a cautious rule too: each point of accuracy ratio is worth 0.97 bp under cut-offs, and 2.25
# bp under prices.
#
# ## On this portfolio
#
# ### Switching
#
# Loans are valued, and cut-offs limited, as in [the decision](decision.ipynb). The champion is the
# first score listed, and the challenger the most profitable of the rest.

# %%
comparison = sw.compare_scores(page.portfolio)

# %% tags=["remove-input"]
page.explain(comparison)

# %% [markdown]
# ### The swap set at equal approval
#
# Part of a gain may come from lending more, or less, so hold the volume fixed. Ties are split at
# random.

# %% tags=["remove-input"]
page.swap_set()

# %% [markdown]
# ### Is the ranking better? DeLong's test
#
# Two scores on the same loans share their luck. An unforeseeable default lowers both AUCs, so their
# intervals can overlap even when one score is surely better. **DeLong's test** (DeLong et al. 1988)
# works on the difference instead.
#
# For each good, find the share of bads that it outranks under the first score, less the same share
# under the second, and call that $d_G$. For each bad, do likewise with the share of goods that
# outrank it, to get $d_B$. Either kind averages to the difference in AUC. With $n_G$ goods and
# $n_B$ bads, the variance of that difference is
#
# $$
# \frac{\operatorname{Var}(d_G)}{n_G} + \frac{\operatorname{Var}(d_B)}{n_B}. \tag{4}
# $$

# %% tags=["remove-input"]
page.delong()

# %% [markdown]
# ## What could mislead
#
# **A score that was built on these loans has an unfair start.** Holding loans out here cannot undo
# that. Compare scores on loans that neither has seen, and preferably on later ones.
#
# **Booked loans hide part of the swap set.** The old policy's rejects have no outcome, so the file
# cannot show what the new score would find among them. A score that did the selecting also looks
# weaker than it is, since its easiest cases have been removed.
#
# **The loans with both scores may be special.** If the challenger was bought only in some years,
# the comparison describes those **vintages**: the loans issued then.
#
# **An open loan is a forecast.** Its payoff is forecast from these same scores. The interval allows
# for that forecast's error, but a score gets no credit for what the forecast cannot see.
#
# **Under a floor or a cap, a finer score can win** merely by meeting the limit more closely than a
# few coarse grades can. The swap set at equal approval is free of that.
#
# **The intervals take the fitted cut-offs as given,** and loans as independent. A recession moves
# many loans at once.
#
# ## Takeaways
#
# - A better score earns only through the decisions that it changes. Look at the swap set.
# - Compare scores in money, on the same loans, held out from the choice of cut-off.
# - A point of accuracy ratio has no fixed price, and the lower AUC can earn more.
# - Under competition, expect more bads than the score forecasts, above all when competing on price.
# - Before discarding the weaker score, try [combining the scores](combination.ipynb).
#
# ## Going further
#
# ### Against a competitor
#
# We simulate the two lenders on these loans, with held-out cut-offs and forecasts.
#
# The market is a caricature. Everyone asks both lenders, the smallest saving moves a borrower, and
# no one walks away from a high price. So read the contests as a stress test, and not as a saving.

# %% tags=["remove-input"]
page.contests()

# %% [markdown]
# The mover can lead and still earn less than before. While the lenders shared a score they made the
# same errors, and neither could pick off the other's best customers. The chart varies the assumed
# margin.

# %% tags=["remove-input"]
page.margins()

# %% [markdown]
# ### The luck of one intake
#
# Following Stein, we draw many random sets of applicants from these loans, and run each past both
# held-out policies. That shows how far luck alone can move the gain on one intake.

# %% tags=["remove-input"]
page.luck()

# %% [markdown]
# ## Exercises
#
# **1. By hand.** In the first example, suppose that a bad costs only 0.24. Find the gain from
# switching, and the mover's gain under competition. Why does the rival now *welcome* the move?

# %% [markdown] tags=["solution"]
# **Solution.** Those swapped in earn 95 × 0.08 − 5 × 0.24 = 6.4, and those swapped out earn
# 80 × 0.08 − 20 × 0.24 = 1.6. Switching gains 4.8, and by (2) the mover gains 6.4 − 0.8 = 5.6. The
# people swapped out are now worth having, and the rival gets all of them where it had half. It
# gains 0.8, although its bad rate rises just as before.

# %% tags=["solution"]
swapped_in, swapped_out = 95 * 0.08 - 5 * 0.24, 80 * 0.08 - 20 * 0.24
print(f"Switching gains {swapped_in - swapped_out:.1f}")
print(f"The mover gains {swapped_in - swapped_out / 2:.1f}")

# %% [markdown]
# **2. In code.** Use `peak` to find what each point of accuracy ratio from 60% to 65% is worth to
# Stein's bank, at bad rates from 0.5% to 40%. Where is accuracy worth most?

# %% tags=["solution"]
for bad_rate in (0.005, 0.02, 0.05, 0.1, 0.2, 0.4):
    extra = peak(0.65, bad_rate) - peak(0.60, bad_rate)
    print(f"{bad_rate:5.1%} bad: {extra * 1e4 / 5:.2f} bp a point")

# %% [markdown] tags=["solution"]
# Accuracy pays most where the cut-off falls in the thick of the applicants. When nearly everyone is
# worth accepting, or nearly no one, a better ranking changes few decisions.

# %% [markdown]
# **3. Judgement.** A lender prices by (3) with a loss of 0.64 and a margin of 2%. Its score has
# forecast well for years. After a new competitor arrives, loans forecast at 5% go bad at 8%, though
# the economy is unchanged. The head of risk proposes to relabel those loans as 8% and reprice. What
# do they earn now, and will the repair work?

# %% tags=["solution"]
price = (0.05 * 0.64 + 0.02) / 0.95
print(f"A good brings {price:.2%}, and a loan earns {0.92 * price - 0.08 * 0.64:.2%}")

# %% [markdown] tags=["solution"]
# **Solution.** The margin has gone. The pattern suggests the winner's curse: the competitor can
# tell the better of these borrowers from the worse, and takes the better. A higher price drives
# away the best of those who remain, so the bad rate may rise again. To check, see whether take-up
# has fallen. The lasting repair is to learn what the competitor knows.

# %% tags=["remove-cell"]
page.close()
