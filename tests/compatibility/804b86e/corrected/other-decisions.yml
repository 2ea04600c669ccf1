- why: >-
    These follow the advised cut-off. On a live book the advice used only the loans that had run
    their term, which are the oldest and the shortest. It values every booked loan.
  keys: [basis, cutoff, goods_rejected, intervals.goods_rejected]
  portfolios: [instalments, format-1]
