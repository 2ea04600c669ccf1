# %% [markdown]
# # Profit scoring: what a loan earns over its life
#
# **What does each loan earn from its first day to its last, and are the safest loans the ones that
# earn most?** A score says who may default. Profit also depends on when, and on how long the others
# stay.

# %% tags=["parameters", "remove-cell"]
portfolio = "instalments"
lgd = None
annual_funding_rate = None
acquisition_cost = None
servicing_cost = None
cross_sell_value = None

# %%
import numpy as np
import pandas as pd

import scoreworth as sw
from scoreworth_pages import profit_scoring

page = profit_scoring.open(
    portfolio,
    lgd=lgd,
    annual_funding_rate=annual_funding_rate,
    acquisition_cost=acquisition_cost,
    servicing_cost=servicing_cost,
    cross_sell_value=cross_sell_value,
)

# %% tags=["remove-input"]
page.answer()

# %% [markdown]
# **This chapter teaches** how to value a loan over its whole life, finished or still running, and
# why one gain and one loss for every loan can give the wrong cut-off. First read
# [the value of information](triangle.ipynb) and [survival analysis](survival.ipynb). The questions
# and (5) come from sections 11.3, 14.2 and 14.4 of
# [Thomas, Edelman and Crook (2002)](references.md). The other equations are standard ones that we
# supply.
#
# ## Lifetime value: one loan, month by month
#
# Lend 1,000 for two months at 1% a month, with money that costs 0.5% a month. The instalment is
# 507.51, so 1,000 is owed in the first month and 502.49 in the second. Each month a borrower who
# is still on the book has a 0.5% chance of defaulting, and then pays no interest and leaves 60%
# of the balance unpaid. One borrower in ten settles in full after the first month.
#
# | Month | Still on the book | Interest | Funding | Credit loss | Net | Worth today |
# |---|--:|--:|--:|--:|--:|--:|
# | 1 | 100% | 9.95 | 5.00 | 3.00 | 1.95 | 1.94 |
# | 2 | 89.5% | 4.47 | 2.25 | 1.35 | 0.88 | 0.87 |
#
# The first month's interest is 99.5% of 10, and its loss is 0.5% of 600. The second row counts the
# 89.5% who have neither defaulted nor settled. The net column adds up to the expected **profit**,
# 2.83. Dividing by 1.005 for each month of waiting gives the expected **net present value** (NPV),
# 2.81.
#
# A live loan faces two monthly chances, or [hazards](survival.ipynb): $h_d(t)$ for default and
# $h_e(t)$ for prepayment. The share still on the book after $t$ months is
#
# $$
# \begin{aligned}
# L(t) = {} & L(t-1) \cr
# & \times \left[1 - h_d(t) - h_e(t)\right],
# \end{aligned} \tag{1}
# $$
#
# with $L(0) = 1$. Let $b_t$ be the balance at the start of month $t$, for each unit lent. The loan
# rate $r_L$ and the funding rate $r_D$ are yearly, and LGD is a share of the balance at default. A
# live loan expects to net
#
# $$
# \begin{aligned}
# m_t = {} & b_t \, \frac{(1 - h_d(t))\, r_L - r_D}{12} \cr
# & - b_t \, h_d(t)\, \mathrm{LGD} - \frac{k_S}{12}
# \end{aligned} \tag{2}
# $$
#
# in that month, where $k_S$ is the yearly cost of servicing it. Over a term of $T_m$ months,
#
# $$
# \begin{aligned}
# \mathrm{NPV} = {} & \sum_{t=1}^{T_m} \frac{L(t-1)\, m_t}{(1 + r_D / 12)^t} \cr
# & - k_A + p(G)\, k_X.
# \end{aligned} \tag{3}
# $$
#
# Here $k_A$ is the cost of acquiring the loan, $k_X$ is the value of other products sold to a
# borrower who never defaults, and $p(G)$ is this loan's chance of that.

