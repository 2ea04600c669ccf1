- why: >-
    An edge of a band lay within ten loans of a cut-off that other chapters publish, so the two
    gave away the loans between. It is moved to that cut-off.
  keys: [mispricing]
  portfolios: [format-1]
