# %% [markdown]
# # The efficient frontier: the price of volume
#
# **What does it cost to approve more people than the most profitable cut-off would?** Most lenders
# have a market share to hold and a limit on losses to keep, and each promise has a price.

# %% tags=["parameters", "remove-cell"]
portfolio = "cards"
loan_rate = None
funding_rate = None
lgd = None
min_volume = None
min_profit = None
current_cutoff = None

# %%
import scoreworth as sw
from scoreworth_pages import frontier

page = frontier.open(
    portfolio,
    loan_rate=loan_rate,
    funding_rate=funding_rate,
    lgd=lgd,
    min_volume=min_volume,
    min_profit=min_profit,
    current_cutoff=current_cutoff,
)

# %% tags=["remove-input"]
page.answer()

# %% [markdown]
# **This chapter teaches** how to choose a cut-off under a constraint, and price the constraint. It
# takes volume first, following [Oliver (2013)](references.md), and then bads, following section
# 14.2 of [Thomas, Edelman and Crook (2002)](references.md). First read
# [the value of information](triangle.ipynb) for the gain $g$ and the loss $\ell$.
#
# ## A floor on volume
#
# A hundred people each ask for 1. A good earns 0.08 and a bad costs 0.64. The lender sorts them
# into five grades, of which 5 is the safest.
#
# | Grade | Applicants | Bads | Profit on the grade | Approved so far | Profit so far |
# |---|--:|--:|--:|--:|--:|
# | 5 | 50 | 1 | 3.28 | 50 | 3.28 |
# | 4 | 20 | 2 | 0.16 | 70 | 3.44 |
# | 3 | 10 | 3 | −1.36 | 80 | 2.08 |
# | 2 | 10 | 2 | −0.64 | 90 | 1.44 |
# | 1 | 10 | 5 | −2.80 | 100 | −1.36 |
#
# Left alone, it stops after grade 4. Told to approve at least 60, it does the same: that floor
# does not **bind**. Told to approve 80, it must take grade 3 too, and profit falls by 1.36.
#
# Stopping after grade 5 is wasteful, because going on brings more volume *and* more profit. From
# grade 4 downwards, one can be had only by giving up the other. Those cut-offs form the
# **efficient frontier**, and a floor $V_0$ picks a point on it (Oliver's 15 and 16):
#
# $$
# \begin{aligned}
# & \max_c \; \pi(c) \cr
# & \text{subject to} \;\; V(c) \ge V_0, \cr
# & V(c) = p_G A_G(c) + p_B A_B(c).
# \end{aligned} \tag{1}
# $$
#
# Here $\pi$ is profit per applicant and $V$ the approval rate. Goods and bads make up shares $p_G$
# and $p_B$ of the applicants, and the cut-off $c$ accepts shares $A_G$ and $A_B$ of them.
# [Return on equity](relative-roe.ipynb) (ROE) is the risk-free rate plus the *premium* $\pi / E$.
# The equity $E$ is fixed, so the same cut-off maximises both.
#
# ### The shadow price
#
# Raise a binding floor a little, and the extra loans are those at the cut-off. With odds $o(c)$ of
# being good, each earns $(g\,o(c) - \ell) / (1 + o(c))$, which is negative. Divided by equity, that
# is the slope of the frontier, called the floor's **shadow price**, or Lagrange multiplier
# (Oliver's 19):
#
# $$
# \lambda = \frac{g}{E} \cdot \frac{o(c) - \ell / g}{1 + o(c)} < 0. \tag{2}
# $$
#
# A shadow price of −0.5 means that one more percentage point of approval takes half a point off
# ROE. A floor that does not bind has a price of zero. Solving (2) for the odds gives the cut-off
# that belongs to a price (Oliver's 17):
#
# $$
# o(c) = \frac{\ell + E\lambda}{g - E\lambda}. \tag{3}
# $$
#
# These are the break-even odds of a lender whose funding rate is lower by $-E\lambda$. **A volume
# target acts as a subsidy on funding.** Head office could drop the target, pay its lending arm
# $-E\lambda$ on every unit lent, and get the same cut-off.
#
# ### Ties, dents and the concave hull
#
# Suppose that the floor is 75. No cut-off approves exactly 75, because the ten people in grade 3
# share one score. There are three answers.
#
# 1. **Take the whole grade.** That approves 80 and earns 2.08. People with the same score get the
#    same decision, so this is the policy that the book reports.
# 2. **Draw lots within the grade.** Half of grade 3 brings exactly 75, and an expected 2.76.
# 3. **Merge grades 3 and 2, and draw lots.** Grade 2 happens to have done better, which leaves a
#    dent in the curve. The merged grade loses 0.10 a loan, and a quarter of it brings 75 and an
#    expected 2.94.
#
# The third answer lies on the **concave hull**, the line of a string pulled tight over the curve.

