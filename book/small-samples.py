# %% [markdown]
# # Small samples and generic scorecards: scoring with little data
#
# **We have only a few hundred loans of our own. Should we build a scorecard on them, or borrow one
# that was built on other people's?**

# %% tags=["parameters", "remove-cell"]
portfolio = "cards"
lgd = None
segment = None
current_cutoff = None

# %%
import numpy as np
import pandas as pd

import scoreworth as sw
from scoreworth_pages import small_samples

settings = {"lgd": lgd, "segment": segment, "current_cutoff": current_cutoff}
page = small_samples.open(portfolio, **settings)

# %% tags=["remove-input"]
page.answer()

# %% [markdown]
# **This chapter teaches** how a scorecard overfits a small sample, how to borrow one from similar
# lenders, and how to build one from very few loans. Read [scorecard development](scorecard.ipynb)
# and [the value of information](triangle.ipynb) first. It follows sections 12.2 and 13.5 of
# [Thomas, Edelman and Crook (2002)](references.md).
#
# ## Overfitting: noise, or the wrong population
#
# A scorecard gives points to each attribute, or answer, of a few characteristics. Those points are
# learnt from the loans that have the attribute, so a small sample is spread thin. Say that you have
# lent to 25 tenants, of whom 5 went bad. Your estimate of their bad rate is 20%, with a standard
# error of $\sqrt{0.2 \times 0.8 / 25}$ = 8 percentage points. Lenders like you know their own
# tenants' rate almost exactly, but their tenants are not yours. If the true rates differ by 2
# percentage points, their figure is still four times as accurate as your own.
#
# Your error shrinks as you lend more, and theirs does not. If an attribute's true bad rate is $p$,
# and differs by $\delta$ between the populations, the two errors are equal when it has
#
# $$
# n^* = \frac{p \, (1 - p)}{\delta^2} \tag{1}
# $$
#
# loans. Here that is 400 tenants, or 2,000 loans if one borrower in five is a tenant. Halve the
# difference and you need four times as many: there is no universal minimum sample.
#
# To see the noise, we simulate a lender whose applicants answer eight yes-or-no questions, and fit
# a card to 120 of its loans. Every yes truly adds 0.4 to the log odds, or 12 points.

# %%
rng = np.random.default_rng(1)


def lender(loans, effects=0.4):
    answers = rng.integers(2, size=(loans, 8))
    log_odds = (answers * effects).sum(axis=1)
    bad = rng.random(loans) < 1 / (1 + np.exp(log_odds))
    said = np.where(answers, "yes", "no")
    return pd.DataFrame(said, columns=list("ABCDEFGH")), bad


answers, bad = lender(120)
card = sw.fit_scorecard(answers, bad)
print(card.points.set_index(["attribute", "characteristic"]).points.unstack())

# %% [markdown]
# Each true gap between yes and no is 12 points, and the fitted gaps are far from it. The card has
# learnt the accidents of its sample along with the truth, which is **overfitting**. We judge it by
# accepting the best 70%, at a gain of 0.1 on a good and a loss of 0.5 on a bad.


# %%
def profit(card, answers, bad):
    ranked = np.argsort(-card.score(answers), kind="stable")
    accepted = ranked[: round(0.7 * len(bad))]
    return np.where(bad, -0.5, 0.1)[accepted].sum() / len(bad)


new, larger = lender(20_000), sw.fit_scorecard(*lender(5000))
print(f"On its own 120 loans:  {profit(card, answers, bad):.2%}")
print(f"On new loans:          {profit(card, *new):.2%}")
print(f"A card from 5,000:     {profit(larger, *new):.2%}")

