"""A case's designs, computed side by side into one table.

`designs` lists their values, and `job` packs all else that a worker needs. `rows` is the worker's part. `streaming`
keeps an executor busy, and `output` appends what comes back, in the layout of `table`. `running` joins these.
"""
