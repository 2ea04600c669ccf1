# %% [markdown]
# # Combining scores: is a second one worth its fee?
#
# **You have one score and can buy another. Does the second add anything, how should the two be
# used, and for which applicants is it worth the fee?**

# %% tags=["parameters", "remove-cell"]
portfolio = "cards"
lgd = None
score_fee = None
annual_volume = None

# %%
import numpy as np

import scoreworth as sw
from scoreworth_pages import combination

page = combination.open(
    portfolio,
    lgd=lgd,
    score_fee=score_fee,
    annual_volume=annual_volume,
)

# %% tags=["remove-input"]
page.answer()

# %% [markdown]
# **This chapter teaches** why a score that loses every comparison can still be worth having, how to
# merge scores, and how to buy information only where it can change a decision. It follows sections
# 12.3 and 12.4 of [Thomas, Edelman and Crook (2002)](references.md). First read
# [champion and challenger](model-value.ipynb) for held-out profit and DeLong's test.
#
# ## A worse score can still help
#
# Of a thousand applicants, 100 are bad. A good earns 0.08 and a bad costs 0.64, so it takes odds of
# 8 to break even. There are two pass-or-fail checks. Each fails 60% of the bads, but the first
# fails 10% of the goods and the second 20%. Among goods, and among bads, they err independently.
#
# | Checks | Goods | Bads | Odds | Profit |
# |---|--:|--:|--:|--:|
# | Pass, pass | 648 | 16 | 40.5 | 41.6 |
# | Pass, fail | 162 | 24 | 6.75 | −2.4 |
# | Fail, pass | 72 | 24 | 3 | −9.6 |
# | Fail, fail | 18 | 36 | 0.5 | −21.6 |
#
# The first check alone earns 41.6 − 2.4 = 39.2, and the second 41.6 − 9.6 = 32.0. The second is
# plainly worse, yet together they earn 41.6. The second check makes *different* mistakes, and so
# finds a losing group among those whom the first lets through.
#
# With a hundred times as many applicants, held-out loans show that gain of 2.4 in each 1,000.

# %%
counts = 100 * np.array([648, 162, 72, 18, 16, 24, 24, 36])
first = np.repeat([1, 1, 0, 0, 1, 1, 0, 0], counts)
second = np.repeat([1, 0, 1, 0, 1, 0, 1, 0], counts)
bad = np.repeat([0, 0, 0, 0, 1, 1, 1, 1], counts)

checks = {"first": first, "second": second}
sw.combine_scores(checks, bad=bad, payoff=np.where(bad, -0.64, 0.08))

# %% [markdown]
# ## The published example: a dual cut-off, or one sum?
#
# A lender often demands a pass on each of two scores: a **dual cut-off**. Should it add them up?
# Tsai, Thomas and Yeh (1999) answer with a **screening model**. Each applicant has a hidden
# propensity to repay, $y$, and those with the lowest are bad. The propensity and the two scores are
# jointly standard normal. The scores' correlations with $y$ are $\rho_{01}$ and $\rho_{02}$, and
# that between them is $\rho_{12}$. The best forecast of $y$ is the weighted sum
# $w_1 s_1 + w_2 s_2$, which leaves a variance of $\sigma^2$ unexplained:
#
# $$
# \begin{aligned}
# w_1 &= \frac{\rho_{01} - \rho_{02} \rho_{12}}{1 - \rho_{12}^2}, \cr
# w_2 &= \frac{\rho_{02} - \rho_{01} \rho_{12}}{1 - \rho_{12}^2}, \cr
# \sigma^2 &= 1 - w_1 \rho_{01} - w_2 \rho_{02}.
# \end{aligned} \tag{1}
# $$
#
# The second score is useless only if $\rho_{02} = \rho_{01} \rho_{12}$, when all that it knows has
# come through the first. Their example has $\rho_{01}$ = 0.6, $\rho_{02}$ = 0.4 and $\rho_{12}$ =
# 0.1, with 20% of applicants bad. It compares four policies at equal approval: the *first* score
# alone, the *second* alone, the best cut-offs on *both*, and one on the *sum*.


