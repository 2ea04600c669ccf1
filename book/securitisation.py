# %% [markdown]
# # Securitisation: pools, tranches and expected credit loss
#
# **If these loans were sold as a pool, how much could the buyers lose, and how much of that can the
# score tell them?** A lender cares most about the average loss. A buyer who is promised safety
# cares about the worst case in a hundred.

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
# distribution. The market is described as in sections 14.6 and 14.7 of
# [Thomas, Edelman and Crook (2002)](references.md).
#
# ## Selling loans
#
# In a **securitisation** a lender, the *sponsor*, sells loans to a company that exists only to hold
# them. This *special-purpose vehicle* issues *notes* (bonds), and pays them from what the borrowers
# send. Investors are exposed to these loans alone, so a weak lender with sound loans can raise
# money cheaply.
#
# A buyer starts from the scores, but points are a private scale. At one lender 600 may stand for 20
# goods to each bad, and at another for 5. So turn each scorecard into odds of the same event over
# the same time, and pool on those.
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
# In both cases the scores are right and the expected loss is 0.2. Yet the senior investor's risk
# differs tenfold. A score describes one borrower, and cannot say which will fail *together*.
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
# normal too, and any two strengths have the **asset correlation** $\rho$, our setting
# `default_correlation`. The two cases above are $\rho = 0$ and $\rho = 1$. A borrower with bad rate
# $p$ defaults if $X_i < \Phi^{-1}(p)$, where $\Phi$ is the normal distribution function.
#
# Once the economy is known, loans default independently, at the rate
#
# $$
# p(Z) = \Phi\left(\frac{\Phi^{-1}(p) - \sqrt{\rho}\, Z}{\sqrt{1 - \rho}}\right). \tag{2}
# $$
#
# In a large pool private luck averages out, and the economy does not. If score band $k$ holds a
# share $w_k$ of the pool, and a default loses a share LGD of the loan, the pool loses
#
# $$
# \Lambda(Z) = \mathrm{LGD} \sum_k w_k \, p_k(Z). \tag{3}
# $$
#
# A worse economy always means a larger loss. So the loss that is not exceeded with probability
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
# The notes are divided into **tranches**. The junior loses first, then the mezzanine, and the
# senior last. If the notes are short by a share $Y$, the tranche that runs from $Y_1$ to $Y_2$
# loses this share of its money:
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
# Weighted by size, the expected losses add up to 2%: tranching only moves losses.
#
# ## The published example
#
# For the [Basel Committee (2006)](references.md), which sets bank rules, the **capital** (owners'
# money) behind a retail loan must cover $\Lambda_{0.999}$ less the expected loss. Its **risk
# weight** is 12.5 times that, since capital must be 8% of the weighted loans. The bad rate is the
# probability of default (PD) within a year, and $\rho$ is 15% for residential mortgages and 4% for
# revolving loans, such as cards.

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
# Through correlation alone, a mortgage needs three to four times the capital of a card. Unless
# `default_correlation` is set we assume the mortgage figure, which is severe for other consumer
# loans.
#
# ## On this portfolio
#
# ### Pools by odds
#
# The pool holds every booked loan, as if sold on the day that it was made. Sizes and losses come
# from [the ledger](profit-scoring.ipynb), our table of loan values. We cut the score into at most
# twenty bands, and group them by odds.

# %% tags=["remove-input"]
page.pools()

# %% [markdown]
# ### The loss distribution
#
# Each band keeps its own bad rate and loss. To check (4), which is for infinitely many loans, we
# simulate finite pools in 50,000 economies.

# %%
losses = sw.pool_losses(page.portfolio)

# %% tags=["remove-input"]
page.tail()

# %% [markdown]
# ### Sizing the tranches
#
# By a rule of our own, the junior tranche absorbs the worst loss in ten and the mezzanine the worst
# in a hundred, both rounded up.

# %%
tranches = losses.tranches()

# %% tags=["remove-input"]
page.tranches(tranches)

# %% [markdown]
# The dot is the worst loss in a hundred. The curve's height at the edge of the shading is the
# senior tranche's chance of a loss.
#
# ## PD, LGD and EAD: expected credit loss (IFRS 9) and Basel capital
#
# A lender that keeps its loans sets aside a provision for the mean loss, and capital against the
# tail. **This section teaches the ideas. It is no regulatory or accounting calculation:** it leaves
# out discounting, economic scenarios, minimum values and the official definitions of default.
#
# ### PD × EAD × LGD
#
# An **expected credit loss** (ECL) has three factors. The **PD** is the chance of default within
# some horizon, the **exposure at default** (EAD) is what is then owed, and the **loss given
# default** (LGD) is the share of that which is never recovered:
#
# $$
# \mathrm{ECL} = \mathrm{PD} \times \mathrm{EAD} \times \mathrm{LGD}. \tag{6}
# $$
#
# Lend 1,000 for two years, with an LGD of 80%. Of all such loans, 4% default in the first year,
# owing 750 on average, and 3% in the second, owing 250. The first year's ECL is 0.04 × 750 × 0.8 =
# 24, and the second's is 6.
#
# ### Twelve-month and lifetime ECL under IFRS 9
#
# The accounting standard [IFRS 9](references.md) sorts loans into three stages. A new loan is in
# stage 1, and carries the **twelve-month ECL**: the loss from defaults in the next twelve months,
# or 24 here. If its credit risk rises significantly it moves to stage 2, and carries the **lifetime
# ECL**, or 30. A defaulted loan is in stage 3, and also carries the lifetime figure.
#
# Below, EAD and ECL are shares of the principal. The [life tables](survival.ipynb) say how much
# falls in the first year. Each PD weighs loans by size, so it differs from the share of loans that
# default.

