# %% [markdown]
# # Relative ROE: return against perfect information
#
# **How much of what could be earned does this score earn?** A Gini coefficient cannot say, because
# it knows nothing of money. Return on equity cannot say either, because it rises with leverage.
# The ratio of two returns can.

# %% tags=["parameters", "remove-cell"]
portfolio = "cards"
loan_rate = None
funding_rate = None
lgd = None
equity = None

# %%
import math

import scoreworth as sw
from scoreworth_pages import relative_roe

page = relative_roe.open(
    portfolio,
    loan_rate=loan_rate,
    funding_rate=funding_rate,
    lgd=lgd,
    equity=equity,
)

# %% tags=["remove-input"]
page.answer()

# %% [markdown]
# **This chapter teaches** how to turn profit into a return that can be compared across scores.
# First read [the value of information](triangle.ipynb) for the gain $g$, the loss $\ell$ and the
# trade-off $\eta$.
#
# ## Return on equity
#
# A hundred people each ask for 1 for a year, and ten of them would default. A good earns 0.08 and a
# bad costs 0.64. A score lets the lender accept 72 of the 90 goods and only 3 of the 10 bads, for a
# profit of 72 × 0.08 − 3 × 0.64 = 3.84.
#
# The lender borrows all that it lends. Its owners put up equity of 8 beforehand, whatever is lent,
# and it is kept in safe assets that pay 2%. Their **return on equity** (ROE) is 2% + 3.84 / 8 = 50%
# a year. Had they put up 16, it would be 26%, from the same loans and the same score.
#
# Let $E$ be the equity for each unit applied for and $r_F$ the risk-free rate. An applicant brings
# the owners one of three returns ([Oliver 2013](references.md), equation 7):
#
# $$
# r_E = \begin{cases}
# r_F & \text{rejected,} \cr
# r_F + g / E & \text{good,} \cr
# r_F - \ell / E & \text{bad.}
# \end{cases} \tag{1}
# $$
#
# Goods and bads are shares $p_G$ and $p_B$ of the applicants. A cut-off $c$ accepts a share
# $A_G(c)$ of the goods and $A_B(c)$ of the bads. Averaging (1) over all applicants gives the ROE in
# terms of the profit per applicant, $\pi$ (Oliver's 8 and 9):
#
# $$
# \begin{gathered}
# \mathrm{ROE} = r_F + \pi / E, \cr
# \pi = p_G \, g \, A_G - p_B \, \ell \, A_B.
# \end{gathered} \tag{2}
# $$
#
# The term $\pi / E$ is the **premium** for taking credit risk. **Return on assets** (ROA) is $\pi$
# for a lender that borrows nothing.
#
# ### Relative ROE: why equity cancels
#
# With perfect information the lender would earn 90 × 0.08 = 7.20, the *peak* of the triangle. On
# equity of 8 that is a premium of 90%, against the score's 48%. On equity of 16 it is 45% against
# 24%. Either way the score earns 53% of the peak, since the same $E$ divides both premiums. That
# share is the **relative ROE** (Oliver's 10):
#
# $$
# R = \frac{\pi / E}{p_G \, g / E} = A_G - \frac{A_B}{\eta}. \tag{3}
# $$
#
# Read it as the share of goods accepted, less a penalty for the share of bads. The terms enter only
# through $\eta = p_G \, g / (p_B \, \ell)$. In the example, $\eta$ = 7.20 / 6.40 = 1.125 and $R$ =
# 0.8 − 0.3 / 1.125 = 0.53.

# %%
terms = sw.Economics(gain=0.08, loss=0.64, equity=0.08, risk_free_rate=0.02)
grades = sw.ScoreTable.from_counts([0, 1], goods=[18, 72], bads=[7, 3])
best = sw.best_cutoff(grades, terms)
print(f"ROE {best.roe:.0%} a year, relative ROE {best.relative_roe:.0%}")

