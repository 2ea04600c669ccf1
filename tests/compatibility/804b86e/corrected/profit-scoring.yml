- why: >-
    A cut-off lay within ten loans of another that is published, so the two
    gave away the loans between. It is moved to that one.
  keys: [bridge.approval_rate, bridge.profit]
  portfolios: [format-1]
- why: >-
    The last months of the forecast, and some cells of the matrix, rested on fewer than ten loans.
    Those months are pooled, and those cells are null.
  keys: [default_forecast, risk_profit_matrix]
  portfolios: [format-1]
