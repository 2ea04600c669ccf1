# %% [markdown]
# # The decision

# %% tags=["parameters", "remove-cell"]
portfolio = "cards"
loan_rate = None
funding_rate = None
lgd = None
current_cutoff = None
min_volume = None

# %% tags=["remove-cell"]
from scoreworth_pages import decision

page = decision.open(
    portfolio,
    loan_rate=loan_rate,
    funding_rate=funding_rate,
    lgd=lgd,
    current_cutoff=current_cutoff,
    min_volume=min_volume,
)

# %% tags=["remove-input"]
page.paper()

# %% [markdown]
# ## From the chapters

# %% [markdown] tags=["findings"]
# In the built book, a line from each chapter stands here.

# %% tags=["remove-cell"]
page.close()
