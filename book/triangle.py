# %% [markdown]
# # The value of information: between no score and a perfect one
#
# **What is the most that any score could earn on these loans, and what could be earned with no
# score at all?** A real score earns something between the two.

# %% tags=["parameters", "remove-cell"]
portfolio = "cards"
loan_rate = None
funding_rate = None
lgd = None

# %%
import scoreworth as sw
from scoreworth_pages import triangle

page = triangle.open(portfolio, loan_rate=loan_rate, funding_rate=funding_rate, lgd=lgd)

# %% tags=["remove-input"]
page.answer()

# %% [markdown]
# **This chapter teaches** what a good loan earns and a bad one costs, whether to lend with no
# score, and the picture that the rest of the book returns to: profit against the share of
# applicants accepted. Read [discrimination and calibration](portfolio.ipynb) first. We follow
# [Oliver (2013)](references.md).
#
# ## One loan, three payoffs
#
# A lender borrows 100 at 4% and lends it for a year at 12%. If the borrower repays, the lender
# keeps the difference, 8. If the borrower defaults, the interest never comes and only 40 of the
# principal is recovered. The lender still owes its own interest, so it is 60 + 4 = 64 out of
# pocket. If it turns the borrower away, nothing is gained or lost.
#
# For each unit lent, a good brings the **gain** $g$ and a bad costs the **loss** $\ell$ (Oliver's
# equation 1):
#
# $$
# \begin{aligned}
# g &= r_L - r_D, \cr
# \ell &= \mathrm{LGD} + r_D.
# \end{aligned} \tag{1}
# $$
#
# Here $r_L$ is the loan rate, $r_D$ is the funding rate, and LGD, the loss given default, is the
# share of the principal that is never recovered. Giving every loan the same gain and loss is
# what this book calls **uniform terms**.

# %%
terms = sw.Economics.from_rates(loan_rate=0.12, funding_rate=0.04, lgd=0.6)
print(f"A good earns {terms.gain:.2f} and a bad costs {terms.loss:.2f}")
print(f"It takes {terms.break_even_odds:.0f} goods to pay for one bad")

# %% tags=["remove-input"]
page.tree(terms)

# %% [markdown]
# Loss over gain is called the **break-even odds**. At 8 to 1, a group of loans breaks even when one
# in nine goes bad.
#
# Rejection has no fork: the lender never learns what the applicant would have done.
# [Reject inference](misclassification.ipynb) tries to fill that gap.
#
# ## Two lenders who need no scorecard
#
# On these terms, a hundred people each ask for 1. Ninety would repay and ten would default.
#
# **The first lender knows nothing** and picks at random. If it accepts all hundred, it earns 90 ×
# 0.08 − 10 × 0.64 = 0.80. If it accepts half, it expects half the profit. Its profit against volume
# is a straight line, and the best point on a straight line is at one end. It should accept everyone
# or no one.
#
# Which end depends on one ratio: what all the goods earn over what all the bads cost. With shares
# $p_G$ of goods and $p_B$ of bads, that ratio is the **trade-off** (Oliver's equation 3):
#
# $$
# \eta = \frac{p_G \, g}{p_B \, \ell}. \tag{2}
# $$
#
# Here $\eta$ = 7.20 / 6.40 = 1.125. With no score, accept everyone if $\eta \ge 1$ and no one
# otherwise.
#
# **The second lender knows everything.** It takes the goods first, and each adds 0.08 until all
# ninety are on its books and it has earned 7.20. Made to lend more, it has only bads left, and
# each takes away 0.64. After the hundredth it holds the same loans as the first lender, and has
# the same 0.80.
#
# Divide by the hundred who applied, whether or not they were accepted. That gives the **profit per
# applicant**, and the share accepted is the **approval rate** $V$. With perfect information, the
# profit per applicant $\pi_{PI}$ rises with $V$ and then falls (Oliver's 14):
#
# $$
# \begin{aligned}
# \pi_{PI} = {} & g \min(V, p_G) \cr
# & - \ell \max(V - p_G, 0).
# \end{aligned} \tag{3}
# $$
#
# The peak, $p_G \, g$, is the most that any method could earn on these terms. As a share of that
# peak, the lender with no score earns (Oliver's 2)
#
# $$
# R_0 = \max\left(0,\; 1 - \frac{1}{\eta}\right), \tag{4}
# $$
#
# which is 0.80 / 7.20 = 11% in the example. Plot profit against the approval rate, and the first
# lender's line and the second lender's two form a **triangle**. No policy can rise above it, and
# one that falls below it does worse than picking at random.
#
# A real score sits between the two. Suppose that it sorts the hundred into two grades: seventy with
# two bads, and thirty with eight. The safer grade earns 68 × 0.08 − 2 × 0.64 = 4.16, and the
# riskier loses 3.36. A **profit curve** gives the profit per applicant from accepting both grades,
# one or none.

