- why: >-
    On a live book the advice used only the loans that had run their term, which are the oldest and
    the shortest. It values every booked loan, and the groups follow its cut-off.
  keys: [recommended, groups]
  portfolios: [instalments, format-1]