# %% [markdown]
# ### The optimal cut-off
#
# Applicants at score $s$ are worth having if their goods pay for their bads, that is, if their odds
# $o(s)$ reach the **break-even odds** $o^* = \ell / g$
# ([Thomas, Edelman and Crook 2002](references.md), equations 14.1 to 14.3). If the odds rise with
# the score, the rule is a cut-off. For a log-odds score, with population odds $o$ (Oliver's 11),
#
# $$
# \begin{aligned}
# c^* &= \ln(\ell / g), \cr
# R^* &= A_G(c^*) - \frac{e^{c^*}}{o} A_B(c^*).
# \end{aligned} \tag{4}
# $$
#
# In the example $c^*$ = ln 8 = 2.08. It depends on the lender's terms alone, so a plot of $R^*$
# against $\ln(\ell / g)$ shows what a score would be worth to every possible lender. For a score
# that is not true log odds, we try every cut-off and keep the best.
#
# ## The published examples
#
# ### Oliver's curve
#
# Oliver's Figure 4a is such a plot, for a population with 10.33 goods to each bad. His data are not
# published, so the [binormal score](portfolio.ipynb) stands in, with a separation chosen to pass
# near the two points that he quotes.

# %%
model = sw.binormal_table(separation=1.8, odds=10.33, step=0.01)
for log_odds in (2, 4):
    lender = sw.Economics(gain=0.01, loss=0.01 * math.exp(log_odds))
    print(f"R* at {log_odds}: {sw.best_cutoff(model, lender).relative_roe:.0%}")

# %% tags=["remove-input"]
page.olivers_curve(model)

# %% [markdown]
# On the left a bad costs little, and even a lender with no score comes near the peak. On the right
# only the very safest applicants pay. The score's own contribution is the gap between its curve and
# the dashed one. That gap is widest where the dashed curve reaches zero, at $\eta = 1$, and there
# it equals the KS statistic: with $\eta = 1$, (3) is just $A_G - A_B$.
#
# ### The holistic profit scan
#
# Thomas, Edelman and Crook reach the same ratio without mentioning equity. They call it **holistic
# profit** (their 14.11), after Hoadley and Oliver (1998). Written in terms of the break-even
# odds, it is the **holistic profit scan** (their 14.12):
#
# $$
# \mathrm{HP}(o^*) = A_G - \frac{o^*}{o} A_B, \tag{5}
# $$
#
# with the cut-off set where the odds are $o^*$. Their Table 14.1 gives ten cut-offs for population
# odds of 10.3, and the last column is ours. Each row is a different lender, which cannot choose its
# row by moving its cut-off.

# %% tags=["remove-input"]
page.published()

# %% [markdown]
# ## On this portfolio
#
# Where loans run for years, their profit is not a yearly return. Suppose that $\pi$ is 4.8% and
# equity is 8%. Dividing gives a premium of 60%, but the equity was tied up while the loans were
# owed. With $Y$ = 1.5 **balance-years**, the balance summed over time for each unit lent, the
# premium is 40% a year:
#
# $$
# \mathrm{ROE} = r_F + \frac{\pi}{E \, Y}. \tag{6}
# $$
#
# We take $Y$ over all the loans, accepted or not, so that equity stays fixed as in Oliver's model.
# Then $Y$ cancels from relative ROE just as $E$ does.

# %%
curve = sw.profit_curve(page.portfolio)
best = curve.policy(curve.best())

# %% tags=["remove-input"]
page.explain(best)

# %% [markdown]
# ### Every lender at once
#
# Equation (3) still holds when loans differ in size and price, if each good is weighted by what it
# earns and each bad by what it costs. We scale what every bad costs, as in Oliver's Figure 4b.

# %% tags=["remove-input"]
page.scans()

# %% [markdown]
# ### The cost of a wrong cut-off
#
# Now hold the terms still and move the cut-off alone. Shaded cut-offs earn within chance of the
# best.

# %% tags=["remove-input"]
page.every_cutoff()

# %% [markdown]
# Suppose that the lender sets its cut-off for the wrong break-even odds, and is paid at the true
# ones. The loans next to the best cut-off earn almost nothing, so a small mistake is nearly free.