# %% [markdown]
# The first figure is the card's **apparent** profit, and the second is what it really earns. Every
# card below is judged on loans that it never saw, and all accept the same share, so only their
# ranking matters. Each extra bad rejected then lets in a good, which on uniform terms is worth
# $g + \ell$. So rejecting a share $\Delta F_B$ more of the bads adds, per applicant,
#
# $$
# \Delta \pi = (g + \ell) \, p_B \, \Delta F_B. \tag{2}
# $$
#
# ## Generic scorecards: borrowing a card
#
# A **generic scorecard** serves several populations. It can be made in two ways.
#
# - **Averaging.** Each lender builds a card on the same attributes, and the points are averaged.
#   No loan data change hands, and every lender has an equal say.
# - **Pooling.** The lenders put their loans together and build one card. Every loan has an equal
#   say, so the large lenders dominate.
#
# Suppose that a lender with 900 loans gives home owners 20 points, and one with 100 loans gives
# them 80. Averaging gives 50, and pooling about 0.9 × 20 + 0.1 × 80 = 26. If the 80 is mostly luck,
# pooling is right to discount it.
#
# A lender that goes its own way can keep the shared characteristics and fit the points afresh
# (**own weights**), or pick the characteristics too (**own variables**). Each step fits its own
# population more closely, and lets in more noise.
#
# ### The published evidence
#
# The generic card lost in three published studies.
#
# - Overstreet, Bradley and Kemp (1992) averaged the cards of US credit unions. At equal approval,
#   the generic card rejected 62% of the bads, and each union's own card 70%.
# - Overstreet and Bradley (1996) pooled such loans. With 10% of goods rejected, the figures were
#   53% and 58%.
# - Platts and Howe (1997) pooled five European countries. Own weights saved 4% to 6% of bad debt
#   in four of them, and 12% in the United Kingdom. Own variables saved more.
#
# By (2), the first gap is worth 0.6 × 0.2 × 0.08, or about 1% of the money applied for, to a lender
# with our simulated terms and one bad in five.
#
# ### On this portfolio
#
# Each segment plays a lender. A card takes the characteristics with the highest
# [information value](scorecard.ipynb), and is **cross-validated**: built on four fifths of the
# loans and judged on the other fifth, or **fold**, five times over.

# %% tags=["remove-input"]
page.generic_cards()

# %% [markdown]
# ## Shrinkage and priors: a card from 120 loans
#
# Sometimes there is no card to borrow. Lucas and Powell (1997) had 120 self-employed customers and
# 84 characteristics. They kept 13, and scored each attribute from its own good rate after
# correcting that rate twice.
#
# **First, shrink it.** In a small sample the attribute that looks best has usually been lucky, and
# the one that looks worst unlucky. **Shrinkage** moves the good rate $\hat v_i$ of each attribute
# $i$ towards that of the whole sample, $p_G$ (Thomas, Edelman and Crook's 12.1):
#
# $$
# \tilde v_i = z \, \hat v_i + (1 - z) \, p_G. \tag{3}
# $$
#
# We set the weight $z$ by the James–Stein rule. For a characteristic with $k$ attributes, of which
# the $i$th has $n_i$ loans,
#
# $$
# \begin{aligned}
# z &= \max\left(0,\; 1 - \frac{k - 3}{\chi^2}\right), \cr
# \chi^2 &= \sum_i \frac{n_i \, (\hat v_i - p_G)^2}{p_G \, p_B}.
# \end{aligned} \tag{4}
# $$
#
# The more the spread $\chi^2$ exceeds what chance would give, the less the rates shrink. With three
# attributes or fewer, they are left alone.
#
# **Second, ask an expert.** She believes that the good rate is $e_i$, and is as sure as if she had
# seen $m$ such loans. This **prior** belief is a beta distribution, and updating it means adding
# the real loans to her imaginary ones:
#
# $$
# \bar v_i = \frac{m \, e_i + n_i \, \tilde v_i}{m + n_i}. \tag{5}
# $$
#
# The attribute's points are then its **weight of evidence** (WoE), the log of its odds over the
# sample's odds $o$:
#
# $$
# w_i = \ln \frac{\bar v_i / (1 - \bar v_i)}{o}. \tag{6}
# $$
#
# Here is an invented sample of 120 loans, 96 of them good, in four bands of 30 by years in
# business. Each band would have 24 goods if the years told us nothing. They have 20, 23, 25 and 28,
# so $\chi^2$ = (16 + 1 + 1 + 16) / (30 × 0.8 × 0.2) = 7.08 and $z$ = 0.86. The last band's 93.3%
# shrinks to 91.5%. An expert who says 85%, with $m$ = 50, brings it to
# (50 × 0.85 + 30 × 0.915) / 80 = 87.4%.

