# %% [markdown]
# # Discrimination and calibration: ROC, Gini and KS
#
# **What is in the file, and how well does the score tell good loans from bad?** Later chapters turn
# these loans into money, so we check both first.

# %% tags=["parameters", "remove-cell"]
portfolio = "cards"
population_bad_rate = None
loan_rate = None
funding_rate = None
lgd = None

# %%
import numpy as np

import scoreworth as sw
from scoreworth_pages import portfolio as discrimination

page = discrimination.open(
    portfolio,
    population_bad_rate=population_bad_rate,
    loan_rate=loan_rate,
    funding_rate=funding_rate,
    lgd=lgd,
)

# %% tags=["remove-input"]
page.answer()

# %% [markdown]
# **This chapter teaches** the book's vocabulary, and two things that a score can do. It can rank,
# putting safer borrowers above riskier ones, which is **discrimination**. And it can forecast how
# many will go bad, which is **calibration**. We follow [Oliver (2013)](references.md).
#
# ## Odds, PD and weight of evidence (WoE)
#
# A lender picks an event that it wants to avoid, such as a write-off or three missed payments, and
# a time to wait for it, the **outcome window**. A loan that suffers the event is a **bad**, and one
# that does not is a **good**. A **score** is a number or a grade, known before the outcome, that is
# meant to tell them apart. In our equations a higher score is always safer; yours may run either
# way.
#
# Take a thousand loans, of which 100 go bad. The **bad rate** is 10%. As **odds**, that is nine
# goods to each bad. Each loan was graded 1, 2 or 3, with 3 the safest.
#
# | Grade | 1 | 2 | 3 | All |
# |---|--:|--:|--:|--:|
# | Goods | 90 | 450 | 360 | 900 |
# | Bads | 40 | 50 | 10 | 100 |
# | Odds | 2.25 | 9 | 36 | 9 |
# | Share of all goods | 10% | 50% | 40% | |
# | Share of all bads | 40% | 50% | 10% | |
# | Ratio of the shares | ¼ | 1 | 4 | |
#
# Before we see the grade, the odds are 9. Grade 3 is four times as common among goods as among
# bads, and seeing it multiplies the odds by four, to 36. Grade 1 divides them by four. Grade 2
# tells us nothing.
#
# That is Bayes' rule. Write $o(s)$ for the odds at a score $s$. Let $p_G$ and $p_B$ be the shares
# of goods and bads among all loans, and let $f_G(s)$ and $f_B(s)$ say how common the score is in
# each group. Logarithms turn the product into a sum (Oliver's equations 5 and 6):
#
# $$
# \ln o(s) = \ln \frac{p_G}{p_B} + \ln \frac{f_G(s)}{f_B(s)}. \tag{1}
# $$
#
# The first ratio is the **population odds**. The second is the **information odds**: all that the
# score knows about this borrower. Its logarithm is the **weight of evidence**, or **WoE**. For
# grade 3, equation (1) reads 3.58 = 2.20 + 1.39, to within rounding.

# %%
goods, bads = [90, 450, 360], [40, 50, 10]
grades = sw.ScoreTable.from_counts([1, 2, 3], goods, bads)
bands = sw.gains_table(grades).set_index("band")
print(bands[["bad_rate", "log_odds", "woe"]].round(2))

# %% [markdown]
# The chance that a loan with a given score goes bad, $p(B \mid s)$, is its **probability of
# default**, or **PD**. A bad rate is counted afterwards; a PD is the forecast of it. A score that
# equals its own log odds, $s = \ln o(s)$, is a **log-odds score**, and its PD is
#
# $$
# p(B \mid s) = \frac{1}{1 + e^{s}}. \tag{2}
# $$
#
# ## Discrimination: the ROC curve, AUC, Gini and KS
#
# A lender uses a score by choosing a **cut-off** and rejecting everyone who is riskier. Rejecting
# grade 1 turns away 40% of the bads, at the price of 10% of the goods. Rejecting grade 2 as well
# turns away 90% of the bads and 60% of the goods. Plot the share of bads rejected, $F_B$, against
# the share of goods rejected, $F_G$, for every cut-off. The result is the **ROC curve**, short for
# receiver operating characteristic.

# %% tags=["remove-input"]
page.graded_roc(grades)

