# A lending policy, saved by scoreworth. The manual's page on policies explains it.
format: 1

# Whom to accept. A cut-off is the riskiest score accepted. You may edit this section.
rule:
  score: {column: application_score, higher_is: safer, safest: 820}
  cutoff: 567
  no_score: decline
  unknown_score: refer
  unseen_group: refer

# What the policy must keep to. The review checks these.
limits:
  min_volume: 0.9

# The loans from which it was chosen. The review judges those issued later.
source:
  data: earlier.csv
  sha256: 5a21bce84a71ea4b21a86242db35f456f58c5b8daf92ecd7fbf2e893122e7f7c
  last_issued: '2022-12-01'
  version: 0.1.0

# What to expect of the loans that it accepts. Leave this section as it is.
forecast:
  rule: 441cf4860170
  basis: projected_cash
  lifetime: true
  firm: true
  outcome_months: 12
  approval_rate: 0.90157
  applicant_approval_rate: 0.77178
  lent_share: 0.92134
  profit_per_applicant: 0.051161
  profit_interval: [0.037973, 0.064349]
  months: [1, 2, 3, 4, 6, 9, 12, 15, 18, 24, 30, 36, 48, 60]
  followed: [1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0.81878, 0.46943, 0.1321]
  defaults_by_month: [0.0010917, 0.0043668, 0.0054585, 0.0098253, 0.032751, 0.05131, 0.073144, 0.08952,
    0.10371, 0.12991, 0.15611, 0.16678, 0.17376, 0.17376]
  bands:
  - riskiest: 567
    loans: 93
    lent: 0.086161
    gain: 0.12318
    default: 0.26148
    profit: 0.017131
    judged: 93
    bad_rate: 0.10753
    defaults_by_month: [0, 0.010753, 0.010753, 0.010753, 0.032258, 0.064516, 0.10753, 0.12903, 0.17204,
      0.21505, 0.23656, 0.26359, 0.26359]
  - riskiest: 578
    loans: 94
    lent: 0.08587
    gain: 0.12455
    default: 0.26431
    profit: 0.024266
    judged: 94
    bad_rate: 0.12766
    defaults_by_month: [0, 0.010638, 0.010638, 0.021277, 0.095745, 0.12766, 0.12766, 0.14894, 0.14894,
      0.19149, 0.24468, 0.25703, 0.27975, 0.27975]
  - riskiest: 587
    loans: 100
    lent: 0.097945
    gain: 0.12967
    default: 0.22317
    profit: 0.043882
    judged: 100
    bad_rate: 0.09
    defaults_by_month: [0, 0, 0, 0.01, 0.03, 0.04, 0.09, 0.14, 0.15, 0.17, 0.19, 0.20235, 0.22507,
      0.22507]
  - riskiest: 597
    loans: 83
    lent: 0.078381
    gain: 0.12617
    default: 0.27508
    profit: 0.005699
    judged: 83
    bad_rate: 0.14458
    defaults_by_month: [0.012048, 0.012048, 0.012048, 0.024096, 0.048193, 0.096386, 0.14458, 0.16867,
      0.18072, 0.21687, 0.26506, 0.29583, 0.29583]
  - riskiest: 605
    loans: 93
    lent: 0.095467
    gain: 0.10913
    default: 0.1243
    profit: 0.055875
    judged: 93
    bad_rate: 0.043011
    defaults_by_month: [0, 0, 0.010753, 0.021505, 0.032258, 0.043011, 0.043011, 0.053763, 0.075269,
      0.075269, 0.10753, 0.10753, 0.10753, 0.10753]
  - riskiest: 616
    loans: 94
    lent: 0.10372
    gain: 0.11664
    default: 0.11932
    profit: 0.081687
    judged: 94
    bad_rate: 0.06383
    defaults_by_month: [0, 0, 0, 0, 0.010638, 0.031915, 0.06383, 0.06383, 0.085106, 0.10638, 0.11702,
      0.12937, 0.12937, 0.12937]
  - riskiest: 626
    loans: 94
    lent: 0.09466
    gain: 0.11233
    default: 0.13461
    profit: 0.077313
    judged: 94
    bad_rate: 0.042553
    defaults_by_month: [0, 0, 0, 0, 0, 0.010638, 0.042553, 0.06383, 0.06383, 0.10638, 0.1383, 0.15181,
      0.18038, 0.18038]
  - riskiest: 636
    loans: 82
    lent: 0.098449
    gain: 0.10128
    default: 0.14747
    profit: 0.055571
    judged: 82
    bad_rate: 0.036585
    defaults_by_month: [0, 0, 0, 0, 0.02439, 0.036585, 0.036585, 0.04878, 0.04878, 0.085366, 0.12195,
      0.12195, 0.12195, 0.12195]
  - riskiest: 646
    loans: 95
    lent: 0.12717
    gain: 0.12573
    default: 0.11074
    profit: 0.077244
    judged: 95
    bad_rate: 0.042105
    defaults_by_month: [0, 0.010526, 0.010526, 0.010526, 0.042105, 0.042105, 0.042105, 0.042105, 0.063158,
      0.084211, 0.094737, 0.094737, 0.094737, 0.094737]
  - riskiest: 662
    loans: 88
    lent: 0.13217
    gain: 0.11161
    default: 0.05713
    profit: 0.08175
    judged: 88
    bad_rate: 0.034091
    defaults_by_month: [0, 0, 0, 0, 0.011364, 0.022727, 0.034091, 0.034091, 0.045455, 0.045455, 0.045455,
      0.045455, 0.045455, 0.045455]
  features:
  - column: income
    edges: [27800, 35700, 43800, 58100]
    shares: [0.20524, 0.19541, 0.19978, 0.19978, 0.19978]
  - column: segment
    values: [branch, broker, online]
    shares: [0.47598, 0.16703, 0.31004]
