format: jb-book
root: book/index
parts:
  - caption: Get started
    chapters:
      - file: book/practice/try-your-catalog
      - file: book/practice/quick-start
      - file: book/practice/your-catalog
  - caption: "Main path: the paper, step by step"
    numbered: 1
    chapters:
      - file: book/paper/completeness
      - file: book/paper/lilliefors
      - file: book/paper/binned-magnitudes
      - file: book/paper/staircase
      - file: book/paper/finite-bins
      - file: book/paper/uniform-experiments
      - file: book/paper/exact-noise
      - file: book/paper/exponential-experiments
      - file: book/paper/discussion
  - caption: "Beyond the paper: the method"
    numbered: 1
    chapters:
      - file: book/beyond/rejection-rate
      - file: book/beyond/bias-law
      - file: book/beyond/unknown-b
      - file: book/beyond/exact-test
      - file: book/beyond/which-method
  - caption: "Beyond the paper: real catalogs"
    numbered: 1
    chapters:
      - file: book/beyond/other-suspects
      - file: book/beyond/real-catalogs
      - file: book/beyond/changing-completeness
      - file: book/beyond/too-large
      - file: book/beyond/b-range
  - caption: Reference
    chapters:
      - file: book/reference/paper-map
      - file: book/reference/what-is-proved
      - file: book/reference/departures
      - file: book/reference/checks
      - file: book/reference/notation
      - file: book/reference/formats
      - file: book/reference/report
      - file: book/reference/command-line
      - file: book/reference/api
      - file: book/reference/performance
      - file: book/beyond/constant-time
      - file: book/reference/upgrading
      - file: book/reference/citing
      - file: book/reference/bibliography
