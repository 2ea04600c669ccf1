- why: >-
    The shadow price of a floor of 100% rested on fewer than ten loans, and gave away their
    outcomes. Such an edge of the hull is pooled with its neighbour.
  keys: [floors.shadow_price_profit, floors.shadow_price_roe]
  portfolios: [cards, instalments, format-1]
- why: >-
    Moves that lay fewer than ten loans apart gave away those loans' outcomes. Such a move is read
    off the straight line between two cut-offs that may be published.
  keys: [moves.to]
  portfolios: [format-1]