# %% tags=["remove-input"]
page.wrong_cutoffs()

# %% [markdown]
# ## The same Gini, different profits
#
# Take 900 goods and 100 bads, and two invented scores that each sort them into just two grades. The
# first finds a small, very risky group, and the second a large, very safe one. Both have a Gini
# coefficient and a KS statistic of 0.5.

# %%
pair = {
    "Finds the worst": sw.ScoreTable.from_counts([0, 1], [90, 810], [60, 40]),
    "Finds the best": sw.ScoreTable.from_counts([0, 1], [360, 540], [90, 10]),
}
for rate in (0.16, 0.07):
    lender = sw.Economics.from_rates(loan_rate=rate, funding_rate=0.04, lgd=0.5)
    for name, table in pair.items():
        share = sw.best_cutoff(table, lender).relative_roe
        print(f"Lending at {rate:.0%} a year. {name}: R = {share:.0%}")

# %% [markdown]
# At a loan rate of 16%, $\eta$ is 2. The average applicant is profitable, and the task is to weed
# out the worst: by (3), the first score earns 0.9 − 0.4 / 2 = 70%. At 7%, $\eta$ is 0.5. The
# average applicant loses money, the task is to find those who do not, and the second score earns
# four times as much as the first.
#
# By (3), all the points of the ROC plane with one relative ROE lie on a straight line of slope
# $\eta$, and higher lines are better. Move the slider to see the lead change hands.

# %% tags=["remove-input"]
page.tangents(pair, eta=2)

# %% [markdown]
# ## What could mislead
#
# **Equity is fixed here, whatever is lent.** So the cut-off with the most profit also has the
# highest ROE. If capital is instead set aside for each loan booked, equity no longer cancels. That
# gives the risk-adjusted return on capital (RAROC) of [profit scoring](profit-scoring.ipynb).
#
# **A high relative ROE need not mean a good score.** On easy terms a lender with no score comes
# close to 100%. Do not compare the figure across portfolios whose $\eta$ differs.
#
# **Booked loans flatter "no score".** They have passed an earlier policy, so the score gets no
# credit for the bads already turned away, nor for any price that it set.
#
# **ROE here is before tax and overheads.** On uniform terms it is a yearly rate only if gain, loss
# and outcome all cover one year. It is also an average, which says nothing of the bad year that the
# equity is there to absorb.
#
# **Every best cut-off was chosen with hindsight.** That flatters each scan, most at its right-hand
# end, where a handful of bads decide the result.
#
# ## Takeaways
#
# - ROE mixes the score's merit with leverage. Relative ROE, $A_G - A_B / \eta$, is free of it.
# - Divide a whole-life profit by the balance-years before calling it a return.
# - The best cut-off is where the odds equal $\ell / g$.
# - A score adds the largest share of the peak at $\eta = 1$.
# - Profit is usually flat near the best cut-off, so rough economics will often do.
# - Two scores with the same Gini can earn very different profits.
#
# ## Going further
#
# ### Iso-profit lines on the ROC curve
#
# The [ROC curve](portfolio.ipynb) plots $F_B = 1 - A_B$ against $F_G = 1 - A_G$. In those terms,
# the profit in (2) can be read from either end (Thomas, Edelman and Crook's 14.4 and 14.5):
#
# $$
# \begin{aligned}
# \pi = {} & (p_G \, g - p_B \, \ell) \cr
# & + p_B \, \ell \, F_B - p_G \, g \, F_G \cr
# = {} & p_G \, g \cr
# & - p_B \, \ell \, A_B - p_G \, g \, F_G.
# \end{aligned} \tag{7}
# $$
#
# The first form starts from accepting everyone, adds the losses avoided and takes off the gains
# refused. The second starts from perfect information and takes off both kinds of mistake.
#
# Profit is linear in $F_G$ and $F_B$, so each ROE has its **iso-profit line**, of slope $\eta$.
# Points with one approval rate $V$ lie on a straight line too, of slope $-o$. This is Oliver's
# Figure 3, on the binormal score and the terms of our first example.

