- why: >-
    The cut-off lay fewer than ten loans from accepting everyone, or from another that is published,
    so the two together gave away those loans' outcomes. It moves to the nearest that does not.
  keys:
    - rules.accuracy
    - rules.probability_half
    - rejects.assumptions.all_good.approval_rate
    - rejects.assumptions.all_good.cutoff
    - rejects.assumptions.all_good.profit_per_applicant
    - hidden_outcomes.assumptions.extrapolated
  portfolios: [format-1]
