# %% [markdown]
# # Indirect scoring and Bayesian networks: longer routes to a score
#
# **Does it pay to model how an account behaves, and work out its risk from that?** A scorecard goes
# straight from what is known to good or bad. One longer route forecasts the arrears and balance
# that define a bad. Another maps how all the variables depend on one another.

# %% tags=["parameters", "remove-cell"]
portfolio = "cards"
lgd = None

# %%
import numpy as np
from scipy.stats import norm

from scoreworth_pages import indirect_scoring

page = indirect_scoring.open(portfolio, lgd=lgd)

# %% tags=["remove-input"]
page.answer()

# %% [markdown]
# **This chapter teaches** how to turn forecasts into a score, and how tests of independence split a
# score into parts. It needs linear regression, the chi-squared test,
# [scorecard development](scorecard.ipynb) and [the value of information](triangle.ipynb). It
# follows sections 12.5 and 12.6 of [Thomas, Edelman and Crook (2002)](references.md).
#
# ## Indirect scoring: forecast first, classify afterwards
#
# Suppose that bad means two or more months behind while owing more than 1,000. A **direct** score
# learns to predict that label. It treats an account one month behind like a spotless one, and must
# be rebuilt if the rule changes.
#
# An **indirect** score forecasts the arrears and the balance, and applies the rule to the
# forecasts. It learns from near misses, and its forecasts can serve another rule or
# [a model of profit](profit-scoring.ipynb).
#
# Take an account forecast to be 1.2 months behind and to owe 3,000. A forecast rounds to two months
# only from 1.5, so the rule calls it good. But forecasts err, say with a standard deviation of 0.6.
# A good earns 0.08, and a bad costs 0.64.

# %%
room = (1.5 - 1.2) / 0.6
chance = norm.sf(room)
print(f"Room: {room:.1f} standard deviations. Chance of a bad: {chance:.0%}")
print(f"Expected profit: {0.08 * (1 - chance) - 0.64 * chance:.2f}")

# %% [markdown]
# The forecast is "good", and the right decision is no.
#
# In general, let $y_j$ be one of the quantities in the rule, $\mathbf{y}_{\text{past}}$ all their
# earlier values, and $\mathbf{x}$ any other characteristics. The **full** model is the regression
#
# $$
# \hat y_j = \beta_{j0} + \boldsymbol\beta_{j1} \cdot \mathbf{x}
#   + \boldsymbol\beta_{j2} \cdot \mathbf{y}_{\text{past}}. \tag{1}
# $$
#
# The **predictor** model keeps only $\mathbf{x}$, and the **lagged** model only
# $\mathbf{y}_{\text{past}}$. An account is bad only if every $y_j$ is above its limit $y_j^{\max}$:
# here, 1.5 months and 1,000. With $\sigma_j$ for the standard deviation of a forecast's errors, the
# room to spare is
#
# $$
# s = \max_j \frac{y_j^{\max} - \hat y_j}{\sigma_j}. \tag{2}
# $$
#
# Accepting $s \ge 0$ applies the rule as it stands. We also treat $s$ as a score, whose cut-off can
# move.
#
# ### The published comparison, and this portfolio's
#
# Li and Hand (1997) tried the three models on a bank's current accounts, against a direct logistic
# regression. They found almost no difference in the share wrongly classed, or in the bad rate of
# those accepted. We repeat their experiment on monthly arrears.

# %% tags=["remove-input"]
page.li_and_hand()

# %% [markdown]
# An error rate counts a lost customer and a bad debt alike, so the fair test is profit. Each score
# is fitted, and cut where it pays best, on four of five [folds](model-value.ipynb), and judged on
# the fifth. Since the rule is not the portfolio's own outcome, every account gets the portfolio's
# average gain or loss.

# %% tags=["remove-input"]
page.routes()

