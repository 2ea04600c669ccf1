# %% [markdown]
# # Fairness, and decisions beyond lending
#
# **Who bears a cut-off's mistakes, and does the same arithmetic serve for other decisions about
# people?** Total profit does not show how the errors are shared out.

# %% tags=["parameters", "remove-cell"]
portfolio = "instalments"
lgd = None

# %%
import numpy as np
import pandas as pd

import scoreworth as sw
from scoreworth_pages import other_decisions

page = other_decisions.open(portfolio, lgd=lgd)

# %% tags=["remove-input"]
page.answer()

# %% [markdown]
# **This chapter teaches** how to put a decision other than lending into a gain and a loss, and how
# to check a cut-off's effect on groups. Read [the value of information](triangle.ipynb) first, for
# the gain, the loss and the break-even odds.
#
# ## The same decision under other names
#
# [Thomas, Edelman and Crook (2002)](references.md) describe several uses, in sections 11.4 to 11.7.
# Here they are in a lender's terms.
#
# | Decision | To accept is to | A bad is |
# |---|---|---|
# | Tax inspection | Pass a return without audit | A return that understates the tax |
# | Fines and maintenance | Allow time to pay, unsupervised | A payer who must be chased |
# | Parole | Release a prisoner | One who offends again, or does not come back |
# | Surgery | Operate | A patient who does not recover |
# | Hiring and admissions | Offer a place | Whatever the selector defines as failure |
#
# They give no figures, so **every figure in our examples is assumed**.
#
# ## Auditing tax returns
#
# An audit costs $C$ = 500, and recovers $M$ = 5,000 from a return that is understated. Measure
# every payoff against *rejecting*, which here means auditing. Passing a correct return saves 500.
# Passing an understated one forgoes 5,000 less the 500 saved. As shares of the 5,000, the gain is
# 10% and the loss 90%, so an audit pays where
#
# $$
# p(B \mid s) > \frac{g}{g + \ell} = \frac{C}{M}, \tag{1}
# $$
#
# which is 10%. Suppose that 10,000 returns were picked at random, scored into five bands and all
# audited.

# %%
bands, bad_rates = [1, 2, 3, 4, 5], np.array([0.40, 0.12, 0.06, 0.03, 0.01])


def returns(counts):
    bads = bad_rates * counts
    return sw.ScoreTable.from_counts(bands, counts - bads, bads)


everyone = returns([500, 1000, 1500, 3000, 4000])
audit = sw.Economics(gain=0.1, loss=0.9)
best = sw.best_cutoff(everyone, audit)
print(f"Pass band {best.cutoff} and above: audit {1 - best.approval_rate:.0%}")

# %% [markdown]
# Band 2 holds 1,000 returns, of which 120 are understated. Auditing it recovers 600,000 and costs
# 500,000, so it just pays. The first two bands together yield 850,000, where auditing everyone
# would lose 2,300,000. Of the 1,500 audits in those bands, 1,180 fall on correct returns. To run
# the book on such a file, name the outcome and set `gain: 10%` and `loss: 90%`.
#
# **Where the mistakes have no price, read (1) backwards.** No data can weigh a needless year in
# prison against a new victim. Yet a parole board that releases prisoners up to a 20% chance of
# reoffending acts as if $\ell / g$ were 80 / 20. At the margin it will hold four people who would
# have done no harm, to hold one who would.
#
# ## Fairness: who bears the mistakes
#
# Let the 10,000 taxpayers live in two regions. The score means the same in both: each band has the
# same bad rate in either. But more of the North's returns are in the risky bands.

# %%
regions = {
    "North": returns([400, 500, 400, 400, 300]),
    "South": returns([100, 500, 1100, 2600, 3700]),
}
outcomes = sw.group_outcomes(regions, audit, cutoff=best.cutoff)

# %% tags=["remove-input"]
page.regions(outcomes)

