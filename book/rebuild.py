# %% [markdown]
# # Scorecard redevelopment: when to rebuild
#
# **How many years should a scorecard serve before it is replaced?** A rebuild costs money once. An
# old score costs a little more every month, and sends no invoice.

# %% tags=["parameters", "remove-cell"]
portfolio = "instalments"
lgd = None
period = None
cost_of_capital = None
growth_rate = None
update_cost_ratio = None
decay_rate = None
decay_shape = None

# %%
import numpy as np

import scoreworth as sw
from scoreworth_pages import rebuild

page = rebuild.open(
    portfolio,
    lgd=lgd,
    period=period,
    cost_of_capital=cost_of_capital,
    growth_rate=growth_rate,
    update_cost_ratio=update_cost_ratio,
    decay_rate=decay_rate,
    decay_shape=decay_shape,
)

# %% tags=["remove-input"]
page.answer()

# %% [markdown]
# **This chapter teaches** how to measure decay in money, and how to turn it into a rebuild cycle.
# It follows [Long (1976)](references.md), who treats a scorecard as a machine that wears out. Read
# [monitoring](deterioration.ipynb) first, for its test of decay, and
# [the value of information](triangle.ipynb) for gain and loss.
#
# ## Two costs that pull apart
#
# A score's **worth** is what it earns over no screening. That means accepting everyone or, if that
# would lose money or break a cap, no one. Suppose that a new score is worth 100 a year, that this
# falls steadily by 10 each year, and that a rebuild costs 20. Leave interest aside.
#
# | Rebuild every | Worth lost, in an average year | Rebuilding, a year | Total |
# |---|--:|--:|--:|
# | 1 year | 5 | 20 | 25 |
# | 2 years | 10 | 10 | **20** |
# | 4 years | 20 | 5 | 25 |
#
# Let the score lose a share $\alpha$ of its first worth each year, and let a rebuild cost a share
# $u$ of one year's worth. A cycle of $T$ years then costs $\alpha T / 2 + u / T$ a year, which is
# least when the two parts are equal:
#
# $$
# T^* \approx \sqrt{2 u / \alpha}. \tag{1}
# $$
#
# Here that is $\sqrt{2 \times 0.2 / 0.1} = 2$ years. The lesson of our rule of thumb is its square
# root: misjudge the cost fourfold, and the cycle is wrong only twofold.
#
# ## The net present value of a cycle
#
# Let $\phi(t)$ be the share of its first worth that a score keeps at age $t$. Long tries the first
# two of these shapes, and we add the third:
#
# $$
# 1 - \alpha t, \qquad 1 - \alpha t^2, \qquad e^{-\alpha t}. \tag{2}
# $$
#
# They are linear, quadratic and exponential decay. We stop $\phi$ at zero, since a score can be
# ignored.
#
# Money is discounted at the cost of capital $r_C$, the return that investors ask, and applications
# grow at the rate $\gamma$. So whatever grows with the business is discounted at
# $\delta = r_C - \gamma$.
#
# A new score is worth $W$ a year at today's volume. Add up $W \phi(t)$ over the first cycle, with
# that discount. Each later cycle is worth $e^{-\delta T}$ times the one before, which makes a
# geometric series: the first line below. The second is the series of rebuilds, which cost a fixed
# $U$ each. The **present value** is (Long's equations 3 to 6)
#
# $$
# \begin{aligned}
# \mathrm{PV} = {} & \frac{W \int_0^T \phi(t) \, e^{-\delta t} \, dt}{1 - e^{-\delta T}} \cr
# & - \frac{U}{e^{r_C T} - 1} \rule{0pt}{1.9em} \cr
# & + \frac{O - C}{\delta} - I. \rule{0pt}{1.9em}
# \end{aligned} \tag{3}
# $$
#
# Here $O$ is the yearly profit with no screening, $C$ the yearly cost of running the system, and
# $I$ the cost of setting it up. The sum is finite only if $\delta > 0$.
#
# The last line has no $T$ in it. Divide the others by $W$, and **the best cycle depends on money
# only through the cost ratio** $u = U / W$. So by (1), a lender ten times the size rebuilds about
# three times as often.
#
# ## The published example
#
# Long takes a cost of capital of 6%, growth of 2% and a cost ratio of 0.10, with a decay rate of
# 0.02 (linear) or 0.004 (quadratic).

# %%
long = {"cost_of_capital": 0.06, "growth_rate": 0.02, "update_cost_ratio": 0.10}
linear = sw.rebuild_cycle(0.02, **long)
quadratic = sw.rebuild_cycle(0.004, decay_shape="quadratic", **long)

print(f"{linear.years:.2f} and {quadratic.years:.2f} years")

# %% tags=["remove-input"]
page.published(linear, quadratic)

# %% [markdown]
# Long rounds up. Growth shortens the cycle, so rule (1), which ignores it, gives 3.2 years for the
# first row.

# %% tags=["remove-input"]
page.cycle_curve(linear, quadratic)

