# %% [markdown]
# # Risk-based pricing: what to charge
#
# **A cut-off offers each applicant today's rate or nothing. Which scores pay too little for their
# risk, what should each pay instead, and how much more would that earn?**

# %% tags=["parameters", "remove-cell"]
portfolio = "instalments"
loan_rate = None
funding_rate = None
lgd = None
rate_cap = None

# %%
import numpy as np
import pandas as pd

import scoreworth as sw
from scoreworth_pages import pricing

rates = {"loan_rate": loan_rate, "funding_rate": funding_rate, "rate_cap": rate_cap}
page = pricing.open(portfolio, lgd=lgd, **rates)

# %% tags=["remove-input"]
page.answer()

# %% [markdown]
# **This chapter teaches** two prices for every score: the lowest that covers its risk, after
# [Stein (2005)](references.md), and the one that earns most when borrowers can say no, after
# [Thomas, Edelman and Crook (2002)](references.md). Listed by grade, they make a **rate sheet**.
# First read [the value of information](triangle.ipynb) for the gain $g$, the loss $\ell$ and the
# funding rate $r_D$.
#
# ## The break-even rate
#
# A lender makes one-year loans. It funds itself at 4%, and a default loses 60% of the loan, so a
# bad costs 0.64. It has a thousand applicants in four grades, of which 4 is the safest. In grade 2
# there is one bad to every three goods, so each good must bring in a third of 0.64, or 21.3%, on
# top of the funding.
#
# | Grade | Goods | Bads | Gain needed | Break-even rate |
# |---|--:|--:|--:|--:|
# | 4 | 492 | 8 | 1.0% | 5.0% |
# | 3 | 272 | 28 | 6.6% | 10.6% |
# | 2 | 120 | 40 | 21.3% | 25.3% |
# | 1 | 16 | 24 | 96.0% | 100.0% |
#
# At one rate of 12%, only grades 3 and 4 pay their way. But at 26% grade 2 does too. Letting the
# rate follow the risk is **risk-based pricing**.
#
# In general, a loan at score $s$ is expected to earn $p(G \mid s) \, g - p(B \mid s) \, \ell$.
# Setting that to zero gives the break-even gain $g_0$, and the **break-even rate** $r_0$:
#
# $$
# \begin{aligned}
# g_0(s) &= \ell \, \frac{p(B \mid s)}{p(G \mid s)}, \cr
# r_0(s) &= r_D + g_0(s).
# \end{aligned} \tag{1}
# $$
#
# The price follows the odds of a bad, not its probability, because only the goods pay it. Adding
# the expected loss, $p(B \mid s) \, \ell$, to the cost of funds would charge 20% for grade 2 and
# lose money.

# %%
goods, bads = np.array([16, 120, 272, 492]), np.array([24, 40, 28, 8])
sw.break_even_rate(bads / (goods + bads), lgd=0.6, funding_rate=0.04).round(3)