# %% [markdown]
# Each of the usual measures of fairness asks that one column be the same for every group.
#
# 1. **Demographic parity** asks for equal approval rates, and a gap is called **disparate impact**.
#    The North is audited six times as often, though the cut-off takes no notice of the group. A
#    score can reflect a group through anything that goes with it.
# 2. **Predictive parity** asks for equal bad rates among the approved. They differ here under one
#    standard, as the North's approved returns lie nearer the cut-off. The test of the standard is
#    **calibration within groups**: the same bad rate at the same score.
# 3. **Equal opportunity** asks that the same share of goods be rejected. A correct return has a 39%
#    chance of an audit in the North, and a 6.5% chance in the South.
#
# The columns are tied together. If a group has the approval rate $V$, and a share $q$ of those
# approved are bad, the share of its goods who are rejected is
#
# $$
# F_G = 1 - \frac{V \, (1 - q)}{p_G}. \tag{2}
# $$
#
# For the North that is 1 − 0.55 × 0.965 / 0.87 = 39%. So if two groups differ in their share of
# goods $p_G$, no policy that approves any goods can give them the same $V$, $q$ and $F_G$.
# [Chouldechova (2017)](references.md) reaches a similar conclusion for scores that predict
# reoffending. Which measure matters most is a question for law and ethics.
#
# ## On this portfolio
#
# ### The good borrowers who are turned away
#
# A lender never hears again from the goods that it rejects. A looser cut-off would spare some of
# them, at a price. Hindsight overstates that price a little.

# %% tags=["remove-input"]
page.sparing()

# %% [markdown]
# ### Approvals and profit by group
#
# A cut-off can pay overall and lose money on a whole group. The groups are those of the setting
# `segment`: in the example, sales channels stand in for groups of people.

# %%
outcomes = sw.group_outcomes(page.portfolio)

# %% tags=["remove-input"]
page.groups(outcomes)

# %% [markdown]
# ### Equal opportunity and calibration by group
#
# Each gap needs a test, since some group will always come last by luck.

# %% tags=["remove-input"]
page.equal_opportunity()

# %% [markdown]
# For calibration, give each loan the bad rate of all the loans with about its score, and average
# those over the group. That is the bad rate to expect if the score means the same there. A gap
# matters most near the cut-off.

# %% tags=["remove-input"]
page.calibration()

# %% [markdown]
# ## What could mislead
#
# **Some people are not in the file.** Booked loans have passed an earlier cut-off, and a prisoner
# who is kept in never shows what release would have brought. A group that was shut out then may
# look well treated now.
#
# **The outcome may itself be unfair.** Arrests and audit findings record where somebody looked. If
# one group was watched more closely, a score can match the record perfectly and repeat its bias.
#
# **A check covers only the groups that it lists.** Two columns can each look even while one
# combination of them fares badly. A small group can hide a large gap, and in a very large file a
# trivial gap will stand out from luck.
#
# **A gap does not say why it arose, or whether it is lawful.** It does not prove discrimination,
# and its absence does not clear a score. Nor is a gap, or a loss, a licence to give a group a
# cut-off of its own.
#
# **The payoffs leave out what the action does to others.** Audits also deter, and an office that
# never looks at band 5 invites its members to cheat.
#
# ## Takeaways
#
# - Any accept-or-reject decision fits, once both payoffs are measured against rejecting.
# - Every cut-off implies a weighing of the two mistakes, stated or not.
# - Where groups differ in risk, no policy meets every measure of fairness.
# - A score that means the same for two groups can still burden one far more, and an even burden
#   can hide a score that does not. Check both, and each group's profit.
#
# ## Going further
#
# ### A queue with too few hours
#
# A tax office or a fraud team seldom has the staff for every case that would pay. And cases differ
# in the money at stake, and in the hours $H$ that they take.
#
# Let an hour cost 50, so that the audits above take ten hours each. Add three other kinds of return
# to the two bands that paid. The office has 10,000 hours, and the five kinds would take 33,000.

# %%
kinds = pd.DataFrame(
    {
        "cases": [400, 500, 200, 50, 1000],
        "risk": [0.50, 0.40, 0.25, 0.20, 0.12],
        "recovery": [1_400, 5_000, 24_000, 110_000, 5_000],
        "effort": [10, 10, 20, 200, 10],
    },
    index=["Expense claims", "Band 1", "Traders", "Companies", "Band 2"],
)
kinds["value"] = kinds.risk * kinds.recovery - 50 * kinds.effort

# %% tags=["remove-input"]
page.cases(kinds)

# %% [markdown]
# An audit of a trader nets 0.25 × 24,000 − 20 × 50 = 5,000, which is 250 for each of its hours. Try
# three orders of work.


# %%
def worked(kinds, by):
    """The effort used and the value earned so far, taking the highest `by` first."""
    steps = kinds[["effort", "value"]].mul(kinds.cases, axis=0).groupby(-by).sum()
    return pd.concat([0 * steps.head(1), steps.cumsum()])