# %% [markdown]
# Near the peak, the date can be left to suit the modelling team. Far from it, neglect is much
# dearer if decay gathers pace.
#
# ## Fitting the rate of decay
#
# With the share $\phi_j$ measured at several ages, least squares through $\phi(0) = 1$ gives the
# linear and the quadratic rate (Long's 10 and 11):
#
# $$
# \begin{aligned}
# \alpha_\text{linear} &= \frac{\sum t_j (1 - \phi_j)}{\sum t_j^2}, \cr
# \alpha_\text{quadratic} &= \frac{\sum t_j^2 (1 - \phi_j)}{\sum t_j^4}. \rule{0pt}{2.2em}
# \end{aligned} \tag{4}
# $$
#
# Long keeps the shape whose errors have the least variance. His Table 1 illustrates this with six
# half-years.

# %%
ages = np.array([0.5, 1, 1.5, 2, 2.5, 3])
kept = np.array([0.97, 0.95, 0.92, 0.90, 0.84, 0.80])

rate = ages @ (1 - kept) / (ages @ ages)
print(f"Linear decay of {rate:.1%} a year:", sw.rebuild_cycle(rate, **long))

# %% tags=["remove-input"]
page.published_decay(ages, kept)

# %% [markdown]
# The linear shape wins on his variances and on [ours](departures.md). Here the choice hardly moves
# the cycle.
#
# ## On this portfolio
#
# Worse applicants are not the score's fault, and nor is a stale cut-off. So we **hold the
# applicants fixed,** at the whole file's mix of scores, bad rate and payoffs. Only the slope of log
# odds against score changes, fitted to each period's observed defaults. We fit $W$ and the decay
# rate to what the best cut-off then adds in each period.

# %%
cycle = sw.rebuild_cycle(page.portfolio)
cycle

# %% tags=["remove-input"]
page.worth_by_age(cycle)

# %% [markdown]
# ### The cycle, and the cost of missing it

# %% tags=["remove-input"]
page.timing(cycle)

# %% [markdown]
# ## What could mislead
#
# **A cycle's interval covers sampling error alone.** The cost ratio is usually the larger doubt.
# And a decay that only just passes the test tends to be overstated, since chance helped it to pass.
#
# **A rebuild is assumed to restore the first worth, at once.** If the world has become harder to
# predict, no rebuild will. With better data, it may pay with no decay at all. So first fit a
# challenger on recent loans, and [value it](model-value.ipynb).
#
# **The score is taken to be new at the first loan in the file,** and unchanged since. If it was
# older, its first worth is understated. If it was rebuilt along the way, use only the loans since.
#
# **Worth can fall much faster than the AUC.** When nearly every applicant pays, a small loss of
# power can remove most of a small worth. Look at the money as well as the share.
#
# **Decay is assumed to be smooth, and the cycle fixed for ever.** Scores often break at a stroke,
# as with a new channel, so a schedule does not replace monitoring.
#
# **The measure trusts a straight line of log odds,** among the rejects too, and counts only the
# cut-off. A score that also [sets prices](pricing.ipynb) and limits is worth more. A rising bad
# rate can flatten the line by itself, and so inflate the decay.
#
# ## Takeaways
#
# - Measure a score by what it earns over no screening, at a fixed volume and bad rate.
# - With linear decay and no growth, the best cycle is near $\sqrt{2u / \alpha}$. Large lenders
#   should rebuild more often.
# - The peak is flat. Missing it by months costs little, and never rebuilding can cost nearly all.
# - With no evidence of decay, or no worth to lose, there is no date.
#
# ## Going further
#
# ### Sensitivity: one input at a time
#
# In Long's Figures I to IV, redrawn here, the dots mark his reference values.

# %% tags=["remove-input"]
page.sensitivity(["decay_rate", "update_cost_ratio"], linear, quadratic)

# %% [markdown]
# The square root in (1) becomes a cube root under quadratic decay.

# %% tags=["remove-input"]
page.sensitivity(["cost_of_capital", "growth_rate"], linear, quadratic)

# %% [markdown]
# As growth nears the cost of capital, the distant future dominates (3). By then the lender is so
# large that a rebuild costs next to nothing, and the cycle shrinks.
#
# ### Which screening system, at what volume?
#
# Edmister and Schlarbaum (1974) choose the system that earns most in one year, after losses and
# costs. That has no place for a set-up cost or for decay, so Long discounts the same sum over all
# future years $j$ (his 2):
#
# $$
# \begin{aligned}
# \mathrm{PV} &= \sum_{j=0}^{\infty} \frac{N_j \, \pi_j - K_j}{(1 + r_C)^j}, \cr
# \pi_j &= p_G \, g \, A_{Gj} - p_B \, \ell \, A_{Bj}.
# \end{aligned} \tag{5}
# $$
#
# Here $N_j$ is the money applied for, and $\pi_j$ the profit on each unit of it. The system accepts
# the shares $A_{Gj}$ of goods and $A_{Bj}$ of bads, and costs $K_j$ to set up, run and rebuild.
# Equation (3) is this sum in continuous time.
#
# Long gives no figures, so **these are our assumptions.** Each loan is for 1,000; a good earns 80,
# a bad costs 640, and one applicant in ten is bad. Accepting everyone earns 8 an applicant.
# Underwriters who pass 85% of goods and 55% of bads earn 26, so their judgement is worth 18. A
# scorecard is better, but must be built, and decays. A sequential process scores everyone and then
# pays to investigate the doubtful cases.