# %%
small = sw.lifetime_value(0.12, 2, lgd=0.6, hazards=(0.005, 0.1), funding_rate=0.06)
print(f"NPV of 1,000: {1000 * small.npv[0]:.2f}")

# %% [markdown]
# Timing matters more on a longer loan. Take 36 months at 12% a year, with funding at 4% a year, an
# LGD of 60% and an acquisition cost of 3%. A hazard of 1 in a single month gives its value if we
# knew how and when it would end.

# %%
ends = np.eye(36)  # a row for each loan, and a column for each month
costs = {"funding_rate": 0.04, "acquisition_cost": 0.03}
defaults = sw.lifetime_value(0.12, 36, lgd=0.6, hazards=(ends, 0), **costs)
prepays = sw.lifetime_value(0.12, 36, lgd=0.6, hazards=(0, ends), **costs)

# %% tags=["remove-input"]
page.timing(defaults, prepays)

# %% [markdown]
# A very late default leaves a profit, and a very early prepayment is a loss. The labels *good* and
# *bad* put both on the wrong side.
#
# ## The published example: four rules for accepting
#
# Thomas, Edelman and Crook offer four rules. Accept a loan if its expected profit is
#
# 1. above zero, so that it makes a **contribution** to overheads;
# 2. at least a **fixed sum**, such as £100, as a cushion against error;
# 3. at least a **share of its costs**, such as 10%; or
# 4. at least a **share of the amount lent**, such as 20%.
#
# Their example of the last sets a loan of £30,000 that earns £5,000 against three loans of
# £10,000 that earn £2,000 each.

# %%
loans = pd.DataFrame({"amount": [30_000, 10_000], "profit": [5_000, 2_000]})
loans.assign(printed=[False, True], passes=loans.profit >= 0.20 * loans.amount)

# %% [markdown]
# The fourth rule gains £1,000 if money is scarce, and throws away £5,000 if all four loans could be
# funded. When nothing is scarce, the first rule earns most.
#
# ## On this portfolio: the ledger
#
# The **ledger**, our table of loan values, uses the best **basis** that the file allows.
#
# | Basis | The file has | A loan is worth |
# |---|---|---|
# | Realised cash | Finished loans and their cash | Cash, less principal, funding and costs |
# | Projected cash | Amounts, terms, rates, durations | That to date, plus the expected remainder |
# | Own terms | Some of those columns | Its own margin or loss, with the rest assumed |
# | Uniform terms | Only scores and outcomes | One gain or one loss |
#
# On every basis, what a loan earns for each unit lent is
#
# $$
# \begin{aligned}
# & \text{interest} - r_D \, Y \cr
# & \quad{} - \text{credit loss} - \text{costs}.
# \end{aligned} \tag{4}
# $$
#
# Here $Y$ is its **balance-years**: the balance, summed over time. The opening loan, if it runs its
# course, has (1 + 0.502) / 12 = 0.125 of them. Equation (4) is (3) without the discounting, so that
# it can be checked against the accounts. A cut-off earns the sum over the loans that it accepts, as
# a share of **all the money** on file, accepted or not.

# %%
ledger = sw.loan_values(page.portfolio)
accepted = ledger.accepts(sw.advise(page.portfolio).policy.index)
profit = (ledger.money * ledger.payoff)[accepted].sum()
print(f"On {ledger.basis}: {profit / ledger.money.sum():.2%} of all the money")

# %% tags=["remove-input"]
page.parts()

# %% [markdown]
# ### A live book: earned and projected profit by vintage
#
# An open loan has earnings and risk still to come, so its profit to date misleads. Leaving it out
# is worse, since the young loans that have already ended are the early defaults and prepayments.
#
# So the ledger splits an open loan in two. **Earned** profit is its interest to date, less funding
# and costs. **Projected** profit starts (1) afresh at its present age, and adds up (2) over the
# months that remain. If the opening loan is still live after one month, it has earned 10 − 5 = 5.00
# and is projected to add 0.88 / 0.895 = 0.98. The hazards are fitted on each loan's age, scores,
# rate, size, term and **vintage**, the period in which it was made.

