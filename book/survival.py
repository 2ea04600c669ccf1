# %% [markdown]
# # Survival analysis: when loans default
#
# **When do these loans default, and how many are repaid early before they get the chance?** A
# default in the third month loses most of the principal. One in the thirtieth may come after the
# loan has paid for itself. A good-or-bad flag cannot tell them apart.

# %% tags=["parameters", "remove-cell"]
portfolio = "instalments"
as_of = None
default_lag = None
features = None
lgd = None

# %%
import numpy as np
import pandas as pd

import scoreworth as sw
from scoreworth_pages import survival

page = survival.open(
    portfolio,
    as_of=as_of,
    default_lag=default_lag,
    features=features,
    lgd=lgd,
)

# %% tags=["remove-input"]
page.answer()

# %% [markdown]
# **This chapter teaches** how to measure default when many loans are unfinished, how early
# repayment competes with it, and how a scorecard can say when as well as whether. You need
# logarithms and regression. The methods follow section 12.7 of
# [Thomas, Edelman and Crook (2002)](references.md).
#
# ## Censoring and the Kaplan–Meier estimate
#
# A loan ends in one of three ways: it **defaults**, it is **prepaid**, or it **matures** at the end
# of its term. Of a loan that is still open, we know only that it has lasted so far. That is
# **censoring**.
#
# Take a hundred three-month loans. Some were made only a month ago, and thirty of those are still
# running.
#
# | Month | At risk | Default | Prepaid | Matured | Censored |
# |--:|--:|--:|--:|--:|--:|
# | 1 | 100 | 10 | 10 | 0 | 30 |
# | 2 | 50 | 10 | 15 | 0 | 0 |
# | 3 | 25 | 5 | 0 | 20 | 0 |
#
# What share of such loans default? The answer, found below, is 34%. Calling the thirty good gives
# 25 in 100: too low, since some will default yet. Dropping them gives 25 in 70, or 36%: too high,
# since the young loans that defaulted stay in the count while their sound neighbours go.
#
# Instead, take one month at a time. Of the $n_t$ loans **at risk**, those live at the start of
# month $t$, some number $d_t$ default. Their ratio is the **hazard** of default, here 10%, 20% and
# 20%. A young loan counts only in the months that it has lived. Chaining the months gives the
# **Kaplan–Meier** estimate of **survival**, the chance that the month of default, $T_d$, comes
# after $t$:
#
# $$
# \begin{aligned}
# h_d(t) &= d_t / n_t, \cr
# S(t) &= \prod_{v=1}^{t} \left[1 - h_d(v)\right].
# \end{aligned} \tag{1}
# $$
#
# ## Competing risks: prepayment and default
#
# Here $S(3)$ = 0.9 × 0.8 × 0.8 = 0.576, which suggests that 42% default. That is too high again.
# Equation (1) treats a prepaid loan like a censored one, but a repaid loan can never default.
# Default and prepayment are **competing risks**: with $T_e$ the month in which prepayment would
# come and $T_m$ the term, the loan lasts $\min(T_d, T_e, T_m)$.
#
# So apply each month's hazard only to the share $L(t-1)$ of loans that no exit has yet removed.
# With $a_t$ the hazard of all three exits together, the **cumulative incidence** of default is
#
# $$
# \begin{aligned}
# I(t) &= \sum_{v=1}^{t} L(v-1) \, h_d(v), \cr
# L(t) &= (1 - a_1) \cdots (1 - a_t).
# \end{aligned} \tag{2}
# $$
#
# In the example 80% are live after one month and 40% after two, so $I(3)$ = 0.1 + 0.8 × 0.2 + 0.4 ×
# 0.2 = **34%**. A **life table** holds these curves, and the like for prepayment.

# %%
hundred = pd.DataFrame(
    [
        *[(1, "default", 10), (1, "prepaid", 10), (1, "open", 30)],
        *[(2, "default", 10), (2, "prepaid", 15)],
        *[(3, "default", 5), (3, "matured", 20)],
    ],
    columns=["months", "event", "count"],
)
sw.life_table(hundred).round(3)

