# %% [markdown]
# # Misclassification costs and reject inference: the price of a mistake
#
# **A cut-off lets some bad loans in and keeps some good ones out. What do those mistakes cost,
# and how much is lost by counting them instead of pricing them?**

# %% tags=["parameters", "remove-cell"]
portfolio = "cards"
loan_rate = None
funding_rate = None
lgd = None
current_cutoff = None

# %%
import scoreworth as sw
from scoreworth_pages import misclassification

page = misclassification.open(
    portfolio,
    loan_rate=loan_rate,
    funding_rate=funding_rate,
    lgd=lgd,
    current_cutoff=current_cutoff,
)

# %% tags=["remove-input"]
page.answer()

# %% [markdown]
# **This chapter teaches** how to price a score's errors, and what can be known about the applicants
# who were turned away. We follow [Stein (2005)](references.md) and [Oliver (2013)](references.md).
# First read [discrimination and calibration](portfolio.ipynb), and
# [the value of information](triangle.ipynb) for the gain $g$ and the loss $\ell$.
#
# ## The confusion matrix and misclassification costs
#
# A thousand people each ask for 1. A good earns 0.08 and a bad costs 0.64. Grade 4 is the safest.
#
# | Grade | Goods | Bads | Bad rate |
# |---|--:|--:|--:|
# | 4 | 492 | 8 | 1.6% |
# | 3 | 272 | 28 | 9.3% |
# | 2 | 120 | 40 | 25% |
# | 1 | 16 | 24 | 60% |
#
# Accept grades 3 and 4, and each applicant falls into one of the four cells of the **confusion
# matrix**. Its names treat the score as a test for default, so that a "positive" is a rejection.
#
# | | Bad | Good |
# |---|---|---|
# | **Rejected** | 64 true positives (TP) | 136 false positives (FP) |
# | **Accepted** | 36 false negatives (FN) | 764 true negatives (TN) |
#
# **The lender reads the bottom row.** It earns 764 × 0.08 − 36 × 0.64 = 38.08.
#
# **The statistician reads the two mistakes,** a bad accepted and a good rejected (for Oliver, Types
# I and II). Charge 0.64 for the first and 0.08 for the second, and they cost 23.04 + 10.88 = 33.92.
#
# The two figures add up to 72, which is what all 900 goods would earn. Write $p_G$ and $p_B$ for
# the shares of applicants who are good and bad, $A_G$ and $A_B$ for the shares of each that are
# accepted, and $F_G$ and $F_B$ for the shares rejected. With **misclassification costs** of
# $c_{FN}$ and $c_{FP}$, the expected cost for each applicant is (Oliver's 12)
#
# $$
# C = c_{FN} \, p_B A_B + c_{FP} \, p_G F_G. \tag{1}
# $$
#
# Profit is $\pi = g \, p_G (1 - F_G) - \ell \, p_B A_B$. So with $c_{FN} = \ell$ and $c_{FP} = g$,
# cost is the gap between profit and that of perfect information, $C = p_G \, g - \pi$. Divided by
# the cost of rejecting everyone (Oliver's 13), it is 1 minus [relative ROE](relative-roe.ipynb),
# $R$:
#
# $$
# \frac{C}{p_G \, g} = F_G + \frac{A_B}{\eta} = 1 - R. \tag{2}
# $$
#
# Here $\eta = p_G \, g / (p_B \, \ell)$ is the **trade-off**: what all the goods would earn, over
# what all the bads would cost. In the example it is 72/64.
#
# Scaling both costs moves no cut-off, so **the lender and the statistician are sure to agree when
# $c_{FN} / c_{FP} = \ell / g$.** Price the two mistakes alike, and the statistician rejects grade 1
# alone. That lifts the **accuracy**, the share of right decisions, from 82.8% to 90.8%, and it cuts
# the profit.

# %%
goods, bads = [16, 120, 272, 492], [24, 40, 28, 8]
grades = sw.ScoreTable.from_counts([1, 2, 3, 4], goods, bads)
terms = sw.Economics(gain=0.08, loss=0.64)
alike = sw.Economics(gain=1, loss=1)
for prices in (terms, alike):
    cutoff = sw.best_cutoff(grades, prices).cutoff
    profit = sw.policy_at(grades, terms, cutoff).profit_per_applicant
    print(f"Accept grade {cutoff} and above: earn {1000 * profit:.2f}")

# %% [markdown]
# ## The best cut-off is a tangent to the ROC curve
#
# The [ROC curve](portfolio.ipynb) plots $F_B$ against $F_G$. A point's distances to the four edges
# are the four cells, as shares of the goods and of the bads. This simulated score has an AUC of
# 0.80, and is marked as in Stein's Figure 1.

# %%
strong = sw.binormal_table(separation=1.2, odds=49, step=0.005)
page.outcomes(strong, goods_rejected=0.4)