# %% tags=["remove-input"]
page.vintages()

# %% [markdown]
# ### Do the safest loans earn most?
#
# They do when everyone pays the same rate. Under [risk-based pricing](pricing.ipynb) they may earn
# least, since they pay least and often settle early. The chart takes every loan, accepted or not,
# with each band's interval.

# %% tags=["remove-input"]
page.bands()

# %% [markdown]
# ### The bridge from uniform terms to cash
#
# The theory of cut-offs gives every loan one gain and one loss. A **bridge** shows why its answer
# differs from the ledger's: it swaps one assumption at a time for what the loans show, and finds
# the best cut-off again. Each row keeps the changes above it, so the order matters. Only the last
# row is advice.
#
# Size matters if large loans are safer or riskier than small ones. The principal lost is often a
# large step: uniform terms charge the LGD on the whole loan, though a late defaulter has repaid
# much of it. So is the **horizon**, if a year's margin was set against a whole life's defaults.

# %% tags=["remove-input"]
page.bridge()

# %% [markdown]
# ## What could mislead
#
# **A projection repeats the past.** Its interval allows for chance and for error in the fitted
# hazards, but not for a recession or a new kind of borrower. [Securitisation](securitisation.ipynb)
# asks what a bad year would do.
#
# **A lifetime profit is not a yearly return.** Earning 6% over five years is a lower rate than 4%
# over one. Divide by the balance-years to compare loans of different lengths.
#
# **The rate predicts default here, but need not cause it.** Dear loans may default more because the
# lender saw a risk that the score missed. The ledger cannot say what
# [a different price](pricing.ipynb) would have done.
#
# **The cash flows are simplified.** Funding follows the scheduled balance, at one fixed rate.
# Acquisition and servicing, if set, are shares of the loan. In practice much of each is a fixed
# sum, so small loans are worse than they look.
#
# **Only booked loans have histories.** The ledger can show that a loan should not have been made,
# but not what a rejected applicant would have earned.
#
# **Profit can favour borrowers who struggle.** Those who pay a high rate for a long time may earn
# most. Whether a loan is affordable is a separate test, and it comes first.
#
# ## Takeaways
#
# - A loan's value comes from its schedule and two hazards. When it ends matters as much as how.
# - Value each loan once, and take every profit from that ledger.
# - On a live book, add the expected remainder to what has been earned, and say which is which.
# - Where prices follow risk, the safest loans need not earn most.
# - Margin and defaults must cover the same stretch of time.
#
# ## Going further
#
# ### When gain and loss vary with the score
#
# Split a loan's value into $g(s)$ if it never defaults and a cost $\ell(s)$ if it does. A score is
# worth accepting when (Thomas, Edelman and Crook, after their equation 14.3)
#
# $$
# p(B \mid s) \le \frac{g(s)}{g(s) + \ell(s)}. \tag{5}
# $$
#
# Both sides move, so they can cross more than once. Here the two riskiest bands pay a dear tariff,
# and the safest settle too soon to repay their acquisition.

# %%
bad_rate = np.array([0.30, 0.20, 0.10, 0.05, 0.01])
gain, loss = np.array([0.20, 0.20, 0.05, 0.05, -0.01]), 0.60
print("Bands that pay:", 1 + np.flatnonzero(bad_rate <= gain / (gain + loss)))

# %% [markdown]
# No single cut-off can pick out those two. Such gaps usually point to a fault in the tariff, which
# is [better mended](pricing.ipynb) than followed. The chart draws both sides of (5).

# %% tags=["remove-input"]
page.break_even()

# %% [markdown]
# ### The profit score
#
# The ledger knows how each loan has fared, so it cannot rank applicants. A **profit score** can: it
# is (3), from only what was known on the day of the loan. We fit both hazards by logistic
# regression on age, months left, the score's rank, rate, size and term. We judge it on the ledger,
# which flatters it: these loans were used in the fit, and open ones stand at similar forecasts.