# %% [markdown]
# ## Conditional independence: which variables matter to which
#
# Large loans may go bad more often only because they go to people with heavy debts, so that among
# people with equal debts, size says nothing. Two variables $X$ and $Y$ are **conditionally
# independent** given $Z$ when
#
# $$
# p(x, y \mid z) = p(x \mid z)\, p(y \mid z). \tag{3}
# $$
#
# To test that, compare the counts with what independence predicts. Of 80 borrowers, 40 own their
# homes and 40 rent; 10 owners and 30 tenants pay late. Independence expects 20 in each of the four
# cells. Weigh each count by the log of its ratio to that, add, and double:
# 2 × (60 ln 1.5 + 20 ln 0.5) = 20.9. This is the **deviance**. Chance takes it past 3.84 only one
# time in twenty, so the two are related.
#
# With a third variable, do the same for each of its values and add (Thomas, Edelman and Crook's
# 12.13):
#
# $$
# \begin{aligned}
# \mathrm{Dev} &= 2 \sum_{x,y,z} n_{xyz} \ln \frac{n_{xyz}}{\hat n_{xyz}}, \cr
# \hat n_{xyz} &= n_{xz}\, n_{yz} / n_z,
# \end{aligned} \tag{4}
# $$
#
# where a missing subscript has been summed over. If (3) is true, the deviance is roughly
# chi-squared. Each value of $Z$ brings (values of $X$ − 1) × (values of $Y$ − 1) degrees of
# freedom.
#
# ### The published examples
#
# Their Examples 12.1 and 12.2, based on Sewart and Whittaker (1998), ask whether wealth bears on
# default among 5,000 card holders. Only the second holds their use of the card fixed.


# %%
def deviance(counts):
    """Test the first two axes of a table, with any others held fixed."""
    expected = counts.sum(0) * counts.sum(1, keepdims=True) / counts.sum((0, 1))
    return 2 * (counts * np.log(counts / expected)).sum()


# The axes are good or bad, poor or rich, and light or heavy use.
holders = np.array([[[2210, 240], [200, 2230]], [[10, 50], [2, 58]]])
page.examples(overall=deviance(holders.sum(2)), given_use=deviance(holders))

# %% [markdown]
# Overall, poor and rich both default 2.4% of the time. Among heavy users, 17.2% of the poor default
# against 2.5% of the rich. Both are true because the poor are mostly light users, who seldom
# default. Screening the variables one at a time would have thrown wealth away. See
# [the departures](departures.md) for the printed 90.5.
#
# ## Bayesian networks: a score in parts
#
# Put the variables in order, and any joint distribution is a product: the chance of the first,
# times that of the second given the first, and so on. Most variables need only a few of the earlier
# ones, called their **parents**. Drawing an arrow from each parent gives a **Bayesian network**
# (their 12.14):
#
# $$
# \begin{aligned}
# & p(x_0, x_1, \dots) \cr
# & \quad = \prod_i p(x_i \mid \text{parents of } X_i).
# \end{aligned} \tag{5}
# $$
#
# All that bears on a variable is in its **Markov blanket** (their 12.15): its parents, its
# children, and its children's other parents, which offer rival explanations of what a child shows.
#
# Chang et al. (2000) put default first, so that it has no parents. By Bayes' rule the log odds are
# those of the population plus the evidence of the characteristics (their 12.16). Now remove the
# default node, and the rest falls into pieces. A piece that holds a child of default is a
# **successor clique**, $\mathcal{C}_k$. No arrow runs from one piece to another, so they are
# independent among goods and among bads, and their evidence adds (their 12.17):
#
# $$
# \begin{aligned}
# s(\mathbf{x}) = {} & \ln \frac{p_G}{p_B} \cr
# & + \sum_k \ln \frac{p(\mathbf{x}_{\mathcal{C}_k} \mid G)}{p(\mathbf{x}_{\mathcal{C}_k} \mid B)}.
# \end{aligned} \tag{6}
# $$
#
# The cliques never overlap, so no evidence counts twice. When each holds one variable, (6) is
# **naive Bayes**: a sum of weights of evidence.
#
# The deviance chooses the parents. In a large sample nearly everything is significant at 5%, so we
# ask more. With $n$ loans, an arrow must bring a deviance of $\ln n$ for each degree of freedom:
# 9.9 for 20,000 loans, in place of 3.84. This is the **Bayesian information criterion** (BIC).
#
# We try it on simulated borrowers, counted in a table with seven yes-or-no axes: default, arrears,
# enquiries, well paid, heavy card use, own home and new job.