# %% [markdown]
# Stein lets every cell carry money: besides the costs of the two mistakes, there are benefits
# $b_{TP}$ and $b_{TN}$ for the two right decisions. A cut-off then costs (his 1 and 2)
#
# $$
# \begin{aligned}
# C & = p_B (c_{FN} A_B - b_{TP} F_B) \cr
# & + p_G (c_{FP} F_G - b_{TN} A_G).
# \end{aligned} \tag{3}
# $$
#
# This is linear in $F_G$ and $F_B$, so the points of equal cost lie on a straight line, the
# **iso-performance line**. Its slope is (his 3)
#
# $$
# \begin{aligned}
# S & = \frac{p_G \, (b_{TN} + c_{FP})}{p_B \, (c_{FN} + b_{TP})} \cr
# & = \frac{p_G \, g}{p_B \, \ell} = \eta.
# \end{aligned} \tag{4}
# $$
#
# All that matters is the difference between accepting and rejecting a good, $g$, and the same for a
# bad, $\ell$. Lines nearer the top left corner cost less, so slide one that way until it is about
# to leave the curve. The last point that it touches, the **tangent**, is the best cut-off.
#
# **This is the same as making every loan that pays.** The slope of the ROC curve at a score $s$ is
# $f_B(s) / f_G(s)$, the share of all bads who have that score over the share of all goods who do.
# Since the odds are $p_G f_G(s) / (p_B f_B(s))$,
#
# $$
# \begin{aligned}
# & \frac{f_B(s)}{f_G(s)} \le S \quad \text{exactly when} \cr
# & p(G \mid s) \, g - p(B \mid s) \, \ell \ge 0.
# \end{aligned} \tag{5}
# $$
#
# If the payoffs are present values, a loan has a positive net present value (NPV) wherever the
# curve is flatter than the line.
#
# ## The published example
#
# Stein's Table 1 describes a bank that lends to firms for one year, of which 2% default. It earns a
# *spread* of 1.25% over its funding, and a fee of 0.5% in advance. A default costs 35% of the loan
# and a *workout fee* of 2% for collecting, at the end of the year, discounted at 4%. His Appendix A
# sets $c_{FP} = b_{TP} = 0$, so that $g$ = 1.25% + 0.5% and $\ell$ = 37% / 1.04 − 0.5%.

# %%
fees = {"spread": 0.0125, "underwriting_fee": 0.005, "workout_fee": 0.02}
table_1 = fees | {"lgd": 0.35, "risk_free_rate": 0.04}
bank = sw.Economics.from_fees(**table_1)
slope = bank.trade_off(bad_rate=0.02)

# %% tags=["remove-input"]
page.published(bank, slope)

# %% [markdown]
# The bank should tighten its cut-off for as long as each 1% of the goods that it turns away takes
# more than 2.44% of the bads with it. Stein's ROC curves come from private data, so we lend with
# the simulated score.

# %% tags=["remove-input"]
page.moving_tangent(strong, bank)

# %% [markdown]
# Whatever makes default more common or more costly flattens the line, and the tangent climbs to a
# stricter cut-off. Whatever makes a good worth more steepens it.
#
# ## Rules of thumb: accuracy, KS and a fixed bad rate
#
# Four common rules seem to need no economics, yet each puts a price on the mistakes.
#
# - **The highest accuracy** acts as if $\ell = g$.
# - **A PD of 0.5,** where most software draws the line, is $\ell = g$ again, by (5). A score that
#   is not a probability is first given isotonic PDs, and the two rules then agree.
# - **The KS cut-off,** where the ROC curve is furthest above the diagonal, is the tangent of
#   slope 1. It acts as if $\eta = 1$, so that accepting everyone would just break even.
# - **A fixed bad rate** lends until the accepted loans' average reaches a target. But it is the
#   last loan accepted, and not the average one, that must pay its way.

# %%
balanced = sw.Economics(gain=1, loss=strong.odds)
rules = {
    "Accuracy": sw.best_cutoff(strong, alike),
    "KS": sw.best_cutoff(strong, balanced),
}
page.tangent(strong, bank, rules)

# %% [markdown]
# For Stein's bank, accuracy is far too loose and KS too strict.
#
# ## On this portfolio
#
# Each rule chooses its cut-off, and the profit curve says what that earns. The target bad rate is
# about two thirds of the book's own. Only the advice heeds any [volume floor](frontier.ipynb), a
# least share that must be accepted.

# %% tags=["remove-input"]
page.rules()