# %%
goods, bads, opinion = [20, 23, 25, 28], [10, 7, 5, 2], [0.70, 0.80, 0.85, 0.85]
page.worked(goods, bads, opinion, worth=50)

# %% [markdown]
# The last band's raw weight rests on two bads, and the corrections cut it by more than half. Each
# step is sensible, but no theory joins them, so we test each kind of card on small samples of the
# lender's loans. The generic card is pooled from the *other* segments alone. We also try the log
# ratio of rates, $\ln(\bar v_i / p_G)$, which is [Thomas, Edelman and Crook's form](departures.md)
# of (6).

# %% tags=["remove-input"]
page.small_cards()

# %% [markdown]
# Shrinkage only reweighs the sample. A prior brings in knowledge from outside.
#
# ## The learning curve: how many loans are enough?
#
# A **learning curve** repeats that test on larger and larger samples. The generic card uses none of
# the lender's loans, so it is a level line. The crossing is the counterpart of (1) for a whole
# card.

# %% tags=["remove-input"]
page.learning_curve()

# %% [markdown]
# Where the band covers the level line, the regression's lead may be chance. Curves that meet at a
# shallow angle fix the crossing poorly, so read it as an order of magnitude.
#
# The card with shrinkage scores each characteristic alone. That leaves less to estimate, but counts
# overlapping evidence twice, which more loans do not cure.
#
# ## What could mislead
#
# **Segments of one portfolio are more alike than separate lenders.** They share a period, a
# definition of bad and a way of recording each answer. A card from outside may be overtaken sooner.
#
# **A borrowed card ranks, but sets no cut-off.** We fixed the approval rate. Finding where lending
# stops paying takes your own bad rate.
#
# **These cards predict default, not profit.** Where riskier borrowers pay more, a card can reject
# more bads and earn no more. One that favours large loans lends more at the same approval rate.
#
# **Count the bads, not the loans.** At a bad rate of 3%, 120 loans hold three or four.
#
# **Our expert is unusually well informed.** She knows thousands of similar loans exactly. A real
# one may be wrong and sure of it, and with a large $m$ the data cannot correct her.
#
# **[Leakage and unseen rejects](scorecard.ipynb)** mislead these cards as they do any other.
#
# **A card for each group makes the group part of the decision.** Do not split by sex, age or any
# other protected trait. We pass over a `segment` whose name suggests one, but cannot recognise them
# all, and we use the `features` as given.
#
# ## Takeaways
#
# - Your own card suffers from noise, which more loans cure. A generic card suffers from the
#   difference between populations, which they do not.
# - Halve that difference, and it takes four times the loans to overtake the generic card.
# - With very few loans, try a borrowed card first. If there is none, ask an expert: shrinkage alone
#   adds no knowledge.
# - Never report a card's profit on the loans that it was built on.
#
# ## Going further
#
# ### Cross-validation, the bootstrap and the jackknife
#
# A lender that really has only 120 loans cannot hold any back. The excess of its card's apparent
# profit over the real one is the **optimism**. Three methods take it out by building the card
# again, cut-off included.
#
# - **Cross-validation** judges the card on five held-out folds. The rebuilt cards have a fifth
#   less data than the real one, so it errs on the low side.
# - **The bootstrap** draws $n$ loans from the $n$ with replacement, and builds a card on the draw.
#   It corrects too little, because nearly two thirds of the loans that test each card also helped
#   to build it.
# - **The jackknife** does the same with the $n$ samples that each leave out one loan. They are so
#   close to the whole that the difference must be scaled up, by $n - 1$. Beyond 120 loans we leave
#   out each of ten groups in turn, and scale by nine.
#
# Write $\pi_j^{\text{own}}$ and $\pi_j^{\text{all}}$ for the profit of the $j$th rebuilt card on
# its own sample and on the whole one. The last two estimates are then
#
# $$
# \pi^{\text{app}} - \psi \, \operatorname{mean}
# \left(\pi_j^{\text{own}} - \pi_j^{\text{all}}\right), \tag{7}
# $$
#
# where $\pi^{\text{app}}$ is the apparent profit, and $\psi$ is 1 for the bootstrap and $n - 1$ for
# the jackknife.
#
# To mark these estimates, we deal the lender's loans into small samples. The loans outside each
# show what its card really earns.