# %%
borrowers = page.borrowers(20_000)
page.network(borrowers)

# %% [markdown]
# A number marks a successor clique, and a hollow dot lies outside the blanket. No arrow joins pay
# to default, yet pay is in the blanket: in this invented population, unlike the published one,
# heavy card use is a warning in the well paid and says little otherwise. Owning a home bears on
# default only through pay, so a lender that knows the pay need not ask.
#
# ## On this portfolio
#
# We learn a network with default first, then the `features` as listed.

# %% tags=["remove-input"]
page.own_network()

# %% [markdown]
# Does it earn more than a logistic scorecard on the same attributes? We try four more networks:
# naive Bayes; one with every edge, or link, which gives each cell its own odds; and two
# [searches](#undirected-graphs) that add edges to an empty graph or prune a complete one.
# Everything is chosen afresh for each fold, and cells are smoothed with a few imagined loans.

# %% tags=["remove-input"]
page.graph_earnings()

# %% [markdown]
# ## What could mislead
#
# **Leakage: a characteristic from the month being forecast gives the answer away.** We leave out
# one that is named for that month, or that explains suspiciously much. A weaker leak under an
# innocent name will pass.
#
# **The test is out of sample, but not out of time.** All the accounts share one month, so the
# figures hide any change in the economy.
#
# **The best of several rows is flattered by having been picked.** The intervals allow neither for
# that nor for refitting.
#
# **Arrears are not a bell curve.** Most accounts sit at zero and a few jump, so a poor result may
# condemn the straight line and not the route.
#
# **A missing arrow is not proof of independence.** It may only mean too few loans, or coarse
# attributes. Those can also create a link, by failing to hold a third variable really fixed.
#
# **An arrow is not a cause.** Default comes first for the sake of the algebra, although it happens
# last. Another order gives other arrows.
#
# **Booked loans have been selected.** Accepting people on the sum of two unrelated merits makes
# those merits look opposed among the accepted.
#
# ## Takeaways
#
# - Forecasts make a flexible score, but "forecast to be good" is not "worth accepting". Choose the
#   cut-off by profit.
# - A variable that is useless alone can matter beside another, and the reverse. Test it given the
#   rest.
# - A network's score needs only the Markov blanket of default, and adds up over successor cliques.
# - Cells multiply with every variable. Judge a graph by what it earns on other loans.
#
# ## Going further
#
# ### When each route wins
#
# We simulate accounts that are bad when two quantities both pass their limits, as about one in five
# does. Each route is fitted to 500 accounts with ten characteristics and judged on 4,000 more, ten
# times over. A good earns 0.1, and a bad costs either the same or eight times as much. We vary the
# share of each quantity's variance that the characteristics explain.

# %%
explained = [0.2, 0.5, 0.8, 0.95]
leads = page.race(explained)
page.leads(explained, leads)

# %% [markdown]
# The bands are 95% intervals. With even costs, the indirect route needs accurate forecasts to draw
# ahead. With costly bads, the rule as it stands loses heavily. Li and Hand found both effects.
# Moving the cut-off removes the second here, where the regressions are exactly right.
#
# ### Log-linear models
#
# Any table of probabilities is a **log-linear model**, with a term $u$ for each variable and each
# combination of them (their 12.11):
#
# $$
# \begin{aligned}
# \ln p_{xyz} = u &+ u_x + u_y + u_z \cr
#   &+ u_{xy} + u_{xz} \cr
#   &+ u_{yz} + u_{xyz}.
# \end{aligned} \tag{7}
# $$
#
# Equation (3) holds when the terms with both $x$ and $y$ are zero. Apart from a constant, the log
# likelihood is $\sum n_{xyz} \ln p_{xyz}$ (their 12.12). The deviance is twice what it loses when
# those terms go.
#
# ### Undirected graphs
#
# Draw a dot for each variable, and join two dots unless they are independent given all the rest.
# In this **undirected graph**, the neighbours of default are its blanket. A Bayesian network
# becomes one, its *moral graph*, if we join each child's parents and drop the arrowheads.
#
# A search can start with every edge and drop the weakest, or start with none and add the
# strongest. We visit only *chordal* graphs, in which every ring of four or more dots has an edge
# across it. An edge's deviance is then (4), with $Z$ the neighbours that its two ends share. A
# chordal graph can always be given arrows that lead away from default, so (6) makes it a score.