# %% [markdown]
# ## Reject inference: the applicants whom no one saw
#
# Profit needs only the bottom row of the confusion matrix, which is in the lender's books. Cost
# needs the 136 rejected applicants who would have repaid, and no lender has their outcomes. This is
# Oliver's objection to treating lending as classification. Estimating those outcomes is called
# **reject inference**.
#
# **Bounds** assume nothing about who defaults. The rejects cannot do better than all repay, or
# worse than all default. If a cut-off takes in rejects who make up a share $u$ of the applicants,
# and earns $\pi_{\text{seen}}$ on the booked loans that it keeps, then
#
# $$
# \pi_{\text{seen}} - u \, \ell \; \le \; \pi \; \le \; \pi_{\text{seen}} + u \, g. \tag{6}
# $$
#
# **Extrapolation** fits a straight line to the log odds of the booked loans against their score,
# and **assumes that the rejects lie on it**. That fails if the line bends beyond the data, or if
# the old policy knew something that the score does not, for then a reject is worse than a booked
# loan with the same score. As a stress, we also double each reject's odds of going bad.
#
# Suppose that the lender with four grades had only ever booked grades 3 and 4. Taking its 200
# rejects would add between −128 and 16. Each row below gives the best cut-off under one assumption,
# and its profit as a share of the 800 lent.

# %%
booked = sw.ScoreTable.from_counts([3, 4], goods=[272, 492], bads=[28, 8])
curve = sw.profit_curve(booked, terms)
sw.infer_rejects(curve, rejected=[2] * 160 + [1] * 40)

# %% [markdown]
# The line puts the rejects' bad rate at 48% where the truth is 32%, but it reaches the right
# decision: leave them out. Calling every reject bad can look prudent, but it writes the old policy
# into the data as fact, and no looser cut-off can ever seem to pay.
#
# ### This portfolio's own rejects

# %%
inferred = sw.infer_rejects(page.portfolio)

# %% tags=["remove-input"]
page.rejects(inferred)

# %% [markdown]
# ## What could mislead
#
# **Each mistake must be charged once.** The margin on a good is either a benefit of accepting it or
# a cost of rejecting it.
#
# **The slope needs the population's bad rate.** A sample with extra bads has the same ROC curve but
# too flat a line. Set `weight` or `population_bad_rate`.
#
# **The best cut-off was chosen with hindsight,** so what each rule gives up is a little overstated.
# Its interval holds both cut-offs fixed.
#
# **The tangent assumes one price for all.** Where riskier borrowers pay more, a grade with many
# bads can still earn most, and a rule that counts bads turns it away. Stein himself prefers
# [risk-based pricing](pricing.ipynb), and treats a cut-off as second best.
#
# **No inference replaces outcomes.** The only sure way to learn about the rejects is to accept a
# few at random, and pay for the lesson.
#
# ## Takeaways
#
# - Least cost and most profit choose the same cut-off when the two mistakes are priced at $\ell$
#   and $g$. It is where a line of slope $\eta$ touches the ROC curve.
# - Accuracy, KS and a fixed bad rate each hide a ratio of costs. Use the real one.
# - Booked loans can judge a tighter policy. For a looser one they give only wide bounds, and
#   anything sharper is an assumption.
#
# ## Going further
#
# ### An experiment: hide what we know
#
# Pretend that an earlier cut-off had turned away the riskier loans in this file. Choose a cut-off
# from what is left, and then look. This is the easy case, since real rejects are often judged on
# more than the score.

# %% tags=["remove-input"]
page.hidden_outcomes()

# %% [markdown]
# ### What moves the slope, and relationship clients
#
# Like Stein's Figure 4, we change one assumption at a time. Only the last value is his.

# %%
for change in (
    {},
    {"lgd": 0.7},
    {"workout_fee": 0.1},
    {"risk_free_rate": 0.08},
    {"underwriting_fee": 0.01},
    {"spread": 0.025},
    {"relationship_value": 0.005},
):
    changed = sw.Economics.from_fees(**table_1 | change)
    approved = sw.best_cutoff(strong, changed).approval_rate
    print(f"Slope {changed.trade_off(0.02):.2f}, approve {approved:.0%}: {change}")

# %% [markdown]
# The last row is a **relationship client**, who also buys other services worth 50 bp, which the
# bank loses if it says no. His Appendix A adds that value to the gain, and also to the loss, as if
# a default ended the relationship. It raises the gain by more than a quarter and hardly touches the
# loss. Such clients should have a looser cut-off of their own, if they default like anyone else
# with the same score.
#
# ### A strong model and a weak one
#
# Equation (3) gives the cost of every cut-off, as in Stein's Figure 8. Our weak score has an AUC
# of 0.71.

# %%
weak = sw.binormal_table(separation=0.8, odds=49, step=0.005)
page.strong_and_weak(strong, weak, bank)

