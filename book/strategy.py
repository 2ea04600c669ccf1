# %% [markdown]
# # Cut-off strategy: from one cut-off to a policy
#
# **Whom should a lender accept when it must keep within limits, and what would a recession do to
# the answer?** A real policy has a cap on risk, perhaps a cut-off for each product, and a queue
# for the underwriters, who judge applications by hand. Each extra detail fits the past a little
# better, and has to prove that it will fit the future.

# %% tags=["parameters", "remove-cell"]
portfolio = "instalments"
lgd = None
min_volume = None
max_bad_rate = None
max_loss_rate = None
policy_by = None
policy_grid = None
refer_share = None
test_from = None

# %%
import pandas as pd

import scoreworth as sw
from scoreworth_pages import strategy

page = strategy.open(
    portfolio,
    lgd=lgd,
    min_volume=min_volume,
    max_bad_rate=max_bad_rate,
    max_loss_rate=max_loss_rate,
    policy_by=policy_by,
    policy_grid=policy_grid,
    refer_share=refer_share,
    test_from=test_from,
)

# %% tags=["remove-input"]
page.answer()

# %% [markdown]
# **This chapter teaches** how to choose cut-offs under limits, how to tell a better rule from a
# luckier one, and how to stress the result. First read [the efficient frontier](frontier.ipynb).
# The chapter extends the floor on volume of [Oliver (2013)](references.md), the profit-maximising
# cut-off of [Thomas, Edelman and Crook (2002)](references.md), and the separate cut-offs of
# [Stein (2005)](references.md).
#
# ## Risk appetite: limits and their price
#
# A good earns 0.10 and a bad costs 0.50, so a group pays if fewer than one in six go bad. A lender
# has three grades and two products, with a thousand applicants in each cell. These are the bads,
# and beside them the profits:
#
# | Grade | Car loans | Cash loans |
# |---|---|---|
# | 3 | 20 bads, earning 88 | 40 bads, earning 76 |
# | 2 | 60 bads, earning 64 | 140 bads, earning 16 |
# | 1 | 120 bads, earning 28 | 260 bads, losing 56 |
#
# Grade 1 as a whole loses 28, so the best single cut-off is 2. It earns 244 with a bad rate of
# 6.5%. Now the board states its **risk appetite**: a bad rate of 6% at most. The cut-off must rise
# to 3, which earns 164. The limit **binds**, and its **price** is the 80 that it costs.

# %%
bads = [20, 60, 120, 40, 140, 260]
cells = pd.DataFrame({"product": ["car"] * 3 + ["cash"] * 3, "bads": bads})
cells = cells.assign(grade=[3, 2, 1] * 2, goods=1000 - cells["bads"])


def lender(**limits):
    counts = {"score": "grade", "good_count": "goods", "bad_count": "bads"}
    return sw.load_portfolio(cells, **counts, gain=0.1, loss=0.5, **limits)


# Profits are for each applicant, and there are 6,000.
capped = sw.advise(lender(max_bad_rate="6%"))
print(f"Cut off at {capped.policy.cutoff}, to earn {6000 * capped.profit.value:.0f}")
print(f"The cap costs {6000 * capped.prices['max_bad_rate']:.0f}")

# %% [markdown]
# Three limits can be set, alone or together. `min_volume` is a floor on the approval rate, as
# a share of the loans that can be valued.
# `max_bad_rate` caps the share of accepted loans that go bad, within any outcome window.
# `max_loss_rate` caps their credit loss as a share of the money lent, over the whole time for
# which they are valued. A floor and a cap can conflict. The advice then says so, keeps the cap,
# and comes as near to the floor as it can.
#
# ## Segmented cut-offs: one for each group
#
# The cap was dear because one cut-off must take or leave both products together. Accept every car
# loan, and only grade 3 of the cash loans. That makes 240 bads in 4,000, exactly 6%, and earns 256.
# The table's last two columns are for the loans accepted.

# %%
sw.best_strategy(lender(max_bad_rate="6%", policy_by="product")).cutoffs

# %% [markdown]
# In general, let group $k$ have the cut-off $c_k$, at which it brings a profit $\pi_k$, a number of
# loans $N_k$ and bads $B_k$. Under a cap $b$ on the bad rate, the problem is
#
# $$
# \begin{aligned}
# & \max \sum_k \pi_k(c_k) \cr
# & \text{with } \sum_k B_k(c_k) \cr
# & \qquad \le b \sum_k N_k(c_k).
# \end{aligned} \tag{1}
# $$
#
# Each of the other limits adds one such line. With no limit, each group simply takes its own best
# cut-off. With one, safe loans in one group make room for risky loans in another, so the groups
# must be solved together. This is a **multiple-choice knapsack problem**, and we give it to an
# integer programming solver.
#
# ### The published example
#
# Groups may differ in what they pay as well as in their risk. Stein's bank earns a further 50
# basis points a year from the other business of its relationship clients. His Table 1 gives the
# margin and fees, which [make a gain and a loss](misclassification.ipynb). A loan pays up to a
# default rate of gain / (gain + loss), so those clients get the looser cut-off.