# %% tags=["remove-input"]
page.estimates()

# %% [markdown]
# Every choice must be repeated inside the test. Picking 13 characteristics out of 84 on the whole
# sample, and then cross-validating only their points, leaves much of the optimism in. Our samples
# have it easy: their attributes are given, and their points slightly shrunk.
#
# ### The flat maximum
#
# Why does a borrowed card work, when none of its points is right for you? Near the best points, an
# error costs only in proportion to its square. Many quite different cards therefore earn nearly the
# same. This is the **flat maximum**.
#
# Suppose that the characteristics are independent, and that we add random errors to the points,
# typically $\varepsilon$ times as large as the points are. The spoilt score's correlation with the
# true one is then
#
# $$
# \frac{1}{\sqrt{1 + \varepsilon^2}}, \tag{8}
# $$
#
# and a score keeps roughly that share of its gain over random selection. The top is flatter where
# characteristics tell the same story, since one covers for an error in another. We try this on a
# card built on all the segments.

# %% tags=["remove-input"]
page.flat_maximum()

# %% [markdown]
# ## Exercises
#
# **1. By hand.** Five regions have 20 loans each, of which 14, 15, 16, 17 and 18 are good. Find the
# James–Stein weight and the last region's shrunken good rate. An expert puts that rate at 75%, and
# her opinion is worth 20 loans. What is the region's weight of evidence?

# %% [markdown] tags=["solution"]
# **Solution.** Each region would have 16 goods on average, so $\chi^2$ = (4 + 1 + 0 + 1 + 4) /
# (20 × 0.8 × 0.2) = 3.125 and $z$ = 1 − 2 / 3.125 = 0.36. The rate shrinks from 90% to 83.6%. The
# expert counts for as much as the loans, which gives 79.3%. Those are odds of 3.83 against the
# sample's 4, so the region that looked best gets ln(3.83 / 4) = −0.04.

# %% [markdown]
# **2. In code.** Take the card built on 5,000 loans as generic. At another lender the eight
# `effects` are above and below 0.4 in turn, by a gap of 0.1. Does it beat that card with 240 loans
# of its own, or with 3,840? And with a gap of 0.4?

# %% tags=["solution"]
for gap in (0.1, 0.4):
    effects = 0.4 + gap * np.array([1, -1] * 4)
    test = lender(20_000, effects)
    for size in (240, 3840):
        own = sw.fit_scorecard(*lender(size, effects))
        lead = profit(own, *test) - profit(larger, *test)
        print(f"Gap {gap}, {size} loans: a lead of {lead:+.2%}")

# %% [markdown] tags=["solution"]
# At the small gap, 240 loans lose to the generic card and 3,840 are about level with it. At the
# large one, 240 are enough. By (1), four times the gap needs a sixteenth of the loans.

# %% [markdown]
# **3. Judgement.** An analyst builds a card with 13 characteristics on 120 loans. On those loans,
# accepting the best 70% turns a business that about breaks even into a clearly profitable one. He
# proposes to launch it. What do you ask for?

# %% [markdown] tags=["solution"]
# **Solution.** Ask what the same procedure finds when there is nothing to find. Here the
# characteristics are simulated noise, and one loan in six is bad, so every card's true profit
# is zero.

# %% tags=["solution"]
noise, bad = pd.DataFrame(rng.random((120, 13))), np.arange(120) < 20
card = sw.fit_scorecard(noise, bad, bins=4)
print(f"Apparent profit: {profit(card, noise, bad):.1%}")

# %% [markdown] tags=["solution"]
# With 52 attributes to explain 20 bads, pure noise seems to earn much of the 7% that a perfect
# card would. Ask for a cross-validated figure, with the choice of characteristics repeated in
# every fold, and for a generic card's profit on the same loans.

# %% tags=["remove-cell"]
page.close()
