# %% [markdown]
# # Backtesting: reviewing a policy against its forecasts
#
# **A policy was signed on a forecast. Did the loans made under it behave as forecast, and if not,
# what should change?** A lender asks this every quarter, long before those loans have finished.

# %% tags=["parameters", "remove-cell"]
portfolio = "instalments"
lgd = None
policy = None
test_from = None

# %%
import numpy as np
from scipy.stats import chi2

import scoreworth as sw
from scoreworth_pages import review

page = review.open(portfolio, lgd=lgd, policy=policy, test_from=test_from)

# %% tags=["remove-input"]
page.answer()

# %% [markdown]
# **This chapter teaches** how to set young loans against a forecast, how to tell a change in who
# borrows from a change in how they repay, and how to turn the findings into one of three actions.
# It uses the default curves of [survival analysis](survival.ipynb). Where
# [deterioration](deterioration.ipynb) follows a score over many periods, this chapter holds one
# policy to what it promised.
#
# ## A forecast that can be checked
#
# Comparing a forecast with what followed is called **backtesting**. It works only if the forecast
# was written down first. `scoreworth policy` saves the rule together with what it expects of the
# loans that it accepts: their spread over bands of score, each band's defaults month by month, and
# each band's profit. [The manual](manual/policy.md) walks through one quarter's cycle.
#
# With no saved policy, the review goes back to `test_from`, or to a date about two thirds of the
# way through the loans. It chooses a policy from what was known then, and judges it on the loans
# that came after.

# %%
found = sw.review_policy(page.portfolio)
page.policy(found)

# %% [markdown]
# The review tests for three shifts, and each has a different remedy.
#
# | What shifts | What it means | The usual remedy |
# |---|---|---|
# | **Mix** | Other people borrow, but a score means what it did | Revise the budget |
# | **Risk** | Every score defaults more often, or less | Move the cut-off |
# | **Ranking** | Safe and risky scores have become more alike | Rebuild the score |
#
# ## Mix: the population stability index
#
# A policy expected half of its loans in a risky band and half in a safe one. It got 60% and 40%.
# The **population stability index** (PSI) measures the distance between the expected shares $e_b$
# and the actual shares $a_b$ of the bands:
#
# $$
# \mathrm{PSI} = \sum_b (a_b - e_b) \ln \frac{a_b}{e_b}. \tag{1}
# $$

# %%
expected, actual = np.array([0.5, 0.5]), np.array([0.6, 0.4])
print(f"PSI: {(actual - expected) @ np.log(actual / expected):.3f}")

# %% [markdown]
# ### The published example
#
# Lenders often take a PSI of 0.1 as a warning, but what is large depends on the number of loans.
# Take samples of $n$ and $m$ loans from one unchanged population, in $B$ bands.
# [Yurdakul and Naranjo (2020)](references.md) show that their PSI is close to a chi-squared
# variable with $B - 1$ degrees of freedom, times $1/n + 1/m$. With ten bands and 1,000 loans in
# each sample, they find that chance passes 0.034 one time in twenty. We check that by the formula,
# and by drawing samples. Half a loan in each band keeps an empty one out of the logarithm.

# %%
rng = np.random.default_rng(0)


def psi_by_chance(size):
    counts = rng.multinomial(size, [0.1] * 10, (2, 20_000)) + 0.5
    old, new = counts / counts.sum(axis=2, keepdims=True)
    return ((new - old) * np.log(new / old)).sum(axis=1)


print("Printed: 0.034")
print(f"Formula: {chi2.ppf(0.95, df=9) * (1 / 1000 + 1 / 1000):.3f}")
print(f"Drawn:   {np.quantile(psi_by_chance(1000), 0.95):.3f}")

# %% [markdown]
# With many thousands of loans, even a trifling change beats chance. So we name a shift only if it
# beats chance and also reaches 0.01. The same index on each feature, known as **characteristic
# analysis**, shows where a shift comes from. It needs no outcomes, so it is the first warning that
# a lender gets.