# %%
fees = {"spread": 0.0125, "underwriting_fee": 0.005, "workout_fee": 0.02}
fees |= {"lgd": 0.35, "risk_free_rate": 0.04}
for extra in (0, 0.005):
    bank = sw.Economics.from_fees(**fees, relationship_value=extra)
    most = bank.gain / (bank.gain + bank.loss)
    print(f"Gain {bank.gain:.2%}, loss {bank.loss:.2%}: lend up to a rate of {most:.2%}")

# %% [markdown]
# In his Figure 5, such cut-offs decline about 16% of ordinary firms and 6% of relationship
# clients. Those shares rest on his private data, and cannot be recomputed.
#
# ### Overfitting, shrinkage and the held-out test
#
# On the loans that chose them, the best separate cut-offs cannot do worse than one, even if the
# groups were drawn from a hat. Three guards keep that **overfitting** out of the advice.
#
# - A group with fewer than 30 bads, or 30 goods, keeps the common cut-off.
# - In any other, the return in each band of scores is **shrunk** towards that of all the loans.
#   With 50 bads, a group gets half its own return and half everyone's; with $n$, its own has the
#   weight $n / (n + 50)$.
# - The rule is **cross-validated**. Each fifth of the loans is decided by the cut-offs that the
#   other four fifths chose, and so is compared with the single cut-off that they chose.
#
# A rule could win that test merely by overshooting a limit. So we take from its gain whatever the
# same overshoot would have earned one cut-off. Coarse grades can also leave one cut-off well inside
# a limit, and then even a random split gains by going nearer. The verdict allows for that.
#
# ## On this portfolio
#
# A **profit** here is a share of all the money, with declined loans earning nothing. A **return**
# is on the money lent alone.
#
# ### The limits

# %% tags=["remove-input"]
page.limits()

# %% [markdown]
# ### Cut-offs by group
#
# The columns are for the lender to name, in `policy_by`. A search for the most profitable column
# would find noise, or a stand-in for something that the law protects.

# %%
best = sw.best_strategy(page.portfolio)
best

# %% tags=["remove-input"]
page.groups(best)

# %% [markdown]
# ### A dual-score matrix
#
# With two scores, lenders often draw a grid of bands and mark each cell. Marking every cell that
# paid would leave holes made by chance. So we ask that the grid be **monotone**: a safer band on
# either score never turns an accept into a decline. The border is then a staircase, and there are
# few enough staircases to try them all. The bands are narrowest at the risky end, where cut-offs
# fall, so a cell's size says nothing of its loans. [Combining scores](combination.ipynb) compares
# other ways to use the two.

# %% tags=["remove-input"]
page.grid()

# %% [markdown]
# ### The refer band
#
# Underwriters can look again at only some applicants. A look can save the loss on a bad who
# would have been accepted, or win the gain on a good who would have been declined. With our gain
# and loss, accepting at a bad rate of 5% costs 0.05 × 0.50 = 0.025 a head in such mistakes, and
# declining at 40% costs 0.60 × 0.10 = 0.06. They peak at the cut-off, at 0.50 / 6 = 0.083. The
# **refer band** is the stretch of scores there that holds the dearest mistakes and fits the
# underwriters' time.
#
# No file of scores shows how good a second look is. We *assume* that it puts right a quarter of
# the mistakes, makes no new ones and costs nothing. Another share would scale the gain and leave
# the band where it is.

# %% tags=["remove-input"]
page.refer()

# %% [markdown]
# ### Applicants with no score
#
# A **thin file** is a credit history too short to score, which does not make the applicant a bad
# risk. We value these loans as one group. They are accepted if they clearly pay, declined if
# they lose or miss a cap, and otherwise referred.

# %% tags=["remove-input"]
page.no_score()

# %% [markdown]
# ## Stress testing
#
# Profit is what the goods earn less what the bads cost. In the example, cut-off 2 has 3,740 goods
# and 260 bads. Each good that turns bad costs 0.10 + 0.50, so 407 more bads take the whole 244.
# That is 2.56 times as many defaults, or a bad rate of 16.7% in place of 6.5%. Asking what it takes
# to break even is a **reverse stress test**.

# %%
curve = sw.profit_curve(lender())
for multiple in (1, 2, 2.56):
    stressed = curve.stressed(multiple)
    kept, anew = stressed.profits[[curve.best(), stressed.best()]]
    print(f"× {multiple}: keep it, {6000 * kept:.0f}; choose anew, {6000 * anew:.0f}")