# %% [markdown]
# Collateral that cuts grade 2's loss given default (LGD) to 20% cuts its break-even rate to 12%,
# close to grade 3's.
#
# A legal **rate cap** is a cut-off, since no lawful rate pays where $r_0$ is above it. A cap of 24%
# shuts out grades 2 and 1, and 136 people who would have repaid.
#
# ### Yearly rates on instalment loans
#
# Most loans run for years, and pay interest only on what is still owed. Owing 100 for one year and
# 50 for the next makes 150 **balance-years**, and a point of rate brings in 1.50.
#
# Suppose that a grade was charged 13% a year. For each 100 lent it had 150 balance-years, and after
# funding, losses and costs it earned 4.50. Its **margin** is 4.50 / 150, or 3% a year, so it would
# have broken even at 10%. For a grade that pays the rate $r_L$, has $Y$ balance-years and earns
# $\pi$,
#
# $$
# r_0 = r_L - \frac{\pi}{Y}. \tag{2}
# $$
#
# On one-year loans only the goods pay interest, so $Y$ is the money lent to them and (2) gives the
# same rate as (1).
#
# ## The best rate: take-up and adverse selection
#
# Break-even is only a floor. Two things stop the best rate from rising without end.
#
# **Take-up** is the share of offers that become loans, and it falls as the rate rises. Suppose that
# grade 4 takes 70% of offers at 8%, 50% at 12% and 30% at 16%. Each loan then earns 2.9%, 6.8% and
# 10.8%, but each *offer* earns 2.0%, 3.4% and 3.2%. The dearest loan is not the best offer.
#
# **Adverse selection** means that those who still accept a high rate are riskier than their score
# says, since the sound ones found a better offer elsewhere.
#
# With take-up $\tau$, the lender chooses for each score the rate $r$ that earns most per offer, and
# declines if even that loses money (Thomas, Edelman and Crook, their equation 14.15, or 14.14
# without adverse selection):
#
# $$
# \begin{aligned}
# \max_r \; & \tau(s, r) \times {} \cr
# & \big[ (r - r_D) \, p(G \mid s, r) \cr
# & \quad{} - \ell \, p(B \mid s, r) \big].
# \end{aligned} \tag{3}
# $$
#
# They work through a take-up that falls exponentially, in proportion to $e^{-\kappa r}$, with no
# adverse selection. The bracket is then $p(G \mid s) (r - r_0)$. A small rise in the rate adds to
# the margin $r - r_0$ on those who stay, and loses that whole margin on those who leave. The two
# balance when $\kappa \, (r - r_0) = 1$, so the best rate is
#
# $$
# r^*(s) = r_0(s) + \frac{1}{\kappa}. \tag{4}
# $$
#
# **The best price is the break-even rate plus a mark-up.** Risk sets the first, and the borrower's
# readiness to walk away the second. If each point of rate loses about 15% of the takers, $\kappa$
# is 15 and the mark-up is 6.7 points.
#
# An exponential take-up passes 100% at low rates, so for real offers we model its **logit**, or log
# odds. Take-up and the bad rate both start from what is seen at today's rate $r_L$:
#
# $$
# \begin{aligned}
# & \operatorname{logit} \tau(s, r) \cr
# & \quad = \operatorname{logit} \tau(s, r_L) \cr
# & \qquad{} - \alpha \, (r - r_L), \cr
# & \operatorname{logit} p(B \mid s, r) \cr
# & \quad = \operatorname{logit} p(B \mid s, r_L) \cr
# & \qquad{} + \beta \, (r - r_L).
# \end{aligned} \tag{5}
# $$
#
# The **price sensitivity** $\alpha$ and the adverse selection $\beta$ are for a whole unit of rate,
# so at $\alpha$ = 20 one percentage point takes 0.2 off the logit of take-up. With $\beta$ = 0, (4)
# still holds: $\kappa$, the share of takers lost for a unit of rate, is then $\alpha (1 - \tau)$.
# Otherwise we search (3) for its peak. Here are the four grades, each assumed to take half of its
# offers at 12%.

# %%
grades = pd.DataFrame({"grade": [1, 2, 3, 4], "goods": goods, "bads": bads})
columns = {"score": "grade", "good_count": "goods", "bad_count": "bads"}
terms = {"loan_rate": 0.12, "funding_rate": 0.04, "lgd": 0.6}
example = sw.load_portfolio(grades, **columns, **terms)

best = sw.rate_sheet(example, sensitivity=20, adverse_selection=0)
best.set_index("band")[["current_rate", "break_even_rate", "best_rate"]].dropna().round(3)

# %% tags=["remove-input"]
page.hills(example)

# %% [markdown]
# Each curve crosses zero at its break-even rate. Grade 1 is declined, since a rate that pays would
# keep under 1% of its borrowers. Now raise adverse selection to 3. Every rise in grade 2's rate
# brings in bads that cost more than it earns, and **no rate pays**.
#
# ## The published examples
#
# Neither work prints a price, so we put numbers into their formulas. Stein's bank (his Table 1)
# gains a *revenue* of 1.75% from a good, in spread and fees. A bad costs 35.08% with its recovery
# fees, and the bad rate is 2%. For Thomas, Edelman and Crook we assume funding at 4%, an LGD of
# 60%, a bad rate of 5% and $\kappa$ = 15, and check (4) by trying rates in (3).

