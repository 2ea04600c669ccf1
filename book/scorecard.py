# %% [markdown]
# # Scorecard development: from features to points
#
# **How does an application form become a score, and would machine learning earn more?** Most
# credit scores are still a short table of points that a clerk could add up. We build one, test it
# on later loans, and set it against a model that no clerk could follow.

# %% tags=["parameters", "remove-cell"]
portfolio = "instalments"
lgd = None

# %%
import numpy as np
import pandas as pd

import scoreworth as sw
from scoreworth_pages import scorecard

page = scorecard.open(portfolio, lgd=lgd)

# %% tags=["remove-input"]
page.answer()

# %% [markdown]
# **This chapter teaches** the ordinary way to build a scorecard: define a bad, bin each feature,
# weigh its evidence, fit a logistic regression, scale it to points and validate it. You need the
# odds and the AUC of [the portfolio chapter](portfolio.ipynb).
#
# ## The performance window and the definition of bad
#
# A scorecard learns from past loans. Each needs its **features**, as they stood on the day of the
# decision, and an outcome. The outcome takes two choices: the event that makes a loan **bad**,
# often 90 days past due, and the **performance window**, or outcome window, in which to wait for
# it. A short window misses slow defaults. A long one leaves only old loans to learn from. Twelve
# months is a common compromise, and the setting `outcome_months` makes it.
#
# Every loan must have had the whole window. Here are five.

# %%
for age, default in [(30, 20), (24, 7), (18, 0), (14, 0), (6, 4)]:
    outcome = "bad" if 0 < default <= 12 else "good"
    event = f"defaulted in month {default}" if default else "no default"
    print(f"{age} months old, {event}: {outcome if age >= 12 else 'left out'}")

# %% [markdown]
# The first defaulted in month 20, after the window, and so counts as a good. The last has already
# defaulted, but is left out. Its sound contemporaries cannot be judged yet, and to keep the young
# bads without the young goods would overstate the bad rate.
#
# ## Binning, missing values and special codes
#
# In a scorecard a feature is called a **characteristic**, and its values are grouped into a few
# **attributes**, such as bands of income. This is **binning**, or coarse classing. It lets risk
# bend with the feature, and stops one extreme value from pulling the fit. We cut a number into
# bins of about equal size, and pool rare labels. Many builders go on to merge neighbouring bins
# until the bad rate moves one way only.
#
# Two kinds of value belong in no bin. A **missing value** gets an attribute of its own, since a
# blank often says something. So does a **special code**, such as 999 for "never in arrears", which
# looks like a quantity and is none.

# %%
rng = np.random.default_rng(0)  # These applicants are simulated.
months = rng.integers(1, 61, 6000).astype(float)
risk = 0.3 - months / 300
months[:2000], risk[:2000] = 999, 0.03
months[-500:], risk[-500:] = np.nan, 0.25
form, bad = pd.DataFrame({"since_arrears": months}), rng.random(6000) < risk

small = sw.fit_scorecard(form, bad, bins=3, special={"since_arrears": [999]})
small.points[["attribute", "loans", "bad_rate"]].round(3)

# %% [markdown]
# ## Weight of evidence (WoE) and information value (IV)
#
# Of 900 goods, 540 own their home, 270 rent and 90 did not say. Of 100 bads, 30 own, 45 rent and
# 25 did not say. Owners are 60% of the goods and 30% of the bads, so learning that an applicant
# owns doubles her odds of being good, from 9 to 1 to 18 to 1.
#
# The logarithm of that factor is the attribute's **weight of evidence**. If attribute $i$ holds
# the share $G_i$ of the goods and $B_i$ of the bads,
#
# $$
# w_i = \ln \frac{G_i}{B_i}. \tag{1}
# $$
#
# It is positive for an attribute that is safer than average. The **information value** sums the
# evidence of a whole characteristic:
#
# $$
# \mathrm{IV} = \sum_i (G_i - B_i) \, w_i. \tag{2}
# $$

# %%
goods, bads = np.array([540, 270, 90]), np.array([30, 45, 25])
good_share, bad_share = goods / goods.sum(), bads / bads.sum()
woe = np.log(good_share / bad_share)
print(f"WoE {woe.round(2)}, IV {(good_share - bad_share) @ woe:.2f}")

# %% [markdown]
# No term of (2) is negative, and all are zero if the characteristic says nothing. By a common rule
# of thumb, an IV under 0.02 is useless and one over 0.3 is strong. One far above that suggests
# **leakage**: the column was filled in after the decision, and records the outcome.
#
# ## Logistic regression
#
# If the characteristics were independent among the goods and among the bads, we could add up their
# weights of evidence. They seldom are. High debts and full credit limits tell much the same story,
# and adding both would count it twice. **Logistic regression** fits the characteristics together.
# With $p$ the probability of default (PD), it makes the log odds of being good a sum:
#
# $$
# \ln \frac{1 - p}{p} = \beta_0 + \sum_i \beta_i x_i. \tag{3}
# $$
#
# Here $x_i$ is 1 if the applicant has attribute $i$, and 0 if not. The weights $\beta$ are those
# that make the outcomes on file most likely. We shrink them slightly towards zero, which keeps
# them finite in a bin with no bads. A common variant replaces each characteristic by its WoE and
# fits one weight for it. That has fewer weights to learn, but cannot reshape a characteristic in
# the light of the others.
#
# ## Scaling to points
#
# Log odds are hard to read, so they are scaled. Two conventions fix the scale: a score that stands
# for given odds, and the **points to double the odds** (PDO). We let 600 mean 50 to 1, with a PDO
# of 20:
#
# $$
# s = 600 + \frac{20}{\ln 2} \ln \frac{(1 - p) / p}{50}. \tag{4}
# $$
#
# So each attribute gets $20 / \ln 2 = 28.85$ times its weight, rounded, and the constant becomes
# the base that everyone starts with. Scaling changes no ranking, apart from the rounding.

