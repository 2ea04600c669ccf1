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
page.answer()

# %% tags=["remove-input", "side-by-side"]
page.evidence()

# %% [markdown]
# ## From the chapters

# %% [markdown] tags=["findings"]
# In the built book, a line from each chapter stands here.

# %% [markdown]
# ## What this rests on

# %% tags=["remove-input"]
page.rests_on()

# %% [markdown]
# <div class="sw-sign"><span>Decided by</span><span>Signature</span><span>Date</span></div>

# %% tags=["remove-cell"]
page.close()