# %% [markdown]
# ## The Cox model and partial likelihood
#
# Give each borrower characteristics $x$, and each characteristic a weight in $w$. The sum
# $w \cdot x$ is a scorecard in which higher is riskier. In a **proportional hazards** model it
# multiplies a **baseline** hazard $h_0$ by the same **hazard ratio** at every age:
#
# $$
# h(t \mid x) = e^{w \cdot x} \, h_0(t). \tag{3}
# $$
#
# Cox (1972) saw that the weights can be found without knowing $h_0$. Three loans are at risk, with
# hazard ratios 1, 1 and 2, and one defaults. The chance that it is the third is 2 / (1 + 1 + 2),
# whatever the baseline may be that month. Multiply such chances over all the loans $i$ that
# default, and the product is the **partial likelihood**:
#
# $$
# \prod_i \frac{e^{w \cdot x_i}}{\sum_{j \text{ at risk}} e^{w \cdot x_j}}. \tag{4}
# $$
#
# It is partial because it uses only who defaulted among those at risk, and ignores the dates. The
# **Cox model** takes the weights that make it as large as possible. Suppose that in one month 2 of
# 200 branch loans default, and 3 of 100 broker loans. The hazard ratio should be about 3.

# %%
channels = pd.DataFrame(
    {
        "months": 1,
        "event": ["default", "open", "default", "open"],
        "count": [2, 198, 3, 97],
        "broker": [0, 0, 1, 1],
    }
)
sw.fit_hazards(channels, ["broker"])[["hazard_ratio", "low", "high"]].round(2)

# %% [markdown]
# The 95% interval is wide: a hazard model learns from defaults, and five are few.
#
# ## The published example
#
# By (3), a borrower who is twice as risky in the first month is so in the last. To relax that, add
# an **interaction**: the characteristic multiplied by the loan's age. Thomas, Edelman and Crook
# report such a fit for a flag on loans that refinance other debt. Alone, the flag has a weight of
# 0.157. With the interaction, its weight is $0.32 - 0.01t$. The loans are private, so we can check
# only the hazard ratios that follow.

# %%
ratios = np.exp([0.157, 0.32 - 0.01 * 1, 0.32 - 0.01 * 36])

# %% tags=["remove-input"]
page.published(ratios)

# %% [markdown]
# The single ratio of 1.17 understates the risk before month 16, when most is owed. By month 32 the
# extra risk has gone.
#
# ## On this portfolio
#
# ### How loans leave
#
# If defaults reach the file some months late, follow-up stops that much earlier. This **reporting
# lag** is measured by the [ledger](profit-scoring.ipynb), our table of loan values. Shading marks
# 95% intervals, and a curve kinks where many terms end.

# %%
life = sw.life_table(page.portfolio)

# %% tags=["remove-input"]
page.exits(life)

# %% [markdown]
# ### Survival curves by score
#
# Compare borrowers by Kaplan–Meier. It depends on the hazard of default alone, so a band does not
# look safer for being repaid sooner.

# %% tags=["remove-input"]
page.by_band()

# %% [markdown]
# ### Vintage curves
#
# A **vintage** is the loans made in one period. Old vintages have had longer to default, so compare
# them at the same age. A curve that is steeper from the start may show a change in who was
# accepted. Curves that bend at different ages but on the same date suggest the economy. The score
# itself may also [weaken](deterioration.ipynb).

# %% tags=["remove-input"]
page.vintages()

# %% [markdown]
# ### A hazard scorecard
#
# Each risk gets its own Cox model, in which other exits count as censoring. Numbers are in standard
# deviations, and winsorised (capped) at 0.1%. Higher scores are safer. A category is compared with
# the commonest, its *base*.

# %%
default = sw.fit_hazards(page.portfolio)
prepayment = sw.fit_hazards(page.portfolio, event="prepaid")

# %% tags=["remove-input"]
page.hazard_ratios(default, prepayment)