# %% tags=["remove-input"]
page.credit_loss()

# %% [markdown]
# ### The Basel retail capital formula
#
# Capital covers the **unexpected loss**, from the mean to the worst year in a thousand. Basel takes
# the EAD as all that is owed today, and for each unit (2) to (4) give
#
# $$
# \mathrm{LGD} \, \big[\, p\big({-\Phi^{-1}(0.999)}\big) - \mathrm{PD} \,\big], \tag{7}
# $$
#
# with the twelve-month PD as the bad rate. So it covers less time than our tranches, and has its
# own correlation. For retail loans other than mortgages and cards, this falls from 16% towards 3%
# as the PD rises: $\rho = 0.03 v + 0.16 (1 - v)$, with
# $v = (1 - e^{-35\,\mathrm{PD}}) / (1 - e^{-35})$ ([Financial Conduct Authority](references.md)).

# %% tags=["remove-input"]
page.capital()

# %% [markdown]
# ## What could mislead
#
# **The correlation is an input.** A million loans from one year are one draw of $Z$, so measuring
# $\rho$ takes many years. The answer's interval leaves that doubt out. Over a life of several
# years, one draw of $Z$ also supposes that a slump lasts throughout.
#
# **The bad rates are taken as long-run averages.** If they come from a boom, every loss here is
# too low. If they come from a slump, the model puts a second slump on top of it.
#
# **One normal factor is a convenience.** Real pools are concentrated in regions and trades, and
# recoveries tend to fall just when defaults rise. Both can worsen the far tail, and the senior
# tranche is nothing but far tail.
#
# **Interest is ignored.** In a real deal the **excess spread**, interest beyond what the notes are
# owed, usually absorbs losses before any tranche does.
#
# **The seller knows more than the score.** Odds measured on loans that a lender kept may not hold
# for loans that it chose to sell, or made in order to sell.
#
# ## Takeaways
#
# - Pool on odds. Points from different scorecards cannot be compared.
# - Scores give a pool's expected loss, PD × EAD × LGD. Its tail needs a correlation too.
# - Provisions cover the expected loss, and capital or junior tranches cover the unexpected.
#
# ## Going further
#
# ### Who gains from correlation

# %% tags=["remove-input"]
page.by_correlation()

# %% [markdown]
# Correlation makes both very good and very bad years likelier. The junior investor, who cannot lose
# more than everything, gains, and the senior pays.
#
# ### How loans are transferred
#
# A *servicer*, often the sponsor, goes on collecting, and a *trustee* looks after the investors.
# *Novation* writes a new contract with each borrower. Under *assignment* borrowers keep paying the
# lender, who passes the money on. Under *subparticipation* the vehicle has a claim on the sponsor
# alone, and loses if either it or the borrowers fail.
#
# ### Credit enhancement
#
# Tranching, or **subordination**, is one of four ways to shield the senior notes.
# **Overcollateralisation** puts more loans into the pool than there are notes. A **cash reserve**
# is set aside to make up any shortfall, and a **guarantee** is a third party's promise to do the
# same. Back notes of 1 with loans of $1 + u$, and with a reserve and guarantee that together come
# to $K$. Then the shortfall in (5), if it is positive, is
#
# $$
# Y = (1 + u) \Lambda - u - K. \tag{8}
# $$

# %%
plain.tranches([0.03, 0.07], overcollateral=0.01, reserve=0.01).round(4)

# %% [markdown]
# Each of the last four rows below adds one protection to this portfolio's tranches. Both guarantors
# are assumed to fail one time in fifty: one independently, and the exposed one by (1) with a
# correlation of 80%.

# %% tags=["remove-input"]
page.enhancements()

# %% [markdown]
# Extra loans never beat cash, since some default too. A guarantor must survive the worst economies.
# Rating agencies usually rate a guaranteed note no higher than its guarantor: the *weak-link*
# principle.
#
# ### Stress testing
#
# These stresses are illustrative, and keep the same tranches. Correlation leaves the expected loss
# alone, so no check of the scorecard's accuracy would reveal it.

# %% tags=["remove-input"]
page.stress()

# %% [markdown]
# ### Prepayment and average life
#
# Thomas, Edelman and Crook note that mortgages are on average written for over 25 years and last
# fewer than seven.
#
# At the start of month $t$ the schedule leaves a balance $b_t$ of each unit lent, and a share
# $L(t-1)$ of the loans has neither defaulted nor been prepaid. The **average life** is the
# balance-years of a unit lent, $\sum_t L(t-1) \, b_t / 12$: the time for which it stays out. A
# buyer who wants a yearly return of $y$ values the pool at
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
# Prepaying one loan in ten each year more than halves the life. A buyer who wants 4% has paid for
# interest that never comes, and one who wants 8% is glad to have the money back.
#
# For this portfolio, life tables by term and price give the timing, scaled to the ledger's lifetime
# loss. The value is discounted and before costs, so it is not the lender's profit. Changing only
# the speed misses two things: borrowers refinance when rates fall, and the safest find it easiest.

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