# %%
terms = sw.Economics(gain=0.08, loss=0.64, equity=0.08)
table = sw.ScoreTable.from_counts([1, 2, 3, 4, 5], goods=[5, 8, 7, 18, 49], bads=[5, 2, 3, 2, 1])
grades = sw.profit_curve(table, terms)
at_75 = sw.volume_floor(grades, min_volume=0.75)

print(f"Cut-off: grade {at_75.policy.cutoff}, at a cost of {at_75.cost:.2%}")
print(f"Profit on the next loan, along the hull: {at_75.shadow_price_profit:.2f}")

# %% tags=["remove-input"]
page.tied_floor(grades, at_75)

# %% [markdown]
# Real curves are full of dents, so we take the *cut-off* from whole scores and the *price* from the
# hull, whose slope can only fall as volume grows. At a corner of the hull, we use the slope of the
# last loans admitted.
#
# ## The published frontier
#
# Oliver's data are private, so we redraw his Figure 5 with his population odds of 10.33 and the
# [binormal score](portfolio.ipynb). The gain and loss are as above, and equity is 8%.

# %%
model = sw.binormal_table(separation=1.5, odds=10.33, step=0.0001)
smooth = sw.profit_curve(model, terms)
floors = [sw.volume_floor(smooth, min_volume=share) for share in (0, 0.85, 0.95)]

# %% tags=["remove-input"]
page.published_frontier(model, terms, floors)

# %% [markdown]
# The first points of volume are nearly free, because the curve is flat at its peak. Going from 77%
# to 85% approval costs under two points of ROE, and the next ten points of approval cost more than
# twelve. The last column checks (3).
#
# ## The frontier of this portfolio
#
# The loans need not share one gain and loss: the price is still the slope of the hull. We give it
# as profit, $E\lambda$, for a point of approval, so a last loan that loses 6% costs 6 bp.
#
# The frontier starts at the peak. Move the floor, and the dot follows `sw.volume_floor`, the best
# cut-off that meets it. The short line's slope is the shadow price.

# %% tags=["remove-input"]
page.floors()

# %% [markdown]
# The cost is the whole bill for a floor, and the shadow price is how fast that bill is growing. The
# steps below are the slope of the hull.

# %% tags=["remove-input"]
page.prices()

# %% [markdown]
# ## The strategy curve
#
# A lender that will not put a figure on $g$ and $\ell$ can still count. The **strategy curve**
# plots the bads accepted, $p_B A_B$, against the approval rate, both as shares of all applicants.
# The bad rate of the book is their ratio (Thomas, Edelman and Crook's 14.6):
#
# $$
# \text{bad rate} = \frac{p_B A_B(c)}{V(c)}. \tag{4}
# $$
#
# Today's policy is a point O. A *better* score's curve passes below O, and there are three ways to
# move onto it.
#
# - **A** keeps the number of bads, and approves more people.
# - **B** keeps the approval rate, and books fewer bads.
# - **C** keeps the bad rate, and approves the most. It books more bads than today.
#
# ### The published example
#
# In Thomas, Edelman and Crook's Example 14.1, after Oliver and Wells (2001), a bank approves 72% of
# applicants at a bad rate of 2.6%. Of all applicants, 8.8% are bad. Their Table 14.1 gives ten
# cut-offs on a new scorecard, which we join with straight lines.

# %% tags=["remove-input"]
page.published_moves()