# %% [markdown]
# A ratio above 1 brings the exit sooner. Each holds the other columns fixed, so a score that was
# built from them may show little effect of its own. Where a characteristic lowers default and
# raises prepayment, safe borrowers pay interest for less time.
#
# ## What could mislead
#
# **Censored loans are assumed to be like the rest.** They are the youngest, so the right-hand end
# of every curve comes from the oldest vintages. If lending has changed since, it describes the
# past. Censoring loans that were sold because they looked shaky is worse: it hides defaults.
#
# **The month of default is a convention.** A file may hold the last payment, the third missed one
# or the write-off, and these lie months apart. The lag can be measured only from `issued`, `term`
# and `contract_rate`, on enough defaults. If you know it, set `default_lag`.
#
# **A falling hazard need not mean that borrowers improve.** The riskiest default first, so those
# left are safer, even if no one's own risk has changed. The same sorting makes a score's hazard
# ratio fade towards 1.
#
# **One minus Kaplan–Meier is not the default rate that a ban on prepayment would bring,** unless
# those who prepay are otherwise as risky as those who stay. No loan file can test that. The
# incidence needs no such assumption.
#
# **A hazard ratio is not a ratio of default rates.** How many loans default depends on both
# hazards. A characteristic that only slows prepayment raises the incidence of default.
#
# **Only booked loans have histories,** and the curves count loans, not money.
#
# ## Takeaways
#
# - An open loan is not yet a good, but it is evidence. Count it for the months that it has lived.
# - The cumulative incidence says how many loans will default, and hazards say who and when.
# - Compare vintages at the same age.
# - A Cox model ranks borrowers at every horizon at once.
# - The two hazards give [a loan's value](profit-scoring.ipynb) and
#   [a pool's expected credit loss](securitisation.ipynb).
#
# ## Going further
#
# ### Exponential, Weibull and accelerated life models
#
# Let time run continuously. The **density** $f(t) = -S'(t)$ is the rate at which survival falls,
# and the hazard $h(t) = f(t) / S(t)$ is that rate among the loans that are left. A constant hazard
# gives the **exponential** curve, $S(t) = e^{-t/\theta}$, in which an old loan is as safe as a new
# one. The **Weibull** curve adds a shape $k$ to the time scale $\theta$:
#
# $$
# \begin{aligned}
# S(t) &= e^{-(t/\theta)^k}, \cr
# h(t) &= k \, t^{k-1} / \theta^k.
# \end{aligned} \tag{5}
# $$
#
# The hazard rises with age if $k > 1$ and falls if $k < 1$. Neither curve can rise and then fall,
# so if the quarterly dots below do, trust the dots.

# %% tags=["remove-input"]
page.hazard()

# %% [markdown]
# In an **accelerated life** model, the scorecard runs the borrower's clock faster:
#
# $$
# S(t \mid x) = S_0\left(e^{w \cdot x} \, t\right). \tag{6}
# $$
#
# For a Weibull baseline $S_0$, and for no other, (3) and (6) are the same model. Put $2t$ for $t$
# in $S(t)$ of (5): a borrower who ages twice as fast has $2^k$ times the hazard.
#
# ### Tied defaults: Breslow, Efron and the discrete-time hazard
#
# Files record months, so defaults are **tied**. Of the three loans with hazard ratios 1, 1 and 2,
# suppose that the first and third both default. Breslow (1974) divides each by the whole sum, which
# gives (1 × 2) / (4 × 4). Yet whichever came second faced a smaller field. Efron (1977) takes out
# the average of the two, 1.5, which gives (1 × 2) / (4 × 2.5). Breslow's rule pulls weights towards
# zero when ties are many, so we use Efron's.
#
# A third way accepts that time comes in months, and makes the odds of default proportional:
#
# $$
# \frac{h(t \mid x)}{1 - h(t \mid x)} = \frac{e^{w \cdot x} \, h_0(t)}{1 - h_0(t)}. \tag{7}
# $$
#
# This **discrete-time logistic hazard** is a logistic regression with a row for each month of each
# loan, and an intercept for each month.

# %%
breslow = sw.fit_hazards(page.portfolio, ties="breslow")
logistic = sw.fit_hazards(page.portfolio, ties="logistic")

# %% tags=["remove-input"]
page.ties(default, breslow, logistic)

# %% [markdown]
# ### Testing proportional hazards
#
# In that table's last column, a small p-value says that the weight **drifts** with age. To see how,
# fit the leading score alone in each half-year of life (the dots), and then with its interaction
# (the line).

# %% tags=["remove-input"]
page.fading()

# %% [markdown]
# ### Which clock does prepayment follow?
#
# Stepanova and Thomas (1999) found that hazard models forecast early repayment poorly until the
# loans were split by term. They suggest that what counts is the time left: a small balance is easy
# to clear. The hazards of different terms should then line up when counted back from the end. We
# fit one curve on each clock, and call a gap of under 5 in log likelihood a draw.

# %% tags=["remove-input"]
page.clocks()

# %% [markdown]
# ### The Cox model against logistic regression
#
# On 50,000 loans, Thomas, Edelman and Crook set one Cox model against a logistic regression for
# each of the first two years. It held its own for default, and did worse for prepayment. We repeat
# the contest, fitting on a random half of the loans and judging the other half by
# [the AUC](portfolio.ipynb).