# %% tags=["remove-input"]
page.stress()

# %% [markdown]
# The policy stressed is the one that would be saved, with any groups or grid. Where the dashed line
# is the higher, the gap is what a lender saves by seeing the change in time.
# A file's worst **vintage**, the loans issued in one period, is a stress that really happened, as
# far as its loans have ended.
#
# ## Out-of-time validation
#
# Random fifths all share the same years, so they cannot show whether a policy survives a change
# in the times. With `test_from`, the policy is chosen on the loans issued before that date, and
# judged on those issued from it.
#
# Parting the loans is not enough. A loan issued a month before the date may default two years
# later, and no one could have known. Using that outcome is **look-ahead bias**. So the earlier
# loans are rewound: those that had not yet ended are open again, with only the instalments then
# due, and are [valued as a live book](manual/valuation.md). [The review](review.ipynb) makes this
# test on every portfolio that has dates.

# %% tags=["remove-input"]
page.out_of_time()

# %% [markdown]
# ## What could mislead
#
# **A limit met in the past can be missed in the future.** The best policy sits just inside its
# cap, where chance alone will often carry it over. Set the cap below the level that must hold.
#
# **An open loan's forecast does not know its group.** On a young book, differences between groups
# are understated, and the held-out loans share one forecast with the others.
#
# **A group can be chosen by the applicant.** Tighten the five-year loan, and some of those turned
# away will ask for three years.
#
# **Stresses come together.** A recession raises defaults and the LGD at once, and it need not
# raise them in the same proportion at every score.
#
# **The held-out interval takes the fitted rules as given.** It leaves out how much they would
# differ on another sample. Trying many columns and keeping the best one spends the test.
#
# ## Takeaways
#
# - A limit that binds has a price. Show it to those who set the limit.
# - A cut-off for each group pays where groups differ at the same score, in risk or in margin.
# - Judge every extra detail on loans that had no say in it, and best of all on later ones.
# - Know the multiple of defaults at which the policy earns nothing.
#
# ## Going further
#
# ### The swap set
#
# Two policies agree on most applicants. The whole difference lies in the **swap set**: those whom
# the new rule lets in, and those whom it turns away.

# %% tags=["remove-input"]
page.swap_set()

# %% [markdown]
# ### Adverse impact
#
# A group's **adverse-impact ratio** is its approval rate over that of the most approved group. It
# is meant for groups that the law protects, and a common rule of thumb asks for an explanation
# below four fifths. It is a screen and no verdict. It counts every scored row, with any rejected
# applicants; a file of booked loans misses whoever was turned away before.
# [Fairness](other-decisions.ipynb) has other measures.

# %% tags=["remove-input"]
page.segments()

# %% [markdown]
# ### Overrides
#
# A **low-side override** is a loan made below the cut-off, and a **high-side override** is a
# refusal above it. Only the first has an outcome. Those loans were picked by hand, so they may
# flatter the other applicants with the same score.

# %% tags=["remove-input"]
page.overrides()

# %% [markdown]
# ## Exercises
#
# **1. By hand.** In the example, find the best cut-off for each product with no limit. What does
# the cap of 6% cost a lender who may set two cut-offs?

# %% [markdown] tags=["solution"]
# **Solution.** Every cell pays but the cash loans of grade 1, so the cut-offs are 1 and 2, and
# they earn 272. The cap costs 272 − 256 = 16, a fifth of what it cost with one cut-off.

# %% tags=["solution"]
round(6000 * sw.best_strategy(lender(policy_by="product")).profit)

# %% [markdown]
# **2. In code.** Sales want 60% of applicants approved, and the cap of 6% stays. Can one cut-off
# do both? Can two?

# %% tags=["solution"]
both = lender(min_volume="60%", max_bad_rate="6%", policy_by="product")
print(f"One cut-off approves {sw.advise(both).policy.approval_rate:.0%}")
two = sw.best_strategy(both).cutoffs
print(f"Two approve {two['approval_rate'] @ two['loans'] / 6000:.0%}")

# %% [markdown] tags=["solution"]
# Within the cap, one cut-off approves only a third. Two approve two thirds, and meet both limits.

# %% [markdown]
# **3. Judgement.** An analyst gives each of 80 postcodes its own cut-off. Profit rises by 40 basis
# points in sample, and by 3 on held-out loans, with an interval from −9 to 15. What do you advise?

# %% [markdown] tags=["solution"]
# **Solution.** Keep one cut-off. Nearly all of the gain was fitted noise, and what is left cannot
# be told from nothing. A postcode can also stand in for ethnicity, so the rule would add a legal
# risk for no proven profit.

# %% tags=["remove-cell"]
page.close()
