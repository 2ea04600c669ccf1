- why: >-
    A cut-off, or an edge of a band, lay within ten loans of another that is published, so the two
    gave away the loans between. It is moved to that one.
  keys: [bands, predicted_and_realised, bridge.approval_rate, bridge.profit]
  portfolios: [format-1]
- why: >-
    Rounds that differ by fewer than ten loans gave away what those loans are worth. The profit of
    such a round is null.
  keys: [overhead_rounds.profit]
  portfolios: [instalments]
- why: >-
    The last months of the forecast, and some cells of the matrix, rested on fewer than ten loans.
    Those months are pooled, and those cells are null.
  keys: [default_forecast, risk_profit_matrix]
  portfolios: [format-1]