# %% tags=["remove-input"]
page.mix(found)

# %% [markdown]
# ## Risk and ranking: actual against expected
#
# Young loans always look good, because they have had little time to default. So each loan is
# compared with the forecast **at the same age**, for its own band of score. Adding up those
# chances gives the expected defaults, and the **actual-to-expected ratio** is the test of risk.
#
# The 600 risky and 400 safe loans above are now six months old. By that age, the forecast was
# that 5% of the risky band and 1% of the safe band would have defaulted. In fact 34 have.

# %%
loans, by_six_months = np.array([600, 400]), np.array([0.05, 0.01])
print(f"Against the planned mix: {34 / (1000 * expected @ by_six_months):.2f}")
print(f"Band by band: {34 / (loans @ by_six_months):.2f}")

# %% [markdown]
# Defaults are 13% over the plan, and yet no band need be any riskier. The mix explains it all.
#
# The total can also hide a change. If the 34 were 30 risky loans and 4 safe ones, the score works
# as it did. Suppose that they were 21 and 13, which is 3.5% against 3.25%. In log odds, the gap
# between the bands was forecast to be 1.65, and is 0.08: the score has kept a twentieth of its
# power. With more bands, the review fits a line to their log odds, once for the forecast and once
# for the outcome. The ratio of the two **slopes** is 1 for a score that has kept its power, and 0
# for one that has lost it all.

# %% tags=["remove-input"]
page.defaults(found)

# %% [markdown]
# ## Profit: mix, risk and price
#
# Accountants call this a **variance analysis**: the gap between plan and outcome, split by cause.
# For each unit lent in band $b$, let $\pi_b$ be the profit, $g_b$ what a good earns and $p_b$ the
# chance of default. Let $w_b$ be the band's share of the money, and let a prime mark the later
# loans. Then
#
# $$
# \begin{aligned}
# \text{mix} &= \sum_b (w'_b - w_b)\, \pi_b, \cr
# \text{price} &= \sum_b w'_b\, (1 - p_b) \cr
# &\qquad \times (g'_b - g_b), \cr
# \text{risk} &= \sum_b w'_b\, (\pi'_b - \pi_b) \cr
# &\qquad - \text{price}.
# \end{aligned} \tag{2}
# $$
#
# The three add up to the whole change. Price is everything that alters a good's earnings: the
# rate, the term, prepayment, funding and costs. Only the goods, a share $1 - p_b$, feel it. Risk is
# the rest, which is how many loans default and what they lose, so it takes in any change of
# ranking.
#
# In our two bands, all loans are of one size. A good earned 10% and a bad lost 50%, and over their
# lives 10% and 2% defaulted. Since then rates have been cut, so that a good earns 9%, and 12% of
# the risky band default.

# %%
was, now = np.array([0.10, 0.02]), np.array([0.12, 0.02])
planned, earned = 0.10 * (1 - was) - 0.5 * was, 0.09 * (1 - now) - 0.5 * now
mix = (actual - expected) @ planned
price = actual @ ((1 - was) * (0.09 - 0.10))
risk = actual @ (earned - planned) - price
print(f"Profit: {expected @ planned:.2%} planned, {actual @ earned:.2%} earned")
print(f"Mix {mix:.2%}, risk {risk:.2%}, price {price:.2%}")

# %% tags=["remove-input"]
page.profit(found)

# %% [markdown]
# ## The verdict
#
# A shift does not always call for action. A policy that earns less than planned may still be the
# best on offer. The review takes the first of these that applies.
#
# 1. **Rebuild** if the ranking has clearly weakened, unless [the rebuild cycle](rebuild.ipynb)
#    finds that a new score would never repay its cost. A score that sets the price, and gains
#    nothing from a cut-off, is rebuilt only if [the whole file](deterioration.ipynb) shows decay.
# 2. **Move the cut-off** if the later loans clearly break one of the policy's limits, or if another
#    cut-off within the limits earns clearly more on them. Applicants with no score are judged
#    apart: if the policy accepts them, and they clearly lose or break a cap, it must stop.
# 3. Otherwise, **keep** the policy, and revise the budget if mix or price has moved.