# %% tags=["remove-input"]
page.rankings()

# %% [markdown]
# Loans old enough to have run their term check its level, undiscounted. Gaps on one side point to
# something missing, such as fees or the economy.

# %% tags=["remove-input"]
page.against_cash()

# %% [markdown]
# A **risk-by-profit matrix** cuts the loans into fifths by score and by expected NPV in money. If
# safe meant profitable, every loan would lie on the diagonal.

# %% tags=["remove-input"]
page.matrix()

# %% [markdown]
# Thomas, Edelman and Crook list four things to do with customers who are good but unprofitable:
# decline them, steer them to another product, charge them more, or bear the loss. One who is
# refused may take a profitable mortgage elsewhere: count that in `cross_sell_value`.
#
# ### RAROC, hurdle rates and overheads
#
# Shareholders put up equity of $E_b$ for each unit of balance. The **risk-adjusted return on
# capital** (RAROC) is what it earns each year: $r_F + \mathrm{NPV} / (E_b Y)$, where $r_F$ is the
# risk-free rate and $Y$ is discounted like the NPV. With an NPV of 3%, 1.5 balance-years, 10%
# equity and a risk-free rate of 2%, that is 2% + 3% / 0.15 = 22% a year. This flatters risky loans
# if they need more capital.
#
# The least return that shareholders will take is the **hurdle rate**. It can be asked of each loan,
# which is the **marginal** test, or of the book **in aggregate**, where strong loans carry weak
# ones. If the hurdle is what capital really costs, the marginal test is right: a loan below it
# takes value from shareholders whatever the others earn.
#
# **Overheads**, such as buildings and systems, cost the same however many loans are made. Shared
# out, they cost each loan more when fewer are accepted. Thomas, Edelman and Crook suggest iterating
# between that charge and the cut-off, but there is a trap.

# %%
for overhead in (100, 130):
    kept = np.array([100, 60, 40, 20])
    while len(kept) and kept.min() < overhead / len(kept):
        kept = kept[kept >= overhead / len(kept)]
    print(f"Overhead {overhead}: keep {kept}, and earn {kept.sum() - overhead}")

# %% [markdown]
# Keeping all four loans would have earned 120 and 90. A cost that no cut-off can change bears only
# on whether the business is worth being in.
#
# The table tries the four rules, both hurdles and that iteration on the profit score. A test costs
# whatever the loans that it refuses would earn.

# %% tags=["remove-input"]
page.rules()

# %% [markdown]
# ### Buckley–James regression: profit that is censored
#
# Why not skip the hazards, and regress profit on the application? Because an open loan's profit is
# **censored**: we know only what it has earned so far. Buckley and James (1979) fit a line by least
# squares, replace each censored response $y_i$ by
#
# $$
# \hat y_i + \operatorname{mean}\left(\varepsilon \mid \varepsilon > y_i - \hat y_i\right), \tag{6}
# $$
#
# and fit again until the line settles. Here $\hat y_i$ is the fitted value and $\varepsilon$ is a
# residual, whose distribution is estimated by [Kaplan–Meier](survival.ipynb). Suppose that three
# finished loans earned 2, 6 and 10, and an open one has earned 4 so far. It is filled in with 8,
# the mean of 6 and 10. The mean of all four becomes 6.5, against 5.5 at face value and 6 if the
# open loan is dropped.
#
# The method assumes that the final figure is *at least* the present one. That holds for interest
# less funding, the *margin* below, but not for profit, since an open loan can still default. We fit
# both, on the score's rank, the rate and the term.

# %% tags=["remove-input"]
page.censored()

