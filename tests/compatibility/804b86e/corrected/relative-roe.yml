- why: >-
    The cut-off lay fewer than ten loans from another that is published, so the two together gave
    away those loans' outcomes. It is chosen among cut-offs that are ten loans apart.
  keys:
    - wrong_cutoffs.policy
    - by_funding_rise.approval_rate
    - by_funding_rise.cutoff
    - by_funding_rise.profit_per_applicant
    - by_funding_rise.*roe
    - by_population_odds.*_rate
    - by_population_odds.cutoff
    - by_population_odds.profit_per_applicant
    - by_population_odds.*roe
  portfolios: [format-1]