# %% tags=["remove-input"]
page.contours(model, terms)

# %% [markdown]
# The whole curve counts towards the Gini, but only the point of contact matters to this lender.
#
# ### ROC dominance
#
# One score **dominates** another if its ROC curve is nowhere lower. At any approval rate it then
# books no more bads and no fewer goods, so it earns at least as much, whatever the gain and the
# loss. The converse holds too: a score that never earns less, at any approval rate, has a curve
# that is nowhere lower (Beling et al. 2005). A higher Gini does not make a score dominant.
#
# A lender that is free to choose its volume needs less. Only corners of the ROC curve's convex hull
# can be best, so it is enough that one *hull* is nowhere lower. Its scan is then nowhere lower
# either.

# %% tags=["remove-input"]
page.dominance()

# %% [markdown]
# ### When the population or the cost of funds changes
#
# A rise in the funding rate strikes $\eta$ twice: it comes off the gain and goes on the loss. A
# recession lowers the population odds. If goods and bads each keep their distribution of scores,
# the ROC curve stays as it is, but the odds at every score change by the same factor. The best
# cut-off is still $\ln(\ell / g)$ in true log odds, and a different number on the old scorecard.

# %% tags=["remove-input"]
page.changing_population(model, terms)

# %% [markdown]
# [The decision](decision.ipynb) puts this portfolio through more defaults and dearer funding.
#
# ### Expected maximum profit
#
# **Expected maximum profit** (EMP), due to [Verbraken et al. (2014)](references.md), gives one
# figure where the LGD is uncertain. For each LGD, find the best cut-off and what it adds to
# accepting everyone, which is the last two terms in the first form of (7). Then take the mean over
# the LGD, written $\mathbb{E}$:
#
# $$
# \begin{aligned}
# \mathrm{EMP} = \mathbb{E} \max_c \big( & p_B \, \mathrm{LGD} \, F_B \cr
# & - p_G \, g \, F_G \big).
# \end{aligned} \tag{8}
# $$
#
# The R package EMP assumes no loss with probability 0.55 and total loss with probability 0.1. We
# spread the remaining 0.35 evenly between them, so the mean LGD is 27.5%.
#
# Each straight piece $j$ of the ROC hull is a band of scores, whose goods and bads are shares
# $p_{Gj}$ and $p_{Bj}$ of all applicants. Rejecting the band pays once the LGD passes the threshold
# $t_j = g \, p_{Gj} / p_{Bj}$, and saves its bads the excess. With $x^+$ for $\max(x, 0)$,
#
# $$
# \mathrm{EMP} = \sum_j p_{Bj} \, \mathbb{E} (\mathrm{LGD} - t_j)^+. \tag{9}
# $$
#
# Take a band whose goods are 4% of applicants and whose bads are 2%, with a gain of 0.1. Its
# threshold is 0.2. A total loss, with probability 0.1, exceeds that by 0.8. A partial loss exceeds
# it with probability 0.35 × 0.8 = 0.28, and then by 0.4 on average. So the band adds
# 2% × (0.1 × 0.8 + 0.28 × 0.4) = 38.4 bp to the EMP.

# %%
worst = pair["Finds the worst"]
emp = sw.expected_maximum_profit(worst, gain=0.12)
print(f"EMP {emp.profit:.2%}, rejecting {emp.rejection_rate:.1%} on average")

# %% tags=["remove-input"]
page.profit_by_lgd(worst, gain=0.12)

# %% [markdown]
# Only the gap above the dashed line is the score's doing.
#
# - **EMP is measured from accepting everyone,** and not from zero. A book that loses money can have
#   a large EMP, and so can a useless score, because refusing everyone also beats a loss.
# - **It assumes that the lender learns the LGD before it sets the cut-off.** If the LGD merely
#   varies from loan to loan, unforeseeably, only its mean matters, and EMP overstates the gain.
#
# In (8) a bad costs its LGD alone. On a portfolio, each loan keeps its own interest, funding and
# costs, and only the LGD changes.

