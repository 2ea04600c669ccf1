# %% [markdown]
# # Securitisation: pools, tranches and expected credit loss
#
# **If these loans were sold to investors as a pool, how much could the buyers lose, and how much
# of that can the score tell them?** A lender who keeps its loans cares most about the average
# loss. A buyer who is promised safety cares about the worst case in a hundred.

# %% tags=["parameters", "remove-cell"]
portfolio = "instalments"
lgd = None
default_correlation = None
annual_funding_rate = None

# %%
import pandas as pd

import scoreworth as sw
from scoreworth_pages import securitisation

page = securitisation.open(
    portfolio,
    lgd=lgd,
    default_correlation=default_correlation,
    annual_funding_rate=annual_funding_rate,
)

# %% tags=["remove-input"]
page.answer()

# %% [markdown]
# **This chapter teaches** how bad rates become a distribution of losses, who bears them, and how
# the same figures give provisions and capital. You need [odds](portfolio.ipynb) and the normal
# distribution. The account of the market is that of
# [Thomas, Edelman and Crook (2002)](references.md), sections 14.6 and 14.7.
#
# ## Selling loans
#
# In a **securitisation** a lender, the *sponsor*, sells loans to a company that exists only to
# hold them. This *special-purpose vehicle* pays for the loans by issuing notes, and pays the notes
# from what the borrowers send. Investors are exposed to these loans and not to the rest of the
# sponsor's business, so a weak lender with sound loans can raise money more cheaply than in its own
# name.
#
# A buyer cannot read ten thousand files, so it starts from the scores. But points are a private
# scale. At one lender 600 may stand for 20 goods to each bad, and at another for 5. A pool of
# "loans at 600" could then have any bad rate from 4.8% to 16.7%. So turn each scorecard into odds
# of the same event over the same time, and pool on those.
#
# ## Default correlation: what a score leaves out
#
# Take a pool of two loans of 1. Each has a 10% chance of default, and nothing is recovered. A
# *junior* investor bears the first loss of 1, and a *senior* investor the second. The two borrowers
# may have nothing in common, or they may stand or fall with one employer.
#
# | The chance that | Nothing in common | One employer |
# |---|--:|--:|
# | Neither defaults | 81% | 90% |
# | One defaults | 18% | 0% |
# | Both default | 1% | 10% |
# | The junior loses | 19% | 10% |
# | The senior loses | 1% | 10% |
#
# The scores are exactly right in both cases, and the expected loss is 0.2 in both. Yet the senior
# investor's risk differs tenfold. A score is a statement about one borrower at a time, and no list
# of such statements says which borrowers will fail *together*.
#
# ## The Vasicek one-factor model
#
# [Vasicek (1987)](references.md) gives each borrower $i$ a hidden financial strength $X_i$, made
# of an economy $Z$ that everyone shares and private luck $\varepsilon_i$:
#
# $$
# X_i = \sqrt{\rho}\, Z + \sqrt{1 - \rho}\, \varepsilon_i. \tag{1}
# $$
#
# $Z$ and each $\varepsilon_i$ are independent standard normal variables. So $X_i$ is standard
# normal too, and any two strengths have the **asset correlation** $\rho$, which is what the setting
# `default_correlation` takes. The two cases above are $\rho = 0$ and $\rho = 1$. A borrower with
# bad rate $p$ defaults if $X_i < \Phi^{-1}(p)$, where $\Phi$ is the normal distribution function.
# The score sets that threshold, and has no say in $\rho$.
#
# Once the economy is known, only private luck is left. Loans then default independently, at the
# rate
#
# $$
# p(Z) = \Phi\left(\frac{\Phi^{-1}(p) - \sqrt{\rho}\, Z}{\sqrt{1 - \rho}}\right). \tag{2}
# $$
#
# In a large pool private luck averages out, and the economy does not. If band $k$ holds a share
# $w_k$ of the pool, the share that is lost is
#
# $$
# \Lambda(Z) = \mathrm{LGD} \sum_k w_k \, p_k(Z). \tag{3}
# $$
#
# A worse economy always means a larger loss. So the worst loss in a hundred is simply the loss in
# the worst economy in a hundred. In general the loss that is not exceeded with probability
# $\alpha$, the **value at risk**, is
#
# $$
# \Lambda_\alpha = \Lambda\big({-\Phi^{-1}(\alpha)}\big). \tag{4}
# $$
#
# Try it with a bad rate of 2%, $\rho = 0.15$ and nothing recovered. The threshold is −2.054, and
# the worst economy in a hundred is $Z = -2.326$. Equation (2) gives
# Φ((−2.054 + 0.387 × 2.326) / 0.922) = Φ(−1.25) = 10.6%, five times the average.

