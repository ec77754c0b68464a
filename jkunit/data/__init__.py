"""Whatever the user brought, turned into float64 arrays and their labels.

Data passes five stages, each with a file of its name: `container`, `labels`, `order`,
`values` and `sample`. The readers `series`, `panel`, `table` and `filter_input` run
them. `orientation` and `suspects` look for tables and values that would be misread.

Labels become dates in three steps: `date_text` splits them into fields,
`date_readings` lists what those may mean, and `date_choice` weighs the evidence. A new
form of date is a new reading, and needs no change to the choice.

`formula` joins `formula_text`, which parses, to `formula_values`, which calls patsy.
`future_dates`, `future_rows` and `future_terms` serve forecasts.
"""
