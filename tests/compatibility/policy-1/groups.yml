format: 1
rule:
  score: {column: grade, higher_is: riskier, grades: [A, B, C, D], missing: [NR]}
  cutoff: B
  by: [channel]
  groups:
  - {values: [branch], cutoff: C, refer: [D, D]}
  - {values: [null], cutoff: no one}
  no_score: refer
  unknown_score: decline
  unseen_group: refer
limits: {min_volume: 0.5, max_bad_rate: 0.1, max_loss_rate: 0.05}