# %%
def value(applicants, worth, running_cost, set_up, update_cost=0, decay=0):
    """Equation (3) on the best cycle, less the value of no screening."""
    yearly = applicants * worth
    best = sw.rebuild_cycle(decay, update_cost_ratio=update_cost / yearly)
    running = applicants * running_cost / (0.06 - 0.02)
    return yearly * best.present_value(best.years) - running - set_up


systems = {
    "Judgement": (18, 10, 20_000),
    "Scorecard": (28, 3, 250_000, 60_000, 0.06),
    "Sequential": (38, 7, 900_000, 60_000, 0.06),
}
for name, figures in systems.items():
    print(f"{name}, at 2,000 applicants a year: {value(2000, *figures):,.0f}")

# %% tags=["remove-input"]
page.systems(systems)

# %% [markdown]
# ### Counting the worth when the applicants change
#
# Long fits no line. He restates each period $j$ at the volume and share of goods of period 0 (his
# 9). With $N_j$ applicants, and earnings $Y_{Gj}$ and losses $Y_{Bj}$ on the goods and bads
# accepted,
#
# $$
# \begin{aligned}
# W \phi(t_j) = {} & \frac{N_0}{N_j} \, \frac{p_{G0}}{p_{Gj}} \, Y_{Gj} \cr
# & - \frac{N_0}{N_j} \, \frac{p_{B0}}{p_{Bj}} \, Y_{Bj} - O.
# \end{aligned} \tag{6}
# $$
#
# The catch is $p_{Gj}$, since the rejects have no outcomes. Long assumes that a score's two kinds
# of error grow by the same factor. Of his 100 applicants, 60 are good. The new score rejects 20% of
# the goods and accepts 10% of the bads, so it books 48 goods and 4 bads. Later it books 40 goods
# and 6 bads. What share of applicants is good now?

# %%
page.inferred_prior(goods=0.40, bads=0.06, goods_rejected=0.20, bads_accepted=0.10)

# %% [markdown]
# Assume that a good earns 1 and a bad costs 1. No screening earns 60 − 40 = 20 and the new score 48
# − 4 = 44, so it is worth 24. Later it earns 40 − 6 = 34, and seems to have kept (34 − 20) / 24 =
# 58% of its worth. By (6), part of that fall came from the applicants.

# %%
restated = 40 * 0.6 / 0.542 - 6 * 0.4 / 0.458
print(f"It has kept {(restated - 20) / 24:.0%}")

# %% [markdown]
# ## Exercises
#
# **1. By hand.** A new score is worth 500,000 a year, and loses 5% of that each year. A rebuild
# costs 200,000. Use (1) to find the cycle. What if the lender were four times as large?

# %% [markdown] tags=["solution"]
# **Solution.** The cost ratio is 0.4, so the cycle is $\sqrt{2 \times 0.4 / 0.05} = 4$ years. At
# four times the size the ratio is 0.1, and the cycle 2 years. With no growth, (3) gives slightly
# longer cycles, since interest rewards delaying a cost.

# %% tags=["solution"]
for ratio in (0.4, 0.1):
    print(ratio, sw.rebuild_cycle(0.05, growth_rate=0, update_cost_ratio=ratio))

# %% [markdown]
# **2. In code.** A vendor offers a ready-made scorecard, which it keeps up to date. It has a
# set-up fee of 30,000, costs 6 an applicant and is worth 22. Add it to `systems`. Which system is
# best with 300, 3,000 and 30,000 applicants a year?

# %% tags=["solution"]
choices = systems | {"Vendor": (22, 6, 30_000)}
for applicants in (300, 3000, 30_000):
    values = {name: value(applicants, *one) for name, one in choices.items()}
    print(f"{applicants:,} a year: {max(values, key=values.get)}")

# %% [markdown] tags=["solution"]
# The vendor displaces judgement, and puts off the volume at which a lender should build its own.

# %% [markdown]
# **3. Judgement.** A lender measures its score's worth in four successive years as 100, 104, 91 and
# 95, each with a standard error of 8. An analyst fits a line, finds a decay of about 3% a year, and
# asks for a rebuild every two years. Do you agree?

# %% [markdown] tags=["solution"]
# **Solution.** Not on this evidence. The line starts at 101.7 and falls by 2.8 a year. The years'
# squared distances from their mean add up to 5, so that slope's standard error is
# $8 / \sqrt{5} = 3.6$. Its 95% interval runs from a gain, which needs no rebuild, to a loss of
# nearly 10% a year. Two years may be a sensible policy, but it is an assumption.

# %% tags=["solution"]
error = 8 / np.sqrt(5)
for fall in (2.8 - 1.96 * error, 2.8, 2.8 + 1.96 * error):
    print(f"Slope {-fall:+.1f} a year:", sw.rebuild_cycle(max(fall, 0) / 101.7))

# %% tags=["remove-cell"]
page.close()