# %% [markdown]
# The bank can approve about six more people in a hundred for the same bads, or cut its bads by a
# third at the same volume. To choose takes the economics, as exercise 2 shows.
#
# ### On this portfolio

# %% tags=["remove-input"]
page.moves()

# %% [markdown]
# ### A cap on the bad rate
#
# A lender's **risk appetite** is often written as a cap on (4). In the five grades, the best
# cut-off books 3 bads among 70, or 4.3%. A cap of 3% leaves only grade 5, and costs 0.16. A cap
# below the bad rate of the safest scores all but shuts the book.

# %% tags=["remove-input"]
page.caps()

# %% [markdown]
# ## What could mislead
#
# **A shadow price is local.** It prices the last loans approved. Multiplying it by the whole
# distance from the peak overstates the cost along the hull, since the earlier loans were cheaper.
#
# **A shadow price is noisier than a profit.** Profit rests on every accepted loan, and a shadow
# price only on those near the cut-off.
#
# **A floor that is only just met** will be missed in about half of new samples.
#
# **A floor is a share of the rows in the file.** If those are booked loans, 85% means keeping 85%
# of the present book. It cannot price growth. Nor is approval market share: some of those approved
# will borrow elsewhere.
#
# **Volume may earn something that $g$ leaves out,** such as later business from the same
# customers. The shadow price says how much that must be worth. Fixed costs are no such reason:
# they lower the whole curve, and leave its peak where it was.
#
# ## Takeaways
#
# - A floor on volume is free up to the most profitable cut-off. Beyond it, the price of each
#   further point rises.
# - The shadow price is what the marginal loan earns. Read it from the concave hull.
# - A better score can be spent on volume, on fewer bads or on both.
# - A floor on volume loosens the cut-off, and a cap on bads tightens it.
#
# ## Going further
#
# ### Against perfect information at the same volume
#
# A lender under a floor should be compared with a perfectly informed lender who lends as much. Its
# profit $\pi_{PI}(V)$ follows the upper edge of [the triangle](triangle.ipynb) (Oliver's 14 and
# 18):
#
# $$
# R(V) = \frac{\pi(V)}{\pi_{PI}(V)}. \tag{5}
# $$
#
# [Relative ROE](relative-roe.ipynb) divides by the peak instead. Beyond $p_G$ this denominator
# falls, and we report (5) only while it is positive. On the binormal score:

# %%
for one in floors[1:]:
    print(f"At {one.min_volume:.0%}: {one.relative_roe_at_volume:.1%}")

# %% [markdown]
# The ratio is *higher* at 95%, where even perfect information has to book bads. Use (5) to compare
# scores at one volume, and never to choose the volume.
#
# ### Loss against profit
#
# A risk committee also watches the bads alone. The **loss per applicant** is $\ell\, p_B A_B$. As
# the cut-off loosens, loss can only grow, while profit usually rises and then falls. So the same
# profit can often be earned twice: by a small clean book, and by a large one whose extra margin is
# all spent on extra defaults.
#
# A lender who dislikes loss wants the first. It asks for the least loss that still earns a profit
# of $\pi_0$ (Thomas, Edelman and Crook's 14.7):
#
# $$
# \begin{aligned}
# & \min_c \; \ell\, p_B A_B(c) \cr
# & \text{subject to} \;\; \pi(c) \ge \pi_0.
# \end{aligned} \tag{6}
# $$
#
# This floor has a shadow price too. For each bad at the cut-off come $o(c)$ goods, so loss grows
# by $\ell$ while profit grows by $g\,o(c) - \ell$. The loss that must be borne for one more unit
# of profit is their ratio, the multiplier of Thomas, Edelman and Crook's 14.8 and 14.9:
#
# $$
# \mu = \frac{\ell}{g\,o(c) - \ell}. \tag{7}
# $$
#
# In the five grades above, grade 4 adds 1.28 of loss for 0.16 of profit, so $\mu = 8$. The price
# grows without limit as the odds fall towards break-even: the last of the profit is the dearest.
#
# The answers to (6) form a second efficient frontier, on the tighter side of the most profitable
# cut-off. On a loan's own cash, the loss is the principal written off, net of recoveries.

