# %% [markdown]
# # What a Score Is Worth
#
# Lenders judge a credit score by its Gini coefficient or its KS statistic. Both say how well the
# score ranks borrowers. Neither says whom to lend to, or what the lending will earn. This book
# starts from a portfolio of scored loans and answers in money.

# %% tags=["parameters", "remove-cell"]
portfolio = "cards"
loan_rate = None
funding_rate = None
lgd = None

# %% tags=["remove-cell"]
from scoreworth_pages import index

page = index.open(portfolio, loan_rate=loan_rate, funding_rate=funding_rate, lgd=lgd)

# %% tags=["remove-input"]
page.answer()
page.triangle()

# %% [markdown]
# The picture is the book in small. A lender who knew every outcome would follow the upper edge of
# the triangle, and one who knew nothing would follow the lower edge. A score is worth the height
# of its best point above the better of that edge's two ends: lending to no one, or to everyone.
#
# ## Where to read
#
# If you have five minutes, read [the decision](decision.ipynb). It is a paper, made to be printed
# and signed. The chapters give the reasoning behind it.
#
# | Your question | Chapter |
# |---|---|
# | What is in the file, and how well does the score rank it? | [Discrimination and calibration](portfolio.ipynb) |
# | How is a scorecard built, and would machine learning earn more? | [Scorecard development](scorecard.ipynb) |
# | What could any score earn, and what could be earned with none? | [The value of information](triangle.ipynb) |
# | Where should the cut-off be, and what return does it earn? | [Relative ROE](relative-roe.ipynb) |
# | What do the usual rules of thumb cost, and what of those we rejected? | [Misclassification costs](misclassification.ipynb) |
# | What does market share cost? | [The efficient frontier](frontier.ipynb) |
# | Whom should we accept within our limits, and what would a recession do? | [Cut-off strategy](strategy.ipynb) |
# | What rate should each borrower pay? | [Risk-based pricing](pricing.ipynb) |
# | Would a better model pay for itself? | [Champion and challenger](model-value.ipynb) |
# | Is a second score worth buying? | [Combining scores](combination.ipynb) |
# | When do loans default, and when do they prepay? | [Survival analysis](survival.ipynb) |
# | What is each loan worth, and what did the cash really show? | [Profit scoring](profit-scoring.ipynb) |
# | Is the score decaying, and what should the cut-off do meanwhile? | [Monitoring](deterioration.ipynb) |
# | When does a new scorecard pay? | [Scorecard redevelopment](rebuild.ipynb) |
# | Did the loans made under a policy behave as forecast? | [Backtesting](review.ipynb) |
# | How many loans does a scorecard of our own need? | [Small samples](small-samples.ipynb) |
# | Is it better to forecast behaviour than default itself? | [Indirect scoring](indirect-scoring.ipynb) |
# | What could a pool of these loans lose? | [Securitisation](securitisation.ipynb) |
# | Where else does this apply, and whom does a cut-off burden? | [Fairness](other-decisions.ipynb) |
#
# Each chapter opens with its answer for this portfolio. It then explains the idea with an example
# small enough to do by hand, recomputes a published example if its source has one, applies the
# method to the portfolio and says what could mislead. It closes with exercises. Every sentence
# about the portfolio is computed from it, verdict included. At the back are a
# [glossary](glossary.md), the [notation](notation.md), the [references](references.md) and
# [course plans for teachers](manual/teaching.md).
#
# ## On your own loans
#
# The book is a program. Give it a file with a score and an outcome for each loan, and it writes
# itself again about those loans.
#
# ```text
# scoreworth build loans.csv --score fico --outcome status --bad "Charged Off"
# ```
#
# Name the columns of amounts, terms, rates, dates and cash as well, and each loan is valued over
# its whole life, even if it is still running. Whatever is missing is assumed, and where that could
# change the advice, the advice is marked as indicative.
# Nothing leaves your machine, the pages need no network, and the report holds no row of your file.
# The manual shows [how to start](manual/start.md). The library under the book gives the same
# answers in Python.

# %%
import scoreworth as sw

loans = page.portfolio  # or sw.load_portfolio("loans.yml")
advice = sw.advise(loans)
policy, profit = advice.policy, advice.profit

print(f"Valued on {advice.basis}")
print(f"AUC:      {sw.auc(loans.table):.3f}")
print(f"Approval: {policy.approval_rate:.1%}")
print(f"Profit:   {profit.value:.2%}")
print(f"Firm:     {advice.firm}")

# %% tags=["remove-cell"]
page.close()