audits = {
    "By yield an hour": worked(kinds, by=kinds.value / kinds.effort),
    "By risk": worked(kinds, by=kinds.risk),
    "By yield a case": worked(kinds, by=kinds.value),
}
for name, steps in audits.items():
    print(f"{name}: {np.interp(10_000, steps.effort, steps.value):,.0f}")

# %% tags=["remove-input"]
page.audits(audits, hours=10_000)

# %% [markdown]
# Taking the riskiest first spends 4,000 hours on small claims, and taking the largest yields first
# spends every hour on fifty companies. The best order is by **yield for each scarce hour**. It
# takes the traders, band 1 and five companies.
#
# The last hour goes to a company and nets 60. That is the **shadow price** $\mu$ of the limit: what
# one more hour would add, over and above its cost. An audit must earn its place in the queue,
#
# $$
# p(B \mid s) \, M - C \ge \mu H. \tag{3}
# $$
#
# This is (1) with a dearer audit. For bands 1 and 2 the cost is in effect 500 + 60 × 10, and the
# break-even bad rate rises to 22%. So each kind of case has its own cut-off, which moves with the
# workload.
#
# ### Response scoring: a mailing with two scores
#
# Before a lender decides whom to accept, it decides whom to ask (Thomas, Edelman and Crook, section
# 12.6). A letter is paid for, answered or not, so two scores matter. A **response score** gives the
# chance $\tau$ that the person takes up the offer, and a risk score the bad rate $p$ of those who
# do. If the letter costs $C$ and makes a firm offer of a loan of $M$, it is worth
#
# $$
# \tau M \big[ (1 - p) \, g - p \, \ell \big] - C. \tag{4}
# $$
#
# Take a loan of 2,000, a gain of 10%, a loss of 60% and a letter that costs 1. At a bad rate of 8%
# a loan earns 2,000 × (0.092 − 0.048) = 88. If 4% respond, a letter is worth 0.04 × 88 − 1 = 2.52.
# Here is a list of 100,000 names, on which those keenest to borrow tend to be the riskiest. The
# budget is for 20,000 letters.

# %%
names = pd.DataFrame(
    {
        "cases": 1000 * np.array([30, 12, 3, 12, 15, 7, 3, 8, 10]),
        "risk": np.repeat([0.02, 0.08, 0.20], 3),
        "response": np.tile([0.005, 0.015, 0.04], 3),
        "effort": 1,
    }
)
loan = 2000 * ((1 - names.risk) * 0.10 - names.risk * 0.60)
names["value"] = names.response * loan - 1
orders = {"By both": names.value, "By risk": -names.risk}
orders["By response"] = names.response
mailings = {name: worked(names, by=order) for name, order in orders.items()}

# %% tags=["remove-input"]
page.mailing(names, mailings, letters=20_000)

# %% [markdown]
# Response multiplies whatever the loan earns or loses, so the campaign with the best response
# *loses* 6,720. Mailing the safest names earns only 14,400, as few of them respond. Ranking by (4)
# earns 51,080.
#
# No pair of cut-offs, one on each score, could do as well, since a pair can pick only a rectangle
# of the table. Measure $p$ on past responders, who may be riskier than others with the same score:
# that is [adverse selection](pricing.ipynb).
#
# ### Uplift: collecting a fine
#
# For fines, Thomas, Edelman and Crook describe a range of actions, from years to pay to holding the
# payer at the court. A lender's collections department has a like choice, and its actions are meant
# to *change* whether the person pays.
#
# Let $y_j$ be the chance of payment under action $j$, which costs $C_j$. Let $y_0$ be the chance if
# the payer is simply given time, which is what a risk score forecasts. For a debt of $M$, the
# action adds
#
# $$
# (y_j - y_0) \, M - C_j. \tag{5}
# $$
#
# Take a fine of 400, supervision that costs 20 and enforcement that costs 100. In band 3 below,
# supervision adds (0.70 − 0.50) × 400 − 20 = 60, and enforcement only 28, though it collects more.

# %%
pays = pd.DataFrame(
    {
        "Give time": [0.05, 0.25, 0.50, 0.75, 0.95],
        "Supervise": [0.08, 0.35, 0.70, 0.85, 0.97],
        "Enforce": [0.20, 0.65, 0.82, 0.90, 0.98],
    },
    index=bands,
)
adds = 400 * pays.sub(pays["Give time"], axis=0) - [0, 20, 100]
print("Best action by band:", ", ".join(adds.idxmax(axis=1)))

