- why: >-
    The shadow price of a floor of 100% rested on fewer than ten loans, and gave away their
    outcomes. Such an edge of the hull is pooled with its neighbour.
  keys: [floors.shadow_price_profit, floors.shadow_price_roe]
  portfolios: [cards, instalments, format-1]
- why: >-
    The cut-off for a floor of 95% lay under ten loans from another that is published, and the
    two together gave away those loans' outcomes. It is one point looser.
  keys: [floors.approval_rate, floors.cost, floors.cutoff, floors.profit_per_applicant, floors.relative_roe_at_volume]
  portfolios: [cards]
- why: >-
    Moves that lay fewer than ten loans apart gave away those loans' outcomes. Such a move is read
    off the straight line between two cut-offs that may be published.
  keys: [moves.to]
  portfolios: [instalments, format-1]
