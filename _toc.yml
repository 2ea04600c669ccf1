format: jb-book
root: book/index
parts:
  - caption: Start here
    chapters:
      - file: book/decision
  - caption: What a score is worth
    chapters:
      - file: book/portfolio
      - file: book/scorecard
      - file: book/triangle
      - file: book/relative-roe
      - file: book/misclassification
      - file: book/frontier
      - file: book/strategy
  - caption: Prices and rival models
    chapters:
      - file: book/pricing
      - file: book/model-value
      - file: book/combination
  - caption: Time
    chapters:
      - file: book/survival
      - file: book/profit-scoring
      - file: book/deterioration
      - file: book/rebuild
      - file: book/review
  - caption: Further
    chapters:
      - file: book/small-samples
      - file: book/indirect-scoring
      - file: book/securitisation
      - file: book/other-decisions
  - caption: Reference
    chapters:
      - file: book/glossary
      - file: book/notation
      - file: book/departures
      - file: book/references
  - caption: Manual
    chapters:
      - file: book/manual/start
      - file: book/manual/files
      - file: book/manual/history
      - file: book/manual/settings
      - file: book/manual/valuation
      - file: book/manual/policy
      - file: book/manual/scorecards
      - file: book/manual/results
      - file: book/manual/chapter-results
      - file: book/manual/intervals
      - file: book/manual/examples
      - file: book/manual/notebook
      - file: book/manual/large
      - file: book/manual/benchmarks
      - file: book/manual/api
      - file: book/manual/assignments
      - file: book/manual/teaching
      - file: book/manual/developing
