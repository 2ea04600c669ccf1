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
# odds and the AUC of [the portfolio chapter](portfolio.ipynb). A loan's profit is the interest that
# it pays, less its funding and anything lost on default. [The next chapter](triangle.ipynb) works
# it out.
#
# ## The performance window and the definition of bad
#
# A scorecard learns from past loans. Each needs its **features**, as they stood on the day of the
# decision, and an outcome. The outcome takes two choices: the event that makes a loan **bad**,
# often a payment 90 days late (in **arrears**, or past due), and the **performance window**, or
# outcome window, in which to wait for it. A short window misses slow defaults. A long one leaves
# only old loans to learn from. Twelve months is a common compromise, and the setting
# `outcome_months` makes it.
#
# Every loan must be old enough to have had the whole window. Here are six.

# %%
for age, ending, month in [
    (30, "defaulted", 20),
    (24, "defaulted", 7),
    (18, "repaid early", 5),
    (14, "still paying", 14),
    (6, "defaulted", 4),
    (6, "repaid early", 3),
]:
    outcome = "bad" if ending == "defaulted" and month <= 12 else "good"
    outcome = outcome if age >= 12 else "left out"
    print(f"{age} months old, {ending} in month {month}: {outcome}")

# %% [markdown]
# The first defaulted in month 20, after the window, and so counts as a good. The last two have
# ended, but are left out. Most of their contemporaries cannot be judged yet, and to keep only the
# young loans that have ended would bias the bad rate.
#
# ## Binning, missing values and special codes
#
# In a scorecard a feature is called a **characteristic**, and its values are grouped into a few
# **attributes**, such as bands of income. This is **binning**, or coarse classing. It lets risk
# bend with the feature, and stops one extreme value from pulling the fit. We cut a number into
# bins of about equal size, and pool rare labels. Many builders go on to merge neighbouring bins
# until the bad rate moves one way only.
#
# Two kinds of value belong in no ordinary bin. A **missing value** gets an attribute of its own,
# since a blank often says something. So does a **special code**, such as 999 for "never in
# arrears", which looks like a quantity and is none. Here the feature is the months since an
# applicant was last in arrears.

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
# of thumb, an IV under 0.02 is useless and one over 0.3 is strong. One above about 1 suggests
# **leakage**: that the column was filled in after the decision, and records the outcome.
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
# Here $x_i$ is 1 if the applicant has attribute $i$, and 0 if not. The **coefficients** $\beta$ are
# those that make the outcomes on file most likely. We shrink them slightly towards zero, which
# keeps them finite in a bin with no bads. A common variant replaces each characteristic by its WoE
# and fits one coefficient for it. That has less to learn, but cannot reshape a characteristic in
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
# So an attribute's points are $20 / \ln 2 = 28.85$ times its coefficient, rounded. The fit fixes
# only the gaps within a characteristic. We make zero points neutral, as a WoE of zero is, and the
# **base** that everyone starts with takes up the rest. With a single characteristic, the
# coefficients are then the weights of evidence, and the base is the score of the population's odds.

# %%
base, points = 600 + 20 * np.log2(9 / 50), 28.85 * woe
print(f"Base {base:.0f}, points {points.round()}")

# %% [markdown]
# An owner scores 551 + 20 = 571: one doubling, from 9 to 1 to 18 to 1. To read a PD from a score,
# turn (4) round. Here are three new applicants on our card for arrears.

# %%
new = pd.DataFrame({"since_arrears": [6, 48, 999]})
score = small.score(new)
odds = 50 * 2 ** ((score - 600) / 20)
print(new.assign(score=score, pd=1 / (1 + odds)).round(3))

# %% [markdown]
# ## The published example
#
# Hans Hofmann's German credit data, 700 goods and 300 bads, are a standard test of scoring methods.
# The documentation of [PDtoolkit](references.md), an R package, bins their terms and prints the
# counts with each WoE. We rebuild the loans from those counts.

# %%
terms = ["under 8", "8 to 15", "16 to 44", "45 or more"]
counts = [78, 264, 328, 30, 9, 80, 171, 40]  # Four of goods, then four of bads
german = pd.DataFrame({"term": pd.Categorical(np.repeat(terms * 2, counts), terms)})
page.published(sw.fit_scorecard(german, np.repeat([0, 1], [700, 300])))

# %% [markdown]
# The longer the loan, the worse the evidence. The points at each end are a little flatter than
# 28.85 times the WoE, because shrinking has most effect where the loans are few.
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
# than 28.85 times the WoE, other characteristics carry the same news. An applicant's score is the
# base plus the points of one row of each. The rows on which she lost the most are the reasons that
# she can be given for a refusal.
#
# ## Validation out of time
#
# A model flatters the **development sample** that it was fitted on, so it is tested on a
# **validation sample** that had no say in its bins or its points. Loans held out at random test for
# overfitting. The latest loans make a harder test, **out of time**, since applicants and the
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
# each accepts a hundred loans that the other declines. The challenger's hold 12 bads and the card's
# 15. If a good earns 80 and a bad costs 640, the challenger leads by 3 × (80 + 640) = 2,160. Three
# bads could easily be luck, so the lead needs an interval.

# %% tags=["remove-input"]
page.challenger()

# %% [markdown]
# The curves show the lead over random selection, and not profit, so their peak is not the best
# cut-off. They end at zero, where everyone is accepted, and they may cross by chance. We compare
# them at today's approval rate if that is between 10% and 95%, and otherwise at 80%. Set any lead
# against what the challenger costs to explain, validate and run.
# [Champion and challenger](model-value.ipynb) compares any two scores.
#
# ## What could mislead
#
# **Leakage passes every test.** A column that was updated after default predicts as well out of
# time as in development. `fit_scorecard` drops a feature that all but gives the outcome away. Only
# knowing when each column was filled in will catch the rest.
#
# **Only accepted applicants have outcomes.** The card knows little of those whom the old policy
# turned away. That is the problem of [reject inference](misclassification.ipynb).
#
# **Ranking risk is not ranking profit.** Both models predict default. Where riskier borrowers pay
# more, turning them away can lose money, however high the AUC.
#
# **A feature may be unlawful.** Sex, race and other traits are protected in many countries, and
# other columns can stand in for them. This page warns only where a column's name suggests one.
# [Fairness](other-decisions.ipynb) measures the effects.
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
# **1. By hand.** Applicants who have lately asked another lender for credit are 20% of the goods
# and 50% of the bads. Find both weights of evidence and the information value. On a card with no
# other characteristic, how many points apart are the two attributes?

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
for name, fitted in [("Code", small), ("No code", plain), ("Twice", twice)]:
    rows = fitted.points.drop(columns=["loans", "bad_rate"])
    print(f"{name}:", rows.round(2).to_string(index=False), sep="\n")

# %% [markdown] tags=["solution"]
# The code is read as the longest time since arrears. Being common, it still fills a bin, but the
# real durations are left with two, and the card tells them apart less well. With the column twice,
# each copy keeps its WoE and gets half the range of points: the regression does not count evidence
# twice.

# %% [markdown]
# **3. Judgement.** A colleague adds "calls from our collections team" to an application scorecard.
# Its IV is 2.4, and the AUC rises from 0.70 to 0.93, out of time too. Should the card go live?

# %% [markdown] tags=["solution"]
# **Solution.** No. The calls were made after the loans went into arrears, so the column leaks the
# outcome, in the later loans as in the earlier. Every new applicant will have had no calls, and
# will get the points of the safest attribute. Rebuild the card from what was known on the day.

# %% tags=["remove-cell"]
page.close()