# %% tags=["remove-input"]
page.actions(adds)

# %% [markdown]
# We have assumed that the safest would pay anyway, and that the riskiest mostly cannot. A single
# cut-off that sent the worst scores to enforcement would begin with band 1, lose 40 on each case,
# and press hardest on those least able to pay. What counts is the **uplift**, $y_j - y_0$, and a
# risk score does not measure it.
#
# Ordinary records do not measure uplift either. If officers enforce only against those who look
# unwilling, enforcement can seem to *lower* the chance of payment. It takes a trial in which,
# within each band, the action is chosen at random.
#
# ## Exercises
#
# **1. By hand.** An audit also costs the taxpayer 250 in time and fees. Count that as a cost of
# auditing. Which bands are audited, and how many honest taxpayers are spared?

# %% [markdown] tags=["solution"]
# **Solution.** By (1) the break-even bad rate is 750 / 5,000 = 15%. Band 2, at 12%, does not pay,
# and its 880 honest taxpayers are left alone.

# %% tags=["solution"]
dearer = sw.Economics(gain=0.15, loss=0.85)
print(f"Pass from band {sw.best_cutoff(everyone, dearer).cutoff}")

# %% [markdown]
# **2. In code.** To narrow the gap, the tax office stops auditing band 2 in the North only. What
# does that cost, and what does it change?

# %% tags=["solution"]
before, after = (sw.group_outcomes(regions, audit, cutoff=c).loc[0] for c in (3, 2))
cost = (before.profit_per_applicant - after.profit_per_applicant) * 2000 * 5000
print(f"Cost {cost:,.0f}; goods audited {after.goods_rejected:.1%}")

# %% [markdown] tags=["solution"]
# It gives up 6% of the yield, and the share of correct northern returns that are audited falls from
# 39% to 14%. But two people with the same risk are then treated differently because of their group,
# which the law may forbid. Dropping band 2 for both groups avoids that, and costs 100,000.

# %% [markdown]
# **3. Judgement.** The office plans to rebuild its score each year from the audits that the score
# chose, counting every return that was not audited as correct. What will happen?

# %% [markdown] tags=["solution"]
# **Solution.** Bads can be found only where it already looks, so the score will confirm itself.
# The North will seem to hold most of the bads, though it holds under half. The office should leave
# unaudited returns out, and keep auditing a random sample of all returns. This is the lender's
# problem of [reject inference](misclassification.ipynb), except that here it is the accepted whose
# outcome is never seen.

# %% tags=["solution"]
north, all_bads = bad_rates * [400, 500, 400, 400, 300], everyone.bads
print(f"Share of the bads found: {north[:2].sum() / all_bads[:2].sum():.0%}")
print(f"Share of all bads: {north.sum() / all_bads.sum():.0%}")

# %% [markdown]
# **4. By hand.** The office with 10,000 hours can hire more from an agency, at 80 an hour in place
# of 50. How many should it hire, and what does it gain?

# %% [markdown] tags=["solution"]
# **Solution.** An agency hour costs 30 more, so it is worth hiring while the shadow price is above
# 30. The other 45 companies net 60 an hour and take 9,000 hours. Next come the expense claims, at
# only 20. So hire 9,000 hours, and gain 9,000 × (60 − 30) = 270,000.

# %% tags=["solution"]
steps, hired = audits["By yield an hour"], np.arange(0, 23_000, 500)
net = np.interp(10_000 + hired, steps.effort, steps.value) - 30 * hired
print(f"Hire {hired[net.argmax()]:,} hours and gain {net.max() - net[0]:,.0f}")

# %% [markdown]
# **5. In code.** The lender's letter only invites an application, and responders whose loans would
# lose money are declined. What does each order earn from 20,000 letters? Is the risk score still
# needed before the mailing?

# %% tags=["solution"]
invited = names.assign(value=names.response * loan.clip(lower=0) - 1)
for name, order in (orders | {"By both": invited.value}).items():
    steps = worked(invited, by=order)
    print(f"{name}: {np.interp(20_000, steps.effort, steps.value):,.0f}")

# %% [markdown] tags=["solution"]
# Mailing by response pays, since a risky name costs only its letter. But half of the budget still
# goes on people who would be declined, and 400 of them apply only to be refused. Using both scores
# earns twice as much.

# %% tags=["remove-cell"]
page.close()