# %%
grades = sw.ScoreTable.from_counts([1, 2], goods=[22, 68], bads=[8, 2])
curve = sw.profit_curve(grades, terms)
print("Approval rates:", curve.approval_rates, "Profits:", curve.profits.round(4))

# %% [markdown]
# Turning the riskier grade away lifts it from 0.80% to 4.16%. The difference is what this score is
# worth.
#
# ## The published example
#
# Oliver's Figure 2 sketches the triangle where accepting everyone pays, and where it loses. We
# redraw it with his population of 10.33 goods to each bad, assuming a loan rate of 12%, funding at
# 4%, and an LGD of 40% (dashed) or 100% (solid).

# %%
bad_rate = 1 / (1 + 10.33)
mild = sw.Economics.from_rates(loan_rate=0.12, funding_rate=0.04, lgd=0.4)
harsh = sw.Economics.from_rates(loan_rate=0.12, funding_rate=0.04, lgd=1.0)

print(f"η is {mild.trade_off(bad_rate):.2f} or {harsh.trade_off(bad_rate):.2f}")

# %% tags=["remove-input"]
page.two_triangles(bad_rate, mild, harsh)

# %% [markdown]
# The peak does not move, because a lender who never books a bad does not care what one costs. In
# the solid triangle, only information can make the business worth having.
#
# A lender with no score stops lending at $\eta = 1$, where the break-even odds reach the population
# odds. Oliver prints the logarithm of those for two populations.

# %% tags=["remove-input"]
page.published()

# %% [markdown]
# ## On this portfolio
#
# Accept applicants from safest to riskiest, and profit traces a curve with a point for each
# cut-off. Profit is a share of all the money in the file, accepted or not. We ignore any
# [volume floor](frontier.ipynb), a least share that must be accepted.
#
# Where a file gives each loan's size, price and length, each is
# [valued on its own cash](profit-scoring.ipynb), and the gain and loss are measured averages.

# %%
curve = sw.profit_curve(page.portfolio)
best = curve.policy(curve.best())
print(f"Accept everyone: {curve.policy(0).profit_per_applicant:.2%}")
print(f"Best cut-off:    {best.profit_per_applicant:.2%}")
print(f"All the goods:   {curve.perfect_profit:.2%}")

# %% tags=["remove-input"]
page.triangle()

# %% [markdown]
# ### Moving the economics
#
# The sliders change the gain and the loss.

# %% tags=["remove-input"]
page.sliders()