# %%
plain = sw.pool_losses(0.02, lgd=1, correlation=0.15)
print(f"One in 100: {plain.quantile(0.99):.2%}")
print(f"One in 1,000: {plain.quantile(0.999):.2%}")

# %% [markdown]
# ## Tranches: who bears the loss
#
# Few buyers want a pool as it stands, so the notes are divided into **tranches**. The junior
# tranche loses first, then the mezzanine, and the senior last. If the notes are short by a share
# $Y$, the tranche that runs from $Y_1$ to $Y_2$ loses this share of its money:
#
# $$
# \frac{\min(Y, Y_2) - \min(Y, Y_1)}{Y_2 - Y_1}. \tag{5}
# $$
#
# Cut the notes at 3% and 7%, and let the pool lose 4%. The junior tranche is wiped out, the
# mezzanine loses one of its four points, or 25%, and the senior loses nothing. Averaging (5) over
# the economy gives each tranche's expected loss.

# %%
plain.tranches([0.03, 0.07]).round(4)

# %% [markdown]
# Weighted by size, the three add up to the pool's 2%: tranching only moves losses.
#
# ## The published example
#
# For the [Basel Committee (2006)](references.md), the capital behind a retail loan is
# $\Lambda_{0.999}$ less the expected loss, and its **risk weight** is 12.5 times that. The bad rate
# is the probability of default (PD) within a year, and $\rho$ is 15% for residential mortgages and
# 4% for revolving loans, such as cards.

# %%
basel = pd.DataFrame(
    {
        "Loans": ["Mortgages"] * 3 + ["Revolving"] * 3,
        "Correlation": [0.15] * 3 + [0.04] * 3,
        "PD": [0.001, 0.01, 0.02] * 2,
        "Printed": [0.1069, 0.5640, 0.8794, 0.0271, 0.1722, 0.2892],
    }
)
for row in basel.itertuples():
    loans = sw.pool_losses(row.PD, lgd=0.45, correlation=row.Correlation)
    capital = loans.quantile(0.999) - loans.expected_loss
    basel.loc[row.Index, "Computed"] = 12.5 * capital

# %% tags=["remove-input"]
page.published(basel)

# %% [markdown]
# All six agree. With the same PD and LGD, a mortgage needs three to four times the capital of a
# card, through correlation alone. This chapter's tranches assume the mortgage figure unless
# `default_correlation` is set. By the regulator's standard that is severe for other consumer loans.
#
# ## On this portfolio
#
# ### Pools by odds
#
# The pool holds every booked loan, as if sold on the day that it was made. Its size, default and
# loss come from [the ledger](profit-scoring.ipynb), which forecasts open loans. We cut the score
# into at most twenty bands, and group them into pools split at odds of 5, 10, 20 and 40.

# %% tags=["remove-input"]
page.pools()

# %% [markdown]
# ### The loss distribution
#
# In the whole pool, each band keeps its own bad rate and its own loss on a default. To check (4),
# which is for infinitely many loans, simulate 50,000 economies and count the defaults in each.

# %%
losses = sw.pool_losses(page.portfolio)

# %% tags=["remove-input"]
page.tail(losses)

# %% [markdown]
# ### Sizing the tranches
#
# We let the junior tranche absorb the worst loss in ten, and the mezzanine the worst in a hundred,
# both rounded up. That rule is our own, and not a rating agency's.

# %%
tranches = losses.tranches()

# %% tags=["remove-input"]
page.tranches(tranches)

# %% [markdown]
# The slider moves the one number that the scores do not supply. The dot is the worst loss in a
# hundred, and the curve's height at the edge of the shading is the senior tranche's chance of a
# loss. With no correlation, the loss always equals its mean.
#
# ## PD, LGD and EAD: expected credit loss (IFRS 9) and Basel capital
#
# A lender that keeps its loans meets the same distribution twice. Its accounts set aside a
# provision for the mean, and its regulator asks for capital against the tail. **This section
# teaches the ideas. It is no regulatory or accounting calculation:** it leaves out discounting,
# economic scenarios, downturn LGDs, floors and the official definitions of default.
#
# ### PD × EAD × LGD
#
# An **expected credit loss** (ECL) has three factors. The **probability of default** (PD) says how
# likely a default is within some horizon. The **exposure at default** (EAD) is what is then owed,
# and the **loss given default** (LGD) is the share of that which is never recovered:
#
# $$
# \mathrm{ECL} = \mathrm{PD} \times \mathrm{EAD} \times \mathrm{LGD}. \tag{6}
# $$
#
# Lend 1,000 for two years, with an LGD of 80%. It has a 4% chance of default in the first year,
# owing 750 on average, and a 3% chance in the second, owing 250. The first year's ECL is
# 0.04 × 750 × 0.8 = 24, and the second's is 6.
#
# ### Twelve-month and lifetime ECL under IFRS 9
#
# The accounting standard [IFRS 9](references.md) sorts loans into three stages. A new loan is in
# stage 1, and carries the **twelve-month ECL**: the loss from defaults in the next twelve months,
# or 24 here. If its credit risk rises significantly it moves to stage 2, and carries the **lifetime
# ECL**, or 30. An impaired loan is in stage 3, and also carries the lifetime figure.
#
# Below, EAD and ECL are shares of the principal. The lifetime row is the pool's expected loss, and
# the [life tables](survival.ipynb) say how much of it falls in the first year. Each PD weighs loans
# by their size, so it differs from the share of loans that default.