# %%
odds = goods / bads
print((600 + 20 * np.log2(odds / 50)).round())

# %% [markdown]
# Owners, at 18 to 1, score 571. That is 20 more than the whole population, at 9 to 1.
#
# ## On this portfolio
#
# The same steps build a card from the columns named as `features`. The portfolio's own score has
# no part in it.

# %%
card = sw.fit_scorecard(page.portfolio)

# %% tags=["remove-input"]
page.explain(card)

# %% [markdown]
# Read down each characteristic and ask whether the points make sense. Where they are much flatter
# than 28.85 times the WoE, other characteristics carry the same news. The attributes on which an
# applicant lost the most points are the reasons that she can be given for a refusal.
#
# ## Validation out of time
#
# A model flatters the **development sample** that it was fitted on, so it is tested on a
# **validation sample** that had no say in its bins or its weights. Loans held out at random test
# for overfitting. The latest loans make a harder test, **out of time**, since applicants and the
# economy change, and a card is always used on a later day than it was built.

# %% tags=["remove-input"]
page.validation()

# %% [markdown]
# ## A gradient-boosted challenger, in money
#
# A scorecard adds up its characteristics, so it cannot learn that debt matters more on a low
# income. **Gradient boosting** can. It fits a small decision tree, then another to the errors that
# remain, and so on, and adds a little of each. Our challenger has 100 trees, each three questions
# deep, on the card's features and development sample. It is not tuned.
#
# A higher AUC is no reason to change models unless it changes decisions that matter. So each model
# accepts the same share of the held-out loans, and we add up what those loans earned. Suppose that
# each accepts a hundred loans that the other declines. The challenger's hold 12 bads and the
# card's 15. If a good earns 80 and a bad costs 640, the challenger leads by 3 × 720 = 2,160. Three
# bads could easily be luck, so the lead needs an interval.

# %% tags=["remove-input"]
page.challenger()

# %% [markdown]
# Both curves end at zero, where everyone is accepted and no model matters. Set any lead against
# what the challenger costs to explain, validate and run. [The next chapter](triangle.ipynb) says
# where a loan's profit comes from, and [champion and challenger](model-value.ipynb) compares any
# two scores.
#
# ## What could mislead
#
# **Leakage passes every test.** A column that was updated after default predicts as well out of
# time as in development. We leave out the blatant cases. Only knowing when each column was filled
# in will catch the rest.
#
# **Only accepted applicants have outcomes.** The card knows little of those whom the old policy
# turned away. That is the problem of [reject inference](misclassification.ipynb).
#
# **Ranking risk is not ranking profit.** Both models predict default. Where riskier borrowers pay
# more, turning them away can lose money, however high the AUC.
#
# **A feature may be unlawful.** Sex, race and other traits are protected in many countries, and
# other columns can stand in for them. We warn only of names. [Fairness](other-decisions.ipynb)
# measures the effects.
#
# **Simulated loans favour the card.** In `instalments` the effects on risk add up, as a scorecard
# assumes, so trees have little to find.
#
# ## Takeaways
#
# - Fix the definition of bad and the window first, and judge only loans that had all of it.
# - WoE describes an attribute and IV a characteristic. The regression allows for their overlap.
# - Points are log odds on another scale.
# - Test on later loans, and judge a challenger by the money that it adds there.
#
# ## Going further
#
# [`scoreworth scorecard`](manual/scorecards.md) builds a card for a file that has no score, and
# gives each loan points from a card that never saw it, so that the rest of this book can judge
# them. [Small samples](small-samples.ipynb) asks how many loans a card needs.
#
# ## Exercises
#
# **1. By hand.** Applicants with a recent search for credit are 20% of the goods and 50% of the
# bads. Find both weights of evidence and the information value. On a card with no other
# characteristic, how many points apart are the two attributes?

# %% [markdown] tags=["solution"]
# **Solution.** The weights are ln 0.4 = −0.92 and ln 1.6 = 0.47. The IV is 0.3 × 0.92 + 0.3 × 0.47
# = 0.42. One attribute's odds are 1.6 / 0.4 = 4 times the other's: two doublings, or 40 points.

# %% [markdown]
# **2. In code.** Fit the card on `form` again, with three bins and no special code. What happens
# to those who were never in arrears, and to the others? Then add a copy of the column
# under another name. What happens to the points?

# %% tags=["solution"]
plain = sw.fit_scorecard(form, bad, bins=3)
twice = sw.fit_scorecard(form.assign(again=months), bad, bins=3)
for fitted in (small, plain, twice):
    print(fitted.points[["attribute", "weight_of_evidence", "points"]].round(2))

# %% [markdown] tags=["solution"]
# The code is read as the longest time since arrears. Being common, it still fills a bin, but the
# real durations are left with two, and the card tells them apart less well. With the column twice,
# each copy keeps its WoE and gets half the points: the regression does not count evidence twice.

# %% [markdown]
# **3. Judgement.** A colleague adds "calls from our collections team" to an application scorecard.
# Its IV is 2.4, and the AUC rises from 0.70 to 0.93, out of time too. Should the card go live?

# %% [markdown] tags=["solution"]
# **Solution.** No. The calls were made after the loans went into arrears, so the column leaks the
# outcome, in the later loans as in the earlier. Every new applicant will have had no calls, and
# will get the points of the safest attribute. Rebuild the card from what was known on the day.

# %% tags=["remove-cell"]
page.close()