# %% [markdown]
# Make a bad cheap, and the triangle closes up around the score's curve: nearly everyone is worth
# accepting, and information has little to add. Make a good earn almost nothing, and the best point
# slides towards the origin. A score is worth most between those extremes, where the average
# applicant only just pays.
#
# ## What could mislead
#
# **Gain, loss and outcome must cover the same stretch of time.** If bad means a default at any
# point in a five-year loan, the gain must be the margin over its life. Setting one year's margin
# against five years of defaults makes sound loans look ruinous, and the cut-off comes out far too
# strict. Either give the margin over the loans' whole life, or count only the first year's
# defaults with the setting `outcome_months`. Better still, name each loan's `amount`, `term`,
# `contract_rate` and `months`, and every loan is valued over its whole life.
#
# The example `cards` breaks this rule: it charges a full loss for one missed payment, and credits a
# year's margin for one good month. Its figures illustrate the method, and are not typical.
#
# **A score that sets the price can look worthless.** Where riskier borrowers pay more, every grade
# may pay its way, and no cut-off adds anything. Its worth then lies in
# [risk-based pricing](pricing.ipynb).
#
# **The peak is a yardstick, not a target.** Many defaults follow from events that had not
# happened when the loan was made, and no scorecard can foresee them.
#
# **The best point was chosen with hindsight,** on the same loans that measure its profit.
# [The decision](decision.ipynb) also gives the profit on loans held out from the choice.
#
# **A file of booked loans has been through a cut-off already.** Its triangle gives the score no
# credit for the bads already turned away. It can show that a tighter policy would pay, but not that
# a looser one would.
#
# ## Takeaways
#
# - With no score, accept everyone if $\eta \ge 1$, and no one otherwise.
# - A score is worth its best profit less that of the lender with no score. It can be worth
#   nothing, even if it ranks well.
# - Perfect information sets the scale. [Relative ROE](relative-roe.ipynb) measures every score
#   against it.
#
# ## Exercises
#
# **1. By hand.** A lender charges 15%, funds itself at 5% and loses 55% of each loan that
# defaults. One applicant in eight is bad. Should it lend with no score? What share of the peak
# does it earn?

# %% [markdown] tags=["solution"]
# **Solution.** The gain is 0.10 and the loss 0.60, so six goods pay for one bad. The population
# offers seven, so $\eta = 7/6$ and it should accept everyone. By (4) it earns $1 - 6/7 = 1/7$ of
# the peak.

# %% tags=["solution"]
terms = sw.Economics.from_rates(loan_rate=0.15, funding_rate=0.05, lgd=0.55)
print(f"Share of the peak: {1 - 1 / terms.trade_off(1 / 8):.1%}")

# %% [markdown]
# **2. In code.** Three grades hold 100, 300 and 600 applicants, of whom 30, 24 and 12 are bad. A
# good earns 0.08. Find what the grades are worth when a bad costs 0.1, 0.5, 1 and 5. Why does
# their worth rise and then fall?

# %% tags=["solution"]
grades = sw.ScoreTable.from_counts([1, 2, 3], goods=[70, 276, 588], bads=[30, 24, 12])
for cost in (0.1, 0.5, 1, 5):
    terms = sw.Economics(gain=0.08, loss=cost)
    curve = sw.profit_curve(grades, terms)
    earned = curve.policy(curve.best()).profit_per_applicant
    worth = earned - max(curve.policy(0).profit_per_applicant, 0)
    print(f"Loss {cost}: η = {terms.trade_off(0.066):.2f}, worth {worth:.2%}")

# %% [markdown] tags=["solution"]
# At a loss of 0.1 every grade pays, and at 5 none does. Grades that change no decision are worth
# nothing. They are worth most near $\eta = 1$, where the lender with no score can only just break
# even.

# %% [markdown]
# **3. Judgement.** Of a lender's four-year loans, 14% default at some time, 4% in the first year.
# An analyst enters the annual loan rate of 11%, funding of 4% and an LGD of 60%, with every default
# counted as bad. She concludes that the book loses money. Does it?

# %% [markdown] tags=["solution"]
# **Solution.** She has set one year's margin against four years of defaults. Either way of matching
# the two gives an $\eta$ above 1. For the whole life we assume equal instalments, so that about
# half the principal is owed on average, and four years bring about two years' interest. To be
# cautious, the LGD stays on the full principal.

# %% tags=["solution"]
one_year = sw.Economics.from_rates(loan_rate=0.11, funding_rate=0.04, lgd=0.6)
whole_life = sw.Economics.from_rates(loan_rate=0.22, funding_rate=0.08, lgd=0.6)
print(f"Mismatched: η = {one_year.trade_off(0.14):.2f}")
print(f"First year: η = {one_year.trade_off(0.04):.2f}")
print(f"Whole life: η = {whole_life.trade_off(0.14):.2f}")

# %% tags=["remove-cell"]
page.close()
