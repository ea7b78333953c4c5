format: jb-book
root: book/index
parts:
  - caption: The paper
    chapters:
      - file: book/model
      - file: book/spectra
      - file: book/beating_states
      - file: book/asymmetric_case
      - file: book/quadratures
      - file: book/nonlinear_suppression
  - caption: Beyond the paper
    chapters:
      - file: book/accuracy
      - file: book/long_times
      - file: book/why_it_traps
      - file: book/pressure
      - file: book/driven_wells
      - file: book/three_dimensions
      - file: book/two_dimensions
      - file: book/conclusion
      - file: book/live
      - file: book/experiment
  - caption: Appendices
    chapters:
      - file: book/errata
      - file: book/references
  - caption: Manual
    chapters:
      - file: book/manual/running
      - file: book/manual/parameters
      - file: book/manual/result_files
      - file: book/manual/interface
      - file: book/manual/chapters
      - file: book/manual/solver
      - file: book/manual/limits
      - file: book/status