# %%
def weights(first, second, between):
    return np.linalg.solve([[1, between], [between, 1]], [first, second])


w = weights(first=0.6, second=0.4, between=0.1)
print(f"Weights {w.round(4)}, unexplained variance {1 - w @ [0.6, 0.4]:.4f}")

# %% tags=["remove-input"]
page.published()

# %% [markdown]
# With half of applicants accepted, a second cut-off takes the bad rate from 6.4% to 5.7%
# ([printed as 5.5%](departures.md)), but the sum takes it to 4.4%. Two cut-offs waste information,
# because they turn away someone who is excellent on one score and just short on the other.
#
# ## The combined score
#
# Real scores are not normal, and the propensity is never seen. **Logistic regression** needs only
# the outcomes. It finds the weighted sum of any number of scores that best predicts the log odds:
#
# $$
# \ln o(s_1, s_2) = a_0 + a_1 s_1 + a_2 s_2. \tag{2}
# $$
#
# A score that is a probability enters as its log odds, and grades enter as equal steps.
#
# Equation (2) ranks loans by risk. But a riskier loan may pay better, so we rank by **expected
# profit**:
#
# $$
# u = (1 - p) \, g - p \, \ell. \tag{3}
# $$
#
# Here $p$ is the chance of default from (2). The gain $g$ is a straight line in both scores, fitted
# to the goods' payoffs, and the loss $\ell$ is one fitted to the bads'. Under a cap that binds, we
# add to $\ell$ whichever charge on risk earns most. On uniform terms, (2) and (3) rank alike.
#
# ## The value of information: buy only when in doubt
#
# In the opening example, those who fail the first check are declined whatever the second says, so
# it is wasted on them. For the 850 who pass, it saves 2.4, and so is worth up to 2.4 / 850 = 0.28%
# of each loan.
#
# With a finer score, the doubtful cases form a **band** around the cut-off. Decline those below it,
# accept those above it, and pay a fee $\kappa$ for those inside, whom the combined score then
# decides. An applicant with a first score $s_1$ is worth the fee if
#
# $$
# \begin{aligned}
# \kappa < {} & \mathbb{E}\big[\max(u, 0) \mid s_1\big] \cr
# & - \max\big(\mathbb{E}[u \mid s_1], 0\big),
# \end{aligned} \tag{4}
# $$
#
# where $\mathbb{E}$ averages the expected profit $u$ over what the second score might be. The first
# term decides after seeing it, and the other before. We search all bands, in steps of 2% of
# applicants or more.
#
# ## On this portfolio
#
# Every weight, cut-off and band is judged on held-out loans that have all the scores. The table
# ends with three methods from "Going further". The answer always uses (3), since the best of
# several may only be the luckiest.
#
# ### What each method earns

# %%
combined = sw.combine_scores(page.portfolio)

# %% tags=["remove-input"]
page.explain(combined)

# %% [markdown]
# The dashed *hull* is the best that choosing between the scores can do. Above it, mixing them does
# more. But that pays only if it moves people across the cut-off, and noise in the weights can even
# make it lose.
#
# ### What the second score is worth

# %% tags=["remove-input"]
page.buying()

# %% [markdown]
# A higher fee can still pay in a narrow band. The band is chosen anew at each fee, so the wiggles
# are chance.
#
# ### A dual cut-off on real loans
#
# Here are the four published policies, with the combined score as the sum. Small gaps may be luck.
# Two cut-offs can win where nothing offsets a very poor value of either score.

# %% tags=["remove-input"]
page.policies()