# %% [markdown]
# Rejecting at random removes goods and bads in equal shares, and follows the diagonal. A perfect
# score would climb the left edge, rejecting every bad before any good. The three pieces of this
# curve have slopes of 4, 1 and ¼: one over each grade's information odds. Four numbers sum up a
# ranking.
#
# - The **AUC** is the area under the curve, here 0.02 + 0.325 + 0.38 = 0.725. It is also the
#   chance that a random good has a safer score than a random bad, with a tie counted as half.
# - The **Gini coefficient** is 2 × AUC − 1, so that chance scores 0 and perfection 1.
# - **KS**, the Kolmogorov–Smirnov statistic, is the curve's greatest vertical distance from the
#   diagonal, here 40% − 10% = 0.30.
# - **Divergence** measures how far apart the mean scores $\mu$ of goods and bads are, against
#   their variances $\sigma^2$:
#
# $$
# \text{divergence} = \frac{(\mu_G - \mu_B)^2}{(\sigma_G^2 + \sigma_B^2) / 2}. \tag{3}
# $$
#
# The first three depend only on the order of the loans. Divergence depends on the scale too. Here
# the goods average 2.3 and the bads 1.7, each with a variance of 0.41, so it is 0.6² / 0.41 = 0.88.

# %%
area = sw.auc(grades)
print(f"AUC {area:.3f}, Gini {2 * area - 1:.2f}, KS {sw.ks(grades):.2f}")

# %% [markdown]
# ## Calibration: from a score to a PD
#
# A score of 640 is not yet a PD. There are two usual ways to make it one.
#
# **Logistic calibration** assumes that the log odds are a straight line in the score, and finds
# the line under which the outcomes are most likely. This is the **fitted-odds line**:
#
# $$
# \ln o(s) = a + b \, s. \tag{4}
# $$
#
# The odds double each time that the score rises by $(\ln 2) / b$, the **points to double the odds**
# (PDO). Our grades lie exactly on such a line. The odds double twice from one grade to the next, so
# the PDO is half a grade. A log-odds score has $a = 0$ and $b = 1$.

# %%
line = sw.calibrate(grades).line
print(f"a = {line.intercept:.2f}, b = {line.slope:.2f}")
print("PDs:", line.bad_rates([1, 2, 3]).round(3))

# %% [markdown]
# **Isotonic calibration** assumes only that a safer score never has a higher PD. Wherever two
# neighbouring scores break that rule, it pools them at their joint bad rate, and it goes on until
# none do. On the ROC curve such a pair makes a dent, and pooling lays a straight line across it.
# The curve with all its dents bridged is the **convex hull**.
#
# ## The published example
#
# Oliver's loans are private, but he reports their population odds and converts two log-odds scores,
# [truncating some figures](departures.md). He notes that the fitted odds are a straight line when
# the scores of goods and of bads are normal with equal variance. We build that **binormal** model
# as a log-odds score, with means 1.5 standard deviations apart. Theory then checks every statistic.

# %%
textbook = sw.binormal_table(separation=1.5, odds=10.33)
straight = sw.calibrate(textbook)

# %% tags=["remove-input"]
page.published(textbook, straight)

# %% [markdown]
# ## On this portfolio
#
# ### What was read, assumed and left out
#
# A misread column does more harm than any choice of statistic, so check this first. A rejected
# applicant has no outcome, and an open loan
# [may yet go bad](manual/files.md#loans-with-no-outcome-yet), so neither is a good or a bad. Later
# chapters explain [the settings](manual/settings.md) that concern money.

# %% tags=["remove-input"]
page.account()

# %% [markdown]
# ### How well it ranks
#
# Below are $f_G$ and $f_B$ of equation (1). Where the goods' curve is the higher, the WoE is
# positive.

# %% tags=["remove-input"]
page.distributions()

# %% [markdown]
# The ROC curve adds them up from the risky end.

# %% tags=["remove-input"]
page.roc()

# %% [markdown]
# If all goods earn alike and all bads cost alike, the best cut-off is at a corner of the hull. The
# intervals below come from [resampling the loans](manual/intervals.md).

# %% tags=["remove-input"]
page.statistics()

# %% [markdown]
# A **gains table** gives the curve in numbers. It cuts the loans into up to ten **bands**, as equal
# as tied scores allow. **Lift** is a band's bad rate over the portfolio's. The last three columns
# are cumulative.

# %%
gains = sw.gains_table(page.portfolio)

