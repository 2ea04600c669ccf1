format: 1
rule:
  score: {column: application_score, higher_is: safer, safest: 900}
  cutoff: 600
  refer: [590, 599]
  second: {column: bureau_score, higher_is: safer}
  grid: [[620, 500], [550, 700]]
  no_score: decline
  unknown_score: refer
  unseen_group: refer