# %% [markdown]
# ## What could mislead
#
# **The loans with every score may be special.** If the second score was bought only for doubtful
# cases, or only for some vintages, the results describe those loans alone.
#
# **Booked loans have been through a cut-off.** The score that did the selecting has had its range
# cut short, which flatters a newcomer. The band cannot reach below the old cut-off, where there are
# no outcomes; see [reject inference](misclassification.ipynb).
#
# **The folds are random, not later in time.** They guard against noise, but not against
# [drift](deterioration.ipynb), or a score that was built on these loans. The intervals take each
# fold's fit as given.
#
# **A band hides its own evidence.** Once the second score is bought only inside the band, nothing
# more is learnt about it outside. Keep buying it for a small random share of the rest.
#
# **A fee is a fixed sum, and loans differ in size.** So the band should really be wider for large
# loans.
#
# ## Takeaways
#
# - A weaker score can still add value, if its mistakes are different.
# - One cut-off on a weighted sum usually beats a cut-off on each score.
# - Judge a combination on held-out loans and in money. A higher AUC may change few decisions.
# - Pay for a second score where it could change the decision, which is near the cut-off.
#
# ## Going further
#
# ### Three more ways to combine
#
# **Bayesian updating** takes the scores one at a time (Zhu, Beling and Overstreet 1999b). Each
# multiplies the odds by how much likelier it is for a good than for a bad, *given the scores
# already seen*. Writing $\mathbf{s}$ for those, $s_1$ to $s_{k-1}$,
#
# $$
# o(\mathbf{s}, s_k) = o(\mathbf{s}) \, \frac{f_G(s_k \mid \mathbf{s})}{f_B(s_k \mid \mathbf{s})}.
# \tag{5}
# $$
#
# In the opening example, passing the first check and failing the second gives 9 × (0.9 / 0.4) ×
# (0.2 / 0.6) = 6.75. But real scores overlap, and multiplying their evidence would count some of it
# twice.
#
# To allow for the overlap, take the goods and turn each score into a **normal score** $z_k$: the
# standard normal value with the same rank among goods. Regress $z_k$ on the earlier ones, which
# gives a forecast $\hat z_k$ with a residual spread $\sigma_k$. With $\phi$ the normal density,
#
# $$
# \frac{f_G(s_k \mid \mathbf{s})}{f_G(s_k)} =
# \frac{\phi\big((z_k - \hat z_k) / \sigma_k\big)}{\sigma_k \, \phi(z_k)}. \tag{6}
# $$
#
# Do the same for the bads. If the earlier scores foretell nothing, the ratio is 1.
#
# **A regression and a tree, in turn** (Mertens and Hand 1997). Fit a straight line to the outcome.
# Fit a small tree to what the line misses, and prune it. Refit the line to what the tree misses,
# and repeat until the error stops falling. The line carries the trend, and the tree catches steps.
# They fit characteristics; we fit scores.
#
# **The joint ROC hull** stretches a string over all the ROC curves (Provost and Fawcett 1997). Each
# corner is one cut-off on one score, and the lender picks the best on its terms. That helps where
# curves cross, but never uses two scores for one person.
#
# Each fold fits a method on its own scale. So a method's AUC is its lead over the best-ranking
# score *within* folds, plus that score's AUC.
#
# ### Sufficiency: is one score better for every lender?
#
# One score is **sufficient** for another if adding noise to it can reproduce the other's
# distribution among goods and among bads. Take the first check, and turn 12% of its passes into
# fails and 8% of its fails into passes, at random. The result fails 60% of bads and 20% of goods,
# just like the second. So the first is sufficient for the second.
#
# De Groot and Eriksson (1985) give a test. Replace each score by the good rate $v$ of the loans
# that have it, and let $H(v)$ be the share of applicants at or below $v$. Score 1 is sufficient for
# score 2 just when this gap is at least zero for every $v^*$ from 0 to 1:
#
# $$
# D(v^*) = \int_0^{v^*} (H_1 - H_2) \, dv. \tag{7}
# $$
#
# A lender breaks even at a good rate of $v^* = \ell / (g + \ell)$, and saves $(g + \ell)(v^* - v)$
# by declining an applicant whose $v$ is lower. The integral of $H$ up to $v^*$ adds up $v^* - v$
# over those applicants. So with each score at its best cut-off, the profits per applicant differ by
#
# $$
# \pi_1 - \pi_2 = (g + \ell) \, D(v^*), \tag{8}
# $$
#
# and sufficiency means that score 1 earns at least as much on all uniform terms. For scores whose
# good rate rises with the score, that is the same as [ROC dominance](relative-roe.ipynb).
#
# In the example, $v^*$ = 0.64 / 0.72 = 8/9. The first check fails 15% of applicants, whose good
# rate is 0.6, so its integral is 0.15 × (8/9 − 0.6) = 0.0433. The second fails 24%, with a good
# rate of 0.75, which gives 0.0333. So $D(8/9)$ = 0.01, and 0.72 × 0.01 × 1,000 is the gap of 7.2
# between the checks.
#
# But (7) looks at each score separately, so it settles only which to keep if you may keep just one.
# To drop the second for good, the first must be sufficient for the *combination*.
#
# In a sample, curves cross by luck. So we estimate $D$ on held-out goods and bads, whatever their
# price and size, and widen its 95% intervals until all hold at once (Bonferroni's correction).