# %% tags=["remove-input"]
page.credit_loss()

# %% [markdown]
# ### The Basel retail capital formula
#
# Capital covers the **unexpected loss**, from the mean to the worst year in a thousand. For each
# unit of EAD, which for a new loan is its whole principal, equations (2) to (4) give
#
# $$
# \mathrm{LGD} \, \big[\, p\big({-\Phi^{-1}(0.999)}\big) - \mathrm{PD} \,\big], \tag{7}
# $$
#
# with the twelve-month PD as the bad rate. For retail loans other than mortgages and cards, the
# correlation falls from 16% towards 3% as the PD rises: $\rho = 0.03 v + 0.16 (1 - v)$, with
# $v = (1 - e^{-35\,\mathrm{PD}}) / (1 - e^{-35})$ ([Financial Conduct Authority](references.md)).

# %% tags=["remove-input"]
page.capital()

# %% [markdown]
# ## What could mislead
#
# **The correlation is an input.** A million loans from one year are one draw of $Z$, so measuring
# $\rho$ takes many years that include bad ones. The interval in the answer leaves that doubt out.
# Over a life of several years, one draw of $Z$ also supposes that a slump lasts throughout.
#
# **The bad rates are taken as long-run averages.** If they come from a boom, every loss here is
# too low. If they come from a slump, the model puts a second slump on top of it.
#
# **One normal factor is a convenience.** Real pools are concentrated in regions and trades, and
# recoveries tend to fall just when defaults rise. Both can make the far tail worse than the
# model's, and the senior tranche is nothing but far tail.
#
# **Interest is ignored.** In a real deal the **excess spread**, interest beyond what the notes are
# owed, usually absorbs losses before any tranche does. So the junior tranche's expected loss is not
# its expected return.
#
# **The seller knows more than the score.** Odds measured on loans that a lender kept may not hold
# for loans that it chose to sell, or made in order to sell.
#
# ## Takeaways
#
# - Pool on odds. Points from different scorecards cannot be compared.
# - Scores give a pool's expected loss, PD × EAD × LGD. Its tail needs a correlation as well, from
#   somewhere else.
# - Provisions cover the expected loss, and capital or junior tranches cover the unexpected.
#
# ## Going further
#
# ### Who gains from correlation

# %% tags=["remove-input"]
page.by_correlation()

# %% [markdown]
# This is the two-loan table again. Correlation makes very good years more likely as well as very
# bad ones. The junior investor, who cannot lose more than everything, gains from it, and the
# senior investor pays.
#
# ### How loans are transferred
#
# A *servicer*, often the sponsor, goes on collecting, and a *trustee* looks after the investors.
# *Novation* writes a new contract with each borrower. Under *assignment* borrowers keep paying the
# lender, who passes the money on. Under *subparticipation* the vehicle has a claim on the sponsor
# alone, and so can be hurt by the failure of either the borrowers or the sponsor.
#
# ### Credit enhancement
#
# Tranching, or **subordination**, is one of four ways to put somebody else's money in the way of
# the loss. **Overcollateralisation** puts more loans into the pool than there are notes. A **cash
# reserve** is set aside to make up any shortfall, and a **guarantee** is a third party's promise to
# do the same. Back notes of 1 with loans of $1 + u$, and with a reserve and guarantee that together
# come to $K$. Then the shortfall in (5), if it is positive, is
#
# $$
# Y = (1 + u) \Lambda - u - K. \tag{8}
# $$

# %%
plain.tranches([0.03, 0.07], overcollateral=0.01, reserve=0.01).round(4)

# %% [markdown]
# For this portfolio, each of the last four rows below adds one protection to the same tranches.
# Both guarantors are assumed to fail one time in fifty. One fails for reasons of its own. The other
# follows (1) with a correlation of 80%, as it might if it had guaranteed many pools like this one.

# %% tags=["remove-input"]
page.enhancements()