# %% [markdown]
# The strong model's ROC curve is higher everywhere, so it [dominates](relative-roe.ipynb) on any
# payoffs. Stein's own profits rest on private data, and [cannot be reproduced](departures.md).
#
# ### The revenue floor
#
# Suppose that the cut-off is fixed and the price can move. What must each good bring in for the
# policy to cost nothing? Set (3) to zero with $c_{FP} = b_{TP} = 0$ (Stein's 4):
#
# $$
# g_{\min} = \ell \, \frac{p_B A_B}{p_G A_G}. \tag{7}
# $$
#
# This **revenue floor** is the loss on the accepted bads, shared among the accepted goods. Take a
# bank that has resolved to approve 90% of applicants with the strong model.

# %%
index = int((strong.approval_rates > 0.9).sum())
floor = bank.loss * strong.bads[index:].sum() / strong.goods[index:].sum()
marginal = bank.loss * strong.bads[index] / strong.goods[index]
print(f"The floor is {floor:.2%}, but the last loan accepted needs {marginal:.2%}")
page.at_the_floor(strong, sw.Economics(gain=floor, loss=bank.loss), index)

# %% [markdown]
# The floor only makes the book **break even on average**. The safe loans pay for the risky ones,
# and at that price a tighter cut-off would earn more.
#
# ### A limit on staff
#
# A bank may have the staff to handle only so many loans. The score fills those places with the
# safest applicants, and the limit costs the profit on the rest, as far as the tangent.

# %%
curve = sw.profit_curve(strong, bank)
for limit in (0.9, 0.8, 0.6, 0.4):
    lost = curve.profits.max() - curve.profits[curve.approval_rates <= limit].max()
    print(f"Approve at most {limit:.0%}: give up {1e4 * lost:.1f} bp")

# %% [markdown]
# With no limit the bank approves just over 90%. The first loans to go were barely breaking even,
# and each further cut costs more. That cost is the most that the bank should pay for more staff.
#
# ### Stein's variations on this portfolio
#
# The relationship's value and the limit on staff are our assumptions.

# %% tags=["remove-input"]
page.variations()

# %% [markdown]
# ## Exercises
#
# **1. By hand.** An analyst enters Stein's bank with $b_{TN}$ = 1.75%. She reasons that rejecting
# a good forgoes the same amount, and enters $c_{FP}$ = 1.75% as well. What slope does she get, and
# up to what PD does she lend? What is the right limit?

# %% [markdown] tags=["solution"]
# **Solution.** Accepting a good now seems better than rejecting it by 3.5%, so the slope doubles
# to 4.89. By (5) she lends up to 3.5 / (3.5 + 35.08) = 9.1%. The right limit is
# 1.75 / (1.75 + 35.08) = 4.8%, and every loan between the two loses money on average.

# %% tags=["solution"]
for gain in (2 * bank.gain, bank.gain):
    slope = sw.Economics(gain=gain, loss=bank.loss).trade_off(0.02)
    print(f"Slope {slope:.2f}, limit {gain / (gain + bank.loss):.1%}")

# %% [markdown]
# **2. In code.** Give Stein's bank the strong model, at bad rates of 1%, 2%, 5% and 10%. What do
# accuracy and KS give up at each? Why does KS do so well at one of them?

# %% tags=["solution"]
for bad_rate in (0.01, 0.02, 0.05, 0.10):
    market = sw.binormal_table(separation=1.2, odds=1 / bad_rate - 1, step=0.005)
    most = sw.best_cutoff(market, bank).profit_per_applicant
    print(f"Bad rate {bad_rate:.0%}, slope {bank.trade_off(bad_rate):.2f}")
    for rule, loss in {"Accuracy": 1, "KS": market.odds}.items():
        cutoff = sw.best_cutoff(market, sw.Economics(gain=1, loss=loss)).cutoff
        earned = sw.policy_at(market, bank, cutoff).profit_per_applicant
        print(f"    {rule} gives up {1e4 * (most - earned):.1f} bp")

# %% [markdown] tags=["solution"]
# KS is the tangent of slope 1, and at a bad rate of 5% the true slope is 0.95. Accuracy accepts
# nearly everyone throughout, which does little harm while bads are rare and a great deal once they
# are common.

# %% [markdown]
# **3. Judgement.** The lender with the four grades has only ever accepted grade 4. A manager notes
# that it has a bad rate of 1.6%, far below the break-even rate of 11.1%, and proposes to accept
# everyone. What can its books say about that? What would you do instead?

# %% [markdown] tags=["solution"]
# **Solution.** Grade 4 earns 34.24. By (6), accepting the other 500 makes that anything from
# 34.24 − 320 = −285.76 to 34.24 + 40 = 74.24, and a single grade gives no line to extrapolate. The
# truth is 8, so the proposal would throw away three quarters of the profit. Yet grade 3 does pay,
# and the books cannot show that either. Accept a random sample of that grade, the nearest, and
# decide on its results. A hundred such loans can lose 64 at the very most.

# %% tags=["remove-cell"]
page.close()
