format: jb-book
root: book/index
parts:
  - caption: Start here
    chapters:
      - file: book/animals
      - file: book/model/shared-model
      - file: book/gallery
  - caption: "1998: When stealing pays"
    chapters:
      - file: book/1998/step
      - file: book/1998/search
      - file: notebooks/figures/1998-fig1
  - caption: "2009: Small groups"
    chapters:
      - file: book/2009/small-groups
      - file: notebooks/figures/2009-fig1
      - file: notebooks/figures/2009-fig2
      - file: notebooks/figures/2009-fig3
      - file: notebooks/figures/2009-fig4
      - file: notebooks/figures/2009-fig5
      - file: notebooks/figures/2009-fig6
  - caption: "2010: The exact solution"
    chapters:
      - file: book/2010/detailed-balance
      - file: notebooks/figures/2010-fig1
      - file: notebooks/figures/2010-fig2
      - file: notebooks/figures/2010-fig3
  - caption: "2018: Networks"
    chapters:
      - file: book/2018/individuals
      - file: book/2018/pairs
      - file: notebooks/figures/2018-fig1
      - file: notebooks/figures/2018-fig2
      - file: notebooks/figures/2018-fig3
      - file: notebooks/figures/2018-fig4
      - file: notebooks/figures/2018-fig5
      - file: notebooks/figures/2018-fig6
  - caption: Checking the papers
    chapters:
      - file: book/ledger/index
        sections:
          - file: book/ledger/claims-1998
          - file: book/ledger/claims-2009
          - file: book/ledger/claims-2010
          - file: book/ledger/claims-2018
      - file: book/ledger/discrepancies
  - caption: Beyond the papers
    chapters:
      - file: book/beyond
      - file: notebooks/beyond/one-number
      - file: notebooks/beyond/exact-networks
      - file: notebooks/beyond/which-approximation
      - file: notebooks/beyond/small-group-game
      - file: notebooks/beyond/looking-around
      - file: notebooks/beyond/whom-to-rob
      - file: notebooks/beyond/real-animals
  - caption: Your own animals
    chapters:
      - file: notebooks/own-network
      - file: book/reference/files
      - file: book/reference/report
      - file: notebooks/own-trials
      - file: notebooks/own-bouts
      - file: book/reference/fitting
  - caption: A course in six lessons
    chapters:
      - file: book/course/index
      - file: notebooks/course/warm-up
      - file: notebooks/course/lesson-1
      - file: notebooks/course/lesson-2
      - file: notebooks/course/lesson-3
      - file: notebooks/course/lesson-4
      - file: notebooks/course/lesson-5
      - file: notebooks/course/lesson-6
      - file: book/course/project
  - caption: Reference
    chapters:
      - file: book/reference/commands
      - file: book/reference/api
      - file: book/reference/limits
      - file: book/reference/methods
      - file: book/reference/simulation
      - file: book/reference/clusters
      - file: book/reference/speed
      - file: book/reference/adding-a-figure
      - file: book/reference/publishing
      - file: book/glossary
      - file: book/bibliography