# %% tags=["remove-input"]
page.gains(gains)

# %% [markdown]
# ### What it says about the odds
#
# The fitted-odds line uses the score or, for a PD, the log odds that it states. The
# **Hosmer–Lemeshow test** asks whether the bands miss it by more than chance would: a *p-value*
# below 0.05 says that they do.

# %%
calibration = sw.calibrate(page.portfolio)

# %% tags=["remove-input"]
page.calibration(calibration, gains)

# %% [markdown]
# Isotonic PDs follow these loans more closely than any line, but follow the noise too.
#
# ## What could mislead
#
# **None of these statistics knows what a loan earns.** The AUC averages over every cut-off,
# including those that no lender would use.
#
# **Ranking well is not forecasting well.** Halve every PD, and the ROC curve does not move.
# [Monitoring](deterioration.ipynb) tracks both.
#
# **The finished loans of a live book are a biased sample.** A default ends a loan early, so the
# loans that have ended hold too many bads. Take instead all that are old enough for the outcome
# window, and for its defaults to have been reported.
#
# **A sample with extra bads has the wrong population odds.** Analysts often keep every bad and a
# fraction of the goods. The WoE and the ROC curve survive that. Bad rates and PDs do not, unless
# `weight` or `population_bad_rate` restores them.
#
# **Booked loans, those actually made, usually understate a score,** and most of all the one that
# chose them: its easiest cases were turned away. So never compare AUCs across portfolios.
#
# **A score flatters itself on the loans that it was built from.** Judge it on others.
#
# **The intervals and tests treat loans as independent.** Borrowers share an economy, so one
# year's bad rate strays further than they allow. With many loans, a test also rejects misses that
# are too small to matter.
#
# ## Takeaways
#
# - A loan's log odds are the population's log odds plus the weight of evidence of its score.
# - The ROC curve shows what every cut-off rejects. AUC, Gini and KS each reduce it to one number.
# - Calibration turns a ranking into PDs: by a straight line, or by the steps of the convex hull.
# - None of this says whom to lend to. [The value of information](triangle.ipynb) adds the money.
#
# ## Going further
#
# ### Defining bad: roll rates, cures and the outcome window
#
# With a [monthly history](manual/history.md), the meaning of "bad" can rest on evidence. A **roll
# rate** is the share of the loans in one state of arrears that are in another a month later. Of
# 1,000 loans at 30 days, say 700 **cure**, or catch up, and 300 roll to 60 days. If 240 of those
# roll on to 90, then a loan at 30 days has a 24% chance of getting there, and one at 60 days an 80%
# chance. Set `bad_arrears` at the first state from which few loans return.

# %% tags=["remove-input"]
page.roll_rates()

# %% [markdown]
# A short outcome window misses bads that have yet to show, and a long one leaves out the newest
# loans. Look for the age at which the cumulative bad rate flattens, and set `outcome_months` near
# it.

# %% tags=["remove-input"]
page.seasoning()

# %% [markdown]
# A loan that cures stays bad for ranking, but its later cash still counts, so a definition can move
# the bad rate far more than the decision.

# %% tags=["remove-input"]
page.definitions()

# %% [markdown]
# ### The CAP curve and the accuracy ratio
#
# The **cumulative accuracy profile**, or CAP curve, puts the share of all loans on the horizontal
# axis in place of the share of goods. If we turn away so much of the business, how many of the bads
# go with it?

# %% tags=["remove-input"]
page.cap()

# %% [markdown]
# The area between the score's curve and the diagonal, as a share of the same area for the perfect
# score, is the **accuracy ratio**. It always equals the Gini coefficient.
#
# ### Backtesting PDs: the Jeffreys and Hosmer–Lemeshow tests
#
# Suppose that the lender had forecast PDs of 30%, 8% and 3% for grades 1, 2 and 3. The 500 loans of
# grade 2 should then have held 40 bads, and they held 50. Is that bad luck?
#
# The **Jeffreys test** takes one band, in which $d$ of $n$ loans went bad. It describes what the
# true bad rate might be by a beta distribution with parameters $d + \frac12$ and $n - d + \frac12$.
# The p-value is the share of that distribution below the forecast, so a small one says that the
# forecast is too low, and one near 1 that it is too high. The middle 95% of the same distribution
# gives this chapter's intervals for bad rates.
#
# The **Hosmer–Lemeshow test** takes all $k$ bands together, and counts misses in both directions.
# With a mean forecast of $q_j$ in band $j$,
#
# $$
# H = \sum_{j=1}^{k} \frac{(d_j - n_j q_j)^2}{n_j q_j (1 - q_j)}. \tag{5}
# $$
#
# If the forecasts are right, $H$ is roughly chi-squared with $k$ degrees of freedom. The $k - 2$
# that most software uses is for a model fitted to the very loans that test it, such as the
# fitted-odds line. The documentation of [PDtoolkit](references.md) describes both tests.