# %% [markdown]
# Extra loans can never do better than cash, since some of them default too. A guarantee is needed
# in the worst economies, so what matters is whether the guarantor survives those. Rating agencies
# usually rate a guaranteed note no higher than its guarantor: the *weak-link* principle.
#
# ### Stress testing
#
# These illustrative stresses keep the tranches and make their inputs worse. Correlation leaves the
# expected loss alone, so no check of the scorecard's accuracy would reveal it.

# %% tags=["remove-input"]
page.stress()

# %% [markdown]
# ### Prepayment and average life
#
# Thomas, Edelman and Crook note that mortgages are on average written for over 25 years and last
# fewer than seven. A borrower who **prepays** stops paying interest.
#
# At the start of month $t$ the schedule leaves a balance $b_t$ of each unit lent, and a share
# $L(t-1)$ of the loans has neither defaulted nor been prepaid. The **average life** is the time
# for which a unit of principal stays out: $\sum_t L(t-1) \, b_t / 12$ years. A buyer who wants a
# yearly return of $y$ values the pool at
#
# $$
# 1 + \sum_t \frac{L(t-1) \, m_t}{(1 + y/12)^t}. \tag{9}
# $$
#
# Here $m_t$ is the margin that a live loan expects in month $t$: its interest, less its losses and
# the buyer's return on $b_t$. Prepayment shrinks $L$, which takes value away if the margin is
# positive. Take 25-year mortgages at 6% a year that never default.

# %% tags=["remove-input"]
page.mortgages()

# %% [markdown]
# One loan in ten prepaid each year is enough to more than halve the life. A buyer who wants 6% is
# indifferent. One who wants 4% has paid a premium for interest that never comes, and one who wants
# 8% is glad to have the money back.
#
# For this portfolio, [life tables](survival.ipynb) by term and by price give the timing, and the
# default hazards are scaled to give the ledger's lifetime loss. The value is discounted and has no
# costs taken off, so it is not the lender's profit. Changing only the speed misses two things:
# borrowers refinance when rates fall, and the safest find it easiest.

# %% tags=["remove-input"]
page.prepayment()

# %% [markdown]
# ## Exercises
#
# **1. By hand.** Notes of 100 are cut into a junior tranche of 5, a mezzanine of 10 and a senior
# of 85. Behind them stand loans of 104 and a reserve of 2. The loans lose 12.5%. Who loses what?
# How much can the loans lose before the senior tranche is touched?

# %% [markdown] tags=["solution"]
# **Solution.** The loans lose 13. The extra loans absorb 4 and the reserve 2, which leaves the
# notes short by 7. The junior tranche loses all its 5, and the mezzanine 2 of its 10. The senior
# has 4 + 2 + 5 + 10 = 21 in front of it, which is 21 / 104 = 20.2% of the loans.

# %% [markdown]
# **2. In code.** A buyer sizes tranches for "loans at 600" on odds of 20 to 1, with an LGD of 60%
# and a correlation of 15%. All the loans turn out to come from a lender at which 600 means 10 to 1.
# What happens to the senior tranche's chance of a loss?

# %% tags=["solution"]
believed = sw.pool_losses(1 / 21, lgd=0.6, correlation=0.15)
delivered = sw.pool_losses(1 / 11, lgd=0.6, correlation=0.15)
points = believed.tranches().start[1:]
for name, loans in (("Believed", believed), ("Delivered", delivered)):
    print(f"{name}: {loans.tranches(points).chance_of_loss.iloc[-1]:.1%}")

# %% [markdown] tags=["solution"]
# It grows about eightfold. A tranche far out in the tail magnifies any error in the odds.

# %% [markdown]
# **3. By hand.** A book of 10 million has an LGD of 70%. Its PD is 3% over twelve months, with an
# EAD of 90% of the principal, and 10% over its life, with an EAD of 60%. Find the provision in
# stage 1. A downturn moves a fifth of the book to stage 2, before any PD is revised. What then?

# %% [markdown] tags=["solution"]
# **Solution.** The twelve-month ECL is 0.03 × 0.9 × 0.7 = 1.89%, or 189,000. The lifetime ECL is
# 4.2%, so the provision becomes 0.8 × 1.89% + 0.2 × 4.2% = 2.35%, or 235,200. It rises by a quarter
# though no loan has defaulted.

# %% [markdown]
# **4. Judgement.** Notes have a reserve that runs out one time in 27, and an insurer guarantees all
# the rest. The insurer fails one time in 200. The sponsor multiplies the two, and says that the
# notes lose one time in 5,400. What would you ask?

# %% [markdown] tags=["solution"]
# **Solution.** Ask what else the insurer has guaranteed. Multiplying is right only if its failure
# has nothing to do with the economy. If its business is pools like this one, it fails in the very
# years when the reserve runs out, and the notes are no safer than the insurer.

# %% tags=["remove-cell"]
page.close()