# %% [markdown]
# ### Markov chains: accounts with no schedule
#
# A credit card has no schedule, only a **state** each month, such as up to date or behind. A
# **Markov chain** (Cyert, Davidson and Thompson 1962) assumes that next month's state depends on
# this month's alone. Default is **absorbing**: no account leaves it.
#
# Suppose that 10% of up-to-date accounts fall behind each month, and that 20% of those behind
# default in the next. An account that is up to date then has a 10% × 20% = 2% chance of default in
# two months. Powers of the **transition matrix** $Q$, whose entries are also called **roll rates**,
# add up all such paths.

# %%
moves = np.array([[0.9, 0.1, 0], [0.5, 0.3, 0.2], [0, 0, 1]])
for months in (2, 12):
    chance = np.linalg.matrix_power(moves, months)[0, -1]
    print(f"Default within {months} months: {chance:.1%}")

# %% [markdown]
# With $n$ months to go, an account in a live state $i$ is worth
#
# $$
# \begin{aligned}
# & w_i(n) = \cr
# & \quad \frac{m_i + \sum_j Q_{ij}\, w_j(n-1)}{1 + r_D / 12},
# \end{aligned} \tag{7}
# $$
#
# where $w_i(0) = 0$ and the sum is over live states. The month's net, $m_i$, is (2) for a steady
# balance of 1 and no servicing cost. The gap between two states is the worth of stopping a slip.

# %% tags=["remove-input"]
page.markov()

# %% [markdown]
# ## Exercises
#
# **1. By hand.** In the two-month loan of the opening example, at what monthly chance of default
# does the NPV fall to zero? Does prepayment change the answer?

# %% [markdown] tags=["solution"]
# **Solution.** By (2), each unit of balance nets the same in both months, so that must be zero:
# $(1 - h_d) \times 0.01 - 0.005 - 0.6\, h_d = 0$, and $h_d$ = 0.005 / 0.61 = 0.82%. Prepayment
# matters only once there is a cost to win back, or a hazard that changes with age.

# %% [markdown]
# **2. In code.** A safe borrower pays 7% a year, with monthly hazards of 0.05% for default and 4%
# for prepayment. A risky one pays 18%, with 0.9% and 1%. Both borrow for 36 months, with funding at
# 4% a year and an LGD of 60%. Who is worth more? What if acquisition costs 3%? What if defaults
# then double?

# %% tags=["solution"]
default, prepay = np.array([0.0005, 0.009]), np.array([0.04, 0.01])
for cost, stress in ((0, 1), (0.03, 1), (0.03, 2)):
    costs = {"funding_rate": 0.04, "acquisition_cost": cost}
    hazards = (stress * default, prepay)
    safe, risky = sw.lifetime_value([0.07, 0.18], 36, 0.6, hazards, **costs).npv
    print(f"Cost {cost:.0%}, defaults ×{stress}: {safe:+.1%} and {risky:+.1%}")

# %% [markdown] tags=["solution"]
# The risky borrower is worth more, and with the acquisition cost the safe one is good but
# unprofitable. Doubling defaults barely touches the safe loan and wipes out the risky one's lead.
# A book chosen for expected profit is the more exposed to an error in the hazards.

# %% [markdown]
# **3. Judgement.** A lender accepts 7,000 loans a month, and a looser cut-off would accept 8,000
# (the volumes are those of Thomas, Edelman and Crook). Assume fixed costs of £700,000 a month, a
# contribution of £150 from each present loan, and £40 from each extra one. The finance director
# objects that the extra loans do not cover their share of the overhead. Is that a reason to refuse
# them?

# %% tags=["solution"]
for made, contribution in ((7000, 7000 * 150), (8000, 7000 * 150 + 1000 * 40)):
    share, left = 700_000 / made, contribution - 700_000
    print(f"{made:,} loans: overhead £{share:.2f} each, profit £{left:,}")

# %% [markdown] tags=["solution"]
# **Solution.** No. Each extra loan earns less than its £87.50 share, yet profit rises by £40,000.
# There are better objections: the £40 may not pay for the capital, it is an estimate for people
# to whom the lender has never lent, and costs that are fixed at 7,000 loans may not be at 8,000.

# %% tags=["remove-cell"]
page.close()