# %% tags=["remove-input"]
page.least_loss()

# %% [markdown]
# ### Both floors together
#
# Add the floor on volume to (6), and the problem becomes Thomas, Edelman and Crook's 14.10, here
# per applicant:
#
# $$
# \begin{aligned}
# & \min_c \; \ell\, p_B A_B(c) \;\; \text{subject to} \cr
# & \pi(c) \ge \pi_0 \;\; \text{and} \;\; V(c) \ge V_0.
# \end{aligned} \tag{8}
# $$
#
# On a concave curve, the cut-offs that earn $\pi_0$ form one stretch around the peak. If $V_0$
# falls short of that stretch, the profit floor decides. If $V_0$ falls within it, the volume floor
# decides. If $V_0$ lies beyond it, no cut-off will do.

# %% tags=["remove-input"]
page.both_floors()

# %% [markdown]
# ## Exercises
#
# **1. By hand.** A good earns 0.10, a bad costs 0.60, and equity is 10%. A volume target has pushed
# the cut-off down to odds of 4 to 1. What is the shadow price? What cut in the funding rate would
# lead a lender with no target to the same cut-off?

# %% [markdown] tags=["solution"]
# **Solution.** Five marginal loans earn 4 × 0.10 − 0.60 = −0.20, or −0.04 each. By (2),
# $\lambda = -0.4$: a point of approval costs 0.4 points of ROE. Funding that is four points cheaper
# makes the gain 0.14 and the loss 0.56, which break even at 4 to 1.

# %% [markdown]
# **2. In code.** Give the bank of Example 14.1 a gain of 0.08. From the printed figures, which of
# the moves A, B and C earns most when a bad costs 0.30, and which when it costs 0.90? Could any of
# them earn less than O?

# %% tags=["solution"]
points = {
    "O": (0.72, 0.026),
    "A": (0.778, 0.024),
    "B": (0.72, 0.0176),
    "C": (0.794, 0.026),
}
for name, (volume, bad_rate) in points.items():
    goods, bads = volume * (1 - bad_rate), volume * bad_rate
    cheap, dear = (0.08 * goods - loss * bads for loss in (0.3, 0.9))
    print(f"{name}: {cheap:.2%} or {dear:.2%}")

# %% [markdown] tags=["solution"]
# When bads are cheap, C earns most, and when they are dear, B does. A and B beat O on any terms,
# since A adds only goods and B swaps bads for goods. C is today's book made larger, so it beats O
# only if today's book makes money.

# %% [markdown]
# **3. In code.** The lender with the five grades has promised a profit of 2.00 on its hundred
# applicants. Can it also promise to approve 60 of them? 75? 85?

# %% tags=["solution"]
for share in (0.60, 0.75, 0.85):
    policy = sw.volume_floor(grades, min_volume=share).policy
    print(f"{share:.0%}: at most {100 * policy.profit_per_applicant:.2f}")

# %% [markdown] tags=["solution"]
# It can promise 60 or 75. To approve 85 takes grade 2, which leaves only 1.44.

# %% [markdown]
# **4. Judgement.** The lender with the binormal score approves 85%. Its head of sales wants 95%,
# and argues that each new customer brings later business worth 6% of the loan, which is more than
# the 4.2% that the marginal loan now loses. Is she right?

# %% tags=["solution"]
before, after = floors[1:]
print(f"Marginal loan at 85%: {before.shadow_price_profit:.1%}")
print(f"Marginal loan at 95%: {after.shadow_price_profit:.1%}")
print(f"Average extra loan: {(before.cost - after.cost) / 0.10:.1%}")
later = sw.Economics(gain=0.08 + 0.06, loss=0.64 - 0.06)
best = sw.volume_floor(sw.profit_curve(model, later), min_volume=0).policy
print(f"Best approval rate: {best.approval_rate:.0%}")

# %% [markdown] tags=["solution"]
# **Solution.** She is right about the next point and wrong about the next ten. The price rises
# along the way, and the extra loans lose 10% on average. Even if every customer, good or bad, is
# worth her 6%, the lender should stop where the marginal loan loses just that, at about 87%.

# %% tags=["remove-cell"]
page.close()
