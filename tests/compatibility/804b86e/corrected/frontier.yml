- why: >-
    The shadow price of a floor of 100% rested on fewer than ten loans, and gave away their
    outcomes. Such an edge of the hull is pooled with its neighbour.
  keys: [floors.shadow_price_profit, floors.shadow_price_roe]
  portfolios: [cards, instalments, format-1]