# %%
fees = {"spread": 0.0125, "underwriting_fee": 0.005, "workout_fee": 0.02}
bank = sw.Economics.from_fees(**fees, lgd=0.35, risk_free_rate=0.04)
revenue = sw.break_even_rate(0.02, lgd=bank.loss, funding_rate=0)
print(f"Stein's average borrower must bring in {revenue:.3%}")

by_formula = sw.break_even_rate(0.05, lgd=0.6, funding_rate=0.04) + 1 / 15
tried = np.arange(0.04, 0.4, 1e-5)
per_offer = np.exp(-15 * tried) * ((tried - 0.04) * 0.95 - 0.64 * 0.05)
print(f"Best rate: {by_formula:.3%} by (4), {tried[per_offer.argmax()]:.3%} by (3)")

# %% [markdown]
# Stein's average borrower needs to bring in under half of what the bank asks.
#
# ## On this portfolio
#
# ### Break-even rates by grade
#
# We apply (2) to each grade, or to deciles of a finer score split at the advised cut-off. Open
# loans are [forecast](profit-scoring.ipynb). The gap between the lines is the margin, and the
# shading a 95% interval.

# %% tags=["remove-input"]
page.break_even()

# %% [markdown]
# ### How borrowers respond
#
# Logistic regressions on the rate offered measure take-up and adverse selection. The danger is
# **confounding**. Riskier applicants are charged more and have fewer other offers, so dear offers
# can be taken as often as cheap ones. The regression must hold fixed whatever set the rate, so its
# line need not follow the raw dots.

# %% tags=["remove-input"]
page.response()

# %% [markdown]
# ### The rate sheet
#
# A band *loses money* if the whole interval of its break-even rate is above today's rate. Its
# margin is *thin* or *wide* if it differs from that of all accepted loans by more than chance.
# Neither verdict depends on take-up.
#
# The best rate solves (3) on the band's balance-years. So as not to chase noise, we first pool a
# band with any riskier one that breaks even at a lower rate, though no band is priced below its own
# break-even rate. Unless every rate rises, the answer calls a thin margin *underpriced* if the
# sheet raises it, and a wide one *overpriced* if it cuts it.

# %%
sheet = sw.rate_sheet(page.portfolio)
page.show(sheet)

# %% [markdown]
# Raise the price sensitivity below, and the mark-up shrinks. Raise adverse selection and the
# riskiest bands may be declined.

# %% tags=["remove-input"]
page.sliders()

# %% [markdown]
# ## What could mislead
#
# **Rivals stand still here.** If they follow a cut or undercut a rise, the gain goes.
#
# **One sensitivity serves every score.** Safe borrowers often have more choice, and so respond
# more. Their thin margin may then be no mistake, and their best rates lower than these.
#
# **Balance-years are held fixed.** Dearer loans are repaid early more often, so a large rise earns
# less than the sheet says.
#
# **Only those who borrowed have an outcome.** Prices for scores that are rejected today are
# guesses, and the few such loans on file may have been picked by hand.
#
# **The interval for the gain allows for chance alone,** in the break-even rates and the fitted
# slopes. It does not allow for rates chosen with hindsight, or for (5) having the wrong shape. That
# matters most far from what a band was itself offered, even within the range on file.
#
# **The most profitable price may not be a fair or a lawful one.** A mark-up exploits those who do
# not shop around. Check a sheet against the rules on affordability and equal treatment.
#
# ## Takeaways
#
# - A one-year loan breaks even at the cost of funds plus the loss times the odds of a bad. Any
#   loan breaks even at its rate less its profit for each balance-year.
# - The best rate adds a mark-up that depends on take-up, which no scorecard measures.
# - Adverse selection and caps leave scores at which no rate pays, so a cut-off remains.
# - Where rates were set by risk, raw take-up misleads. A small test with random rates settles it.
#
# ## Going further
#
# ### Rate cards, and pricing against a cut-off
#
# Few lenders quote a rate for every score. A **rate card** has a few tiers, each a run of scores
# with one rate. Dynamic programming finds the best card that keeps every band that earns money
# today.

# %% tags=["remove-input"]
page.cards()