# %% tags=["remove-input"]
page.sufficiency()

# %% [markdown]
# ## Exercises
#
# **1. By hand.** In the opening example, let a good earn 0.25, with the loss still 0.64. For whom
# is the second check now worth buying, and at what fee?

# %% [markdown] tags=["solution"]
# **Solution.** The break-even odds fall to 2.56. Both groups who pass the first check now pay, so
# the second is worthless there. Those who fail the first have odds of 1.5 and would be declined,
# but the second check finds 96 among them with odds of 3, who earn 72 × 0.25 − 24 × 0.64 = 2.64. It
# must be bought for all 150, so it is worth up to 176 bp each. The band has moved with the cut-off.

# %% tags=["solution"]
print(f"Worth {(72 * 0.25 - 24 * 0.64) / 150:.2%} for each who fails the first check")

# %% [markdown]
# **2. In code.** In the screening model, raise the correlation between the scores from 0 to 0.9.
# Follow the second score's weight, and the variance left unexplained. Where is the second score
# worthless, and what happens beyond that?

# %% tags=["solution"]
for overlap in (0, 0.3, 0.5, 0.666, 0.8, 0.9):
    w = weights(first=0.6, second=0.4, between=overlap)
    left = 1 - w @ [0.6, 0.4]
    print(f"Correlation {overlap:.2f}: weight {w[1]:5.2f}, unexplained {left:.3f}")

# %% [markdown] tags=["solution"]
# At 0.4 / 0.6 = 2/3 the weight is zero. Beyond it the second score helps again, with a *negative*
# weight. It then mostly measures the first score's error, which the sum subtracts. That would be
# hard to explain to an applicant declined for too good a score.

# %% [markdown]
# **3. Judgement.** A bureau shows that its score lifts your AUC from 0.74 to 0.76, and asks 3 for
# each applicant. Your loans average 1,500. Held out, the combination gains 12 bp per applicant,
# and 10 bp of that comes from the fifth of applicants nearest to your cut-off. Do you buy?

# %% tags=["solution"]
price = 3 / 1500
print(f"For everyone: {1e4 * (0.0012 - price):.0f} bp")
print(f"For the band: {1e4 * (0.0010 - price / 5):.0f} bp")

# %% [markdown] tags=["solution"]
# **Solution.** Not for everyone: the fee is 20 bp and the gain only 12. For the band it pays, by 6
# bp per applicant. First ask for the interval of the 10 bp, whether the band was chosen on other
# loans, and whether the price holds at a fifth of the volume.

# %% tags=["remove-cell"]
page.close()