# %% tags=["remove-input"]
page.verdict(found)

# %% [markdown]
# ## What could mislead
#
# - **No alarm is not proof of no change.** A few months of a small lender hold few defaults. Read
#   the intervals, which show how large a shift could have gone unseen.
# - **The declined are not observed.** Once a policy runs, the file has no outcomes below its
#   cut-off. The review can then find that it is too loose, but not that it is too tight.
# - **The profit of young loans is itself a forecast.** It leans on how older loans ended, so it
#   follows a change in risk more slowly than the count of defaults does.
# - **Risk is whatever the score does not explain.** A recession, longer terms and a new sales
#   channel all appear there. The features' stability helps to tell them apart.
# - **The split depends on its order.** Equation (2) changes the mix first and the risk last.
#   Another order would share out the overlap differently.
#
# ## Takeaways
#
# - Save the forecast with the policy, and compare loans at the same age and the same score.
# - Judge a PSI against what chance gives for samples of that size.
# - A shift in mix changes the budget, one in risk the cut-off, and one in ranking the score.
#
# ## Going further
#
# ### Keeping false alarms rare
#
# A committee soon ignores a review that often cries wolf. Testing mix, risk and ranking at the
# usual 5% would raise a false alarm in one review of seven, so each is tested at 2%. A 95% interval
# can therefore just miss 1 with no alarm. Each test allows for the sampling error of the forecast
# as well as that of the later loans. The features share one further 2% among them.
#
# With enough loans every difference is significant, so a shift must also be big enough to name:
# a PSI of 0.01, defaults 10% from the forecast, or a slope down by 15%. A rival cut-off is the best
# of many, so it must lead by 5 basis points and by 2.6 standard errors, or by the usual 1.96 once
# risk or ranking has shifted. These thresholds are our own choices.
# [The manual](manual/policy.md) reports how they fare on simulated books.
#
# ### The intervals of mix, risk and price
#
# Each allows for chance in the earlier loans and in the later, which are taken to vary alike.
# Defaults make nearly all of the chance in a profit, so risk has the margin of the whole change.
# That of price is doubled if either profit is partly forecast, as our own allowance for the
# prepayments still to come.
#
# ## Exercises
#
# **1. By hand.** A policy forecast that 2% of its loans would default by month 6, and 5% by month
# 12. Of the loans made under it, 3,000 are six months old and 1,000 are a year old. So far 150 have
# defaulted. A manager notes that 3.75% is well under 5%. Are they doing better than forecast?

# %% [markdown] tags=["solution"]
# **Solution.** No. At their present ages, 60 + 50 = 110 defaults were expected, so the ratio is
# 1.36. Chance moves a count of 110 by about its square root, 10.5, and the excess of 40 is nearly
# four times that.

# %% [markdown]
# **2. In code.** With 100, 300 and 3,000 loans in each sample, how often does the customary PSI
# of 0.1 give a warning when nothing has changed?

# %% tags=["solution"]
for size in (100, 300, 3000):
    print(f"{size:,} loans: a warning {(psi_by_chance(size) > 0.1).mean():.0%} of the time")

# %% [markdown] tags=["solution"]
# The rule cries wolf on small samples. On large ones it stays silent through shifts that are far
# beyond chance.

# %% [markdown]
# **3. Judgement.** After an advertising campaign, a lender's bad rate rises by a fifth and its
# profit for each unit lent falls. The score's PSI is 0.15, the actual-to-expected ratio is 1.01,
# and the slope is 0.97 times the forecast. The head of risk wants a tighter cut-off. Is she right?

# %% [markdown] tags=["solution"]
# **Solution.** Not on this evidence. The campaign brought more applicants near the cut-off, but
# each score is as risky as before, so every loan that paid its way still does. A tighter cut-off
# would restore the average and lower the total profit. She would be right if the bad rate had
# passed a cap that the lender must keep.

# %% tags=["remove-cell"]
page.close()