# %% [markdown]
# Profit is flat near its peak, so a few tiers lose little unless the best rates span several
# mark-ups. The step from one rate to the sheet is what pricing *by score* is worth.
#
# ### The price from the ROC curve
#
# Stein reads the break-even gain from the [ROC curve's slope](misclassification.ipynb),
# $f_B(s) / f_G(s)$ (his equation 5):
#
# $$
# g_0(s) = \ell \, \frac{p_B}{p_G} \, \frac{f_B(s)}{f_G(s)}. \tag{6}
# $$
#
# Grade 2 holds 40% of the bads and 13.3% of the goods, so the slope there is 3, and 0.64 × 1/9 × 3
# is 21.3% again. By Bayes' rule, (6) always agrees with (1) (his Appendix B).
#
# His **revenue floor** (his equation 4) is the one price at which all the loans above a cut-off
# break even together. Here are both, for his bank when it approves 90% of applicants. His ROC curve
# is private, so the score is simulated, with an AUC of 0.80.

# %% tags=["remove-input"]
page.curve_and_floor(bank)

# %% [markdown]
# Under the floor, the safe borrowers subsidise the risky ones. A [rival](model-value.ipynb) who
# prices along the curve can take the safe ones, and leave this bank the rest.
#
# ### A premium for risk
#
# At $r_0$ the lender is paid nothing for the years in which many loans fail together. One way to
# charge for that is to price on a **risk-neutral probability** $p^Q$, a bad rate raised by a risk
# premium $\theta$ (Stein's footnote 16):
#
# $$
# p^Q = \Phi\left( \Phi^{-1}(p(B \mid s)) + \theta \right). \tag{7}
# $$
#
# Here $\Phi$ is the standard normal distribution function. The premium grows with the square root
# of the horizon. We assume 0.3, which turns 2% into 3.97% and doubles what Stein's average borrower
# must bring in.

# %%
needed = sw.break_even_rate(0.02, lgd=bank.loss, funding_rate=0, risk_premium=0.3)
print(f"{needed:.3%}")

# %% [markdown]
# ## Exercises
#
# **1. By hand.** A lender funds one-year loans at 5% and loses 55% of each that defaults. What is
# the break-even rate at a bad rate of 10%? Which bad rates does a cap of 20% shut out? If each
# point of rate loses a tenth of the takers, what should the first borrower be charged?

# %% [markdown] tags=["solution"]
# **Solution.** The loss is 0.60, so by (1) the rate is 5% + 0.60 / 9 = 11.7%. The cap leaves a gain
# of 0.15, which pays for one bad in every five loans, so it shuts out bad rates above 20%. With
# $\kappa$ = 10, (4) gives 21.7%. The cap binds, and the best lawful rate is 20%.

# %% [markdown]
# **2. In code.** Find the best rates for the four grades of `example` when adverse selection is 0,
# 2, 5 and 10. Why does it lower the rate of grade 4, when it makes those loans riskier?

# %% tags=["solution"]
for beta in (0, 2, 5, 10):
    found = sw.rate_sheet(example, sensitivity=20, adverse_selection=beta)
    quotes = ["decline" if np.isnan(r) else f"{r:.1%}" for r in found["best_rate"]]
    print(f"β = {beta}:", ", ".join(quotes))

# %% [markdown] tags=["solution"]
# Risk has become a cost of raising the price, so the lender charges less. Grade 2 has no such room.
# Its price chases its own rising bad rate until it is declined.

# %% [markdown]
# **3. Judgement.** A lender offers 9% to safe applicants and 15% to risky ones, and 60% of each
# group accept. An analyst concludes that borrowers ignore the price, and proposes 15% for all. What
# is wrong, and what would you do?

# %% [markdown] tags=["solution"]
# **Solution.** Rate and risk change together, so the data cannot separate them. A large sensitivity
# fits as well as none, if the risky have fewer other offers. At grade 4's risk, the proposal could
# more than double the profit on the safe or lose most of it. Offer a random tenth of each group a
# point more or a point less, and measure.

# %% tags=["solution"]
lowest = sw.break_even_rate(0.016, lgd=0.6, funding_rate=0.04)
for alpha in (0, 20, 60):
    odds = 1.5 * np.exp(-alpha * 0.06)
    times = odds / (1 + odds) * (0.15 - lowest) / (0.6 * (0.09 - lowest))
    print(f"α = {alpha}: the safe group earns {times:.2f} times as much")

# %% tags=["remove-cell"]
page.close()