# %%
emp = sw.expected_maximum_profit(page.portfolio)

# %% tags=["remove-input"]
page.expected_profit(emp)

# %% [markdown]
# ## Exercises
#
# **1. By hand.** One applicant in six is bad. A good earns 0.10 and a bad costs 0.40. A cut-off
# accepts 80% of goods and 25% of bads. Find its relative ROE, and its ROE with equity of 10% and a
# risk-free rate of 3%. What would a lender with no score earn?

# %% [markdown] tags=["solution"]
# **Solution.** The population odds are 5 and the break-even odds 4, so $\eta$ = 1.25. By (3),
# $R$ = 0.80 − 0.25 / 1.25 = 60%. The peak is 5/6 × 0.10, and 60% of it is 0.05, so ROE is
# 3% + 0.05 / 0.10 = 53%. Accepting everyone gives $R$ = 1 − 1 / 1.25 = 20%.

# %% [markdown]
# **2. In code.** For the two invented scores in `pair`, with funding at 4% and an LGD of 50%, find
# the loan rate at which they tie. Why does neither lead at 4.5% or at 45%?

# %% tags=["solution"]
for rate in (0.045, 0.08, 0.10, 0.12, 0.45):
    lender = sw.Economics.from_rates(loan_rate=rate, funding_rate=0.04, lgd=0.5)
    shares = [sw.best_cutoff(table, lender).relative_roe for table in pair.values()]
    print(f"At {rate:.1%}: {shares[0]:.1%} and {shares[1]:.1%}")

# %% [markdown] tags=["solution"]
# They tie at 10%, where the break-even odds are the population's own, and each earns its KS
# statistic. At 4.5% not even the safest grade of either score pays, so both reject everyone. At 45%
# even the riskiest does, so both accept everyone.

# %% [markdown]
# **3. Judgement.** A bank holds equity of 8% against each loan that it *books*, and its owners want
# a premium of 10% on it. A manager proposes the cut-off with the highest ROE. What goes wrong, and
# what should she do instead? Try it on the binormal score, with a gain of 0.08 and a loss of 0.64.

# %% [markdown] tags=["solution"]
# **Solution.** The premium is now $\pi / (0.08 \, V)$, for an approval rate $V$. It depends only on
# the average loan, so it keeps rising as the cut-off tightens, until the bank has a splendid return
# on almost no business. She should treat the owners' 10% as a cost: 0.008 on each loan, taken off
# the gain and added to the loss. The best cut-off then moves only from ln 8 = 2.08 to ln 9 = 2.20.

# %% tags=["solution"]
for odds in (8, 9, 50, 1000):
    chosen = sw.best_cutoff(model, sw.Economics(gain=1, loss=odds))
    capital = 0.08 * chosen.approval_rate
    profit = chosen.approval_rate * (0.08 - 0.72 * chosen.bad_rate)
    print(f"Cut-off {chosen.cutoff:.2f}: premium {profit / capital:.0%}", end=", ")
    print(f"profit after the cost of equity {profit - 0.10 * capital:.3%}")

# %% [markdown]
# **4. In code.** Take the score that finds the worst, with a gain of 0.12. Compare its EMP with
# what it adds when the LGD is certain to be the mean, 27.5%. What does the difference pay for?

# %% tags=["solution"]
averaged = sw.expected_maximum_profit(worst, gain=0.12).profit
certain = sw.profit_curve(worst, sw.Economics(gain=0.12, loss=0.275)).profits
print(f"EMP {averaged:.2%}; at the mean LGD {certain.max() - certain[0]:.2%}")

# %% [markdown] tags=["solution"]
# The profit of any fixed cut-off is linear in the LGD, so a lender that must choose in advance can
# expect only the second figure. The difference is the value of learning the LGD first, and
# accepting everyone when it turns out low.

# %% tags=["remove-cell"]
page.close()
