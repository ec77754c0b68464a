"""Whatever the user brought, turned into float64 arrays and their labels.

Data passes five stages, each with a file of its name: `container`, `labels`, `order`,
`values` and `sample`. The readers `series`, `panel`, `table` and `filter_input` run
them.
"""