# %%
promised = sw.ScoreTable.from_counts([0.30, 0.08, 0.03], goods, bads)
test = sw.calibrate(promised, is_probability=True).forecasts

print("Jeffreys p-values:", test.bands.jeffreys.round(3).tolist())
print(f"H = {test.statistic:.2f} on {test.degrees} degrees, p = {test.p_value:.2f}")

# %% [markdown]
# Grade 2 supplies nearly all of $H$: 10² / (500 × 0.08 × 0.92) = 2.72. It comes close to failing
# its own test at the usual 5% level, while the three grades together are well within luck.

# %% tags=["remove-input"]
page.backtests()

# %% [markdown]
# ### Several scores on the same loans
#
# [Champion and challenger](model-value.ipynb) tests the gap between these curves, and values it.

# %% tags=["remove-input"]
page.rivals()

# %% [markdown]
# ## Exercises
#
# **1. By hand.** In a downturn the population odds of our three grades fall from 9 to 4. Each grade
# keeps its share of the goods and its share of the bads. Find the new PD of each grade, and the
# new AUC.

# %% [markdown] tags=["solution"]
# **Solution.** The information odds are still ¼, 1 and 4, so by (1) the odds are 1, 4 and 16. The
# PDs are 1/2, 1/5 and 1/17. The ROC curve is made of the shares alone, so the AUC stays at 0.725
# although the bad rate has doubled.

# %% tags=["solution"]
downturn = sw.ScoreTable.from_counts([1, 2, 3], [80, 400, 320], [80, 100, 20])
print("Bad rates:", sw.gains_table(downturn).bad_rate.round(3).tolist())
print(f"AUC: {sw.auc(downturn):.3f}")

# %% [markdown]
# **2. In code.** The `scores` of the published example are true log odds. Make three PDs from them:
# an honest one, one whose log odds are too hopeful by 0.3, and one that exaggerates them by a
# factor of 1.3. Can the AUC tell them apart? Can the fitted-odds line?

# %% tags=["solution"]
truth = textbook.scores
claims = {"Honest": truth, "Hopeful": truth + 0.3, "Exaggerated": 1.3 * truth}
for label, claim in claims.items():
    pds = 1 / (1 + np.exp(claim))
    stated = sw.ScoreTable.from_counts(pds, textbook.goods, textbook.bads)
    fit = sw.calibrate(stated, is_probability=True).line
    print(f"{label:12} AUC {sw.auc(stated):.3f}", end=", ")
    print(f"a = {fit.intercept:.2f}, b = {fit.slope:.2f}")

# %% [markdown] tags=["solution"]
# The order is the same, and so is the AUC. But on the line, hope shows as an intercept of −0.3, and
# exaggeration as a slope of 1 / 1.3 = 0.77.

# %% [markdown]
# **3. Judgement.** A score had a Gini coefficient of 0.71 on all applicants. The lender then
# rejects everyone below log odds of 2. A year later its validator measures the Gini on the booked
# loans at 0.50, and asks for a new scorecard. What would you check first?

# %% [markdown] tags=["solution"]
# **Solution.** Check what the cut-off alone does to the published example, whose Gini is 0.71.

# %% tags=["solution"]
kept = textbook.scores >= 2
counts = textbook.goods[kept], textbook.bads[kept]
booked = sw.ScoreTable.from_counts(textbook.scores[kept], *counts)
for label, loans in {"All applicants": textbook, "Booked": booked}.items():
    slope = sw.calibrate(loans).line.slope
    print(f"{label}: Gini {2 * sw.auc(loans) - 1:.2f}, slope {slope:.2f}")

# %% [markdown] tags=["solution"]
# That explains the fall. A cut-off leaves the odds at each remaining score as they were, so watch
# the fitted-odds line: a flatter one is real evidence of decay.

# %% tags=["remove-cell"]
page.close()