# %% tags=["remove-input"]
page.against_logistic()

# %% [markdown]
# ### The economy as a time-varying covariate
#
# For each date, compare the defaults that happened with those that the scorecard expects. A run of
# high dots may be a recession, or loose lending that the characteristics do not show.

# %% tags=["remove-input"]
page.calendar()

# %% [markdown]
# Nothing in (4) needs $x$ to stay fixed. Loans of one age but different vintages met different
# economies, so each month can use its own unemployment rate. Among these 20,000 simulated
# applications it climbs from 0.045 to 0.075 and falls back. At a weight of 12, each percentage
# point multiplies the hazard by 1.13.

# %% tags=["remove-input"]
page.economy()

# %% [markdown]
# Given a path for unemployment, such a model is a stress test. To take the luck of the cycle out of
# the profit, we hold [`economy`](manual/history.md#the-economy) at its average, and reweight each
# loan by how much likelier its life would then have been.

# %% tags=["remove-input"]
page.own_economy()

# %% [markdown]
# One recession is one observation: anything else that changed at the same time is credited to the
# same series.
#
# ### Behavioural scoring with hazards
#
# At review number $u$ a lender can fit a new Cox model on the loans still live. To stop the score
# jumping about, Stepanova and Thomas (2001) take the last review's weighted sum, its **index** $z$,
# as one characteristic, beside the new behaviour $y(u)$:
#
# $$
# \begin{aligned}
# z(0) = {} & w \cdot x, \cr
# z(u) = {} & w_0(u) \, z(u-1) \cr
# & + w(u) \cdot y(u).
# \end{aligned} \tag{8}
# $$
#
# We simulate borrowers whose true risk drifts, and give the lender a noisy reading of it at
# application and every quarter. One odd quarter moves the score without ruling it.

# %% tags=["remove-input"]
page.reviews()

# %% [markdown]
# With a [monthly history](manual/history.md), the behaviour is the most months behind since the
# last review, up to two.

# %% tags=["remove-input"]
page.own_reviews()

# %% [markdown]
# ## Exercises
#
# **1. By hand.** Of 200 loans, 10 default in the first month, 40 are prepaid and 50 are censored at
# its end. In the second month 12 default and the rest mature. Find the incidence of default, and
# one minus Kaplan–Meier.

# %% [markdown] tags=["solution"]
# **Solution.** The hazards are 10 / 200 = 5% and 12 / 100 = 12%. After a month, 75% of loans are
# live, so the incidence is 0.05 + 0.75 × 0.12 = 14%. Kaplan–Meier applies the 12% to 95% of the
# loans, and gives 16.4%.

# %% [markdown]
# **2. In code.** Half of a book defaults at a steady 4% a month and half at a steady 0.5%. Draw
# 20,000 such loans and follow them for 36 months. Do loans grow safer with age? What does a Cox
# model that knows the groups find?

# %% tags=["solution"]
risky = np.arange(20_000) % 2
wait = np.random.default_rng(0).geometric(np.where(risky, 0.04, 0.005))
event = np.where(wait <= 36, "default", "open")
mixed = pd.DataFrame({"months": wait.clip(max=36), "event": event, "risky": risky})
hazard = sw.life_table(mixed).hazard
print(f"Year 1: {hazard.loc[:12].mean():.1%}, year 3: {hazard.loc[25:].mean():.1%}")
print(f"Hazard ratio {sw.fit_hazards(mixed, ['risky']).hazard_ratio['risky']:.1f}")

# %% [markdown] tags=["solution"]
# The book's hazard falls, though no loan's hazard ever changes: the risky half is used up first.
# The model finds a ratio close to the true 8.

# %% [markdown]
# **3. Judgement.** A lender brings in a fee for early repayment, and prepayment on its three-year
# loans falls from 3% a month to 1%. The share of loans that default then rises by about a third.
# The risk director blames the scorecard. Is she right?

# %% [markdown] tags=["solution"]
# **Solution.** Not on this evidence. Loans stay longer, so more of them are there to default. A
# default hazard that stays at 0.4% a month gives about that rise. She should compare hazards, or
# Kaplan–Meier curves, before and after the fee.

# %% tags=["solution"]
for prepay in (0.03, 0.01):
    live = (1 - 0.004 - prepay) ** np.arange(36)
    print(f"Prepayment {prepay:.0%} a month: {0.004 * live.sum():.1%} default")

# %% tags=["remove-cell"]
page.close()
