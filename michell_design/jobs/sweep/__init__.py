"""``michell sweep``: many designs of one case, computed in parallel into one table.

`designs` lists the values of each design, and `job` gathers all else that a worker needs. `rows` is what a worker
computes, `workers` starts the workers, and `running` holds the public call that keeps them busy. `table` defines and
reads the stored table, and `writing` appends to it. `ranking` finds the best designs, which `best_table`, `plot` and
`command` present. `layouts` and `layouts_command` sweep a multihull's spacing and stagger without a stored table.
"""
