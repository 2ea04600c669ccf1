- why: >-
    Some cut-offs of one period were fewer than ten loans from another, or from accepting everyone,
    and gave away those loans' outcomes. Such a cut-off moves onto the one beside it.
  keys:
    - latest_best
    - periods.cutoff
    - periods.approval_rate
    - periods.approval_rate_interval
    - strategies.hindsight.reoptimise
    - strategies.hindsight.hold_bad_rate
    - strategies.walking_forward.reoptimise
  portfolios: [format-1]