# %%
page.search(borrowers)

# %% [markdown]
# The start matters. Hand, McConway and Stanghellini (1997) began with the complete graph of nine
# variables, and could drop only nine of its 36 edges. Chang et al. began with naive Bayes, and
# ended with 17 cliques, of which 11 held a single variable.

# %% tags=["remove-input"]
page.own_graphs()

# %% [markdown]
# ### Partial correlations
#
# If continuous variables are jointly normal, two of them are independent given the rest exactly
# when their **partial correlation** is zero. That is the correlation that remains after each has
# been regressed on all the others. With $\Omega$ the inverse of the correlation matrix, it is
#
# $$
# \rho_{ij \mid \text{rest}} = -\frac{\Omega_{ij}}{\sqrt{\Omega_{ii}\, \Omega_{jj}}}. \tag{8}
# $$
#
# We first make each variable normal, by its ranks. Where the partial correlation is much the
# weaker, the link runs through other variables.

# %% tags=["remove-input"]
page.partial_correlations()

# %% [markdown]
# ## Exercises
#
# **1. By hand.** The population odds are 9 to 1. A network has two successor cliques. An
# applicant's answers in the first are given by 20% of goods and 40% of bads, and in the second by
# 30% of goods and 20% of bads. A good earns 0.08 and a bad costs 0.64. Should she be accepted?

# %% [markdown] tags=["solution"]
# **Solution.** By (6) her odds are 9 × 0.5 × 1.5 = 6.75. Breaking even takes 0.64 / 0.08 = 8, so
# she should not.

# %% [markdown]
# **2. In code.** With `erratic=True`, `page.race` makes some accounts far less predictable than
# others, and one characteristic says which. With costly bads and 20% of the variance explained,
# does moving the cut-off still rescue the indirect route?

# %% tags=["solution"]
for name, found in (("Steady", leads), ("Erratic", page.race([0.2], erratic=True))):
    lead = found["costly_cutoff_moved"][0]
    print(f"{name}: a lead of {lead.low:.2%} to {lead.high:.2%}")

# %% [markdown] tags=["solution"]
# It does not. Equation (2) gives every account the same $\sigma_j$, so it ranks a steady account
# level with an erratic one that has the same forecast. The direct model simply sees that erratic
# accounts go bad more often.

# %% [markdown]
# **3. In code.** Would 500 simulated borrowers be enough to find the true undirected graph?

# %% tags=["solution"]
page.search(page.borrowers(500))

# %% [markdown] tags=["solution"]
# No, even with only seven yes-or-no variables. In a small sample, BIC errs towards missing edges.

# %% [markdown]
# **4. Judgement.** The simulated lender decides that it may no longer ask about pay. A colleague
# would drop the question on owning a home too, since the network does not need it. What do you
# advise?

# %% tags=["solution"]
table = borrowers.sum((1, 2, 6)).transpose(0, 3, 2, 1)  # Default, home, use and pay
print(f"Given use and pay: {deviance(table):.1f}, against 9.5 by chance")
print(f"Given use alone:   {deviance(table.sum(3)):.1f}, against 6.0 by chance")

# %% [markdown] tags=["solution"]
# **Solution.** The home adds nothing only *while pay is known*. Without pay it bears on default as
# a partial stand-in, or **proxy**. If the question on pay was only a nuisance, keep the home. If it
# was thought unfair, a proxy brings part of it back, so check
# [the score's effect on groups](other-decisions.ipynb).

# %% tags=["remove-cell"]
page.close()
