"""``michell optimize``: the search for the design of least resistance or power.

`shapes` and `space` turn a point of the unit cube into a design. `objective`, `constraints` and `seaway` measure it,
and `problem` offers them to the solvers in `search`. `refinement` descends further on a costly objective, and
`correction` does so on the panel method. `checks` examines the design that was found, and `optimum` holds the public
call and its result. `table`, `plot` and `command` present that result.

For several objectives, `tradeoff` repeats the search, `front` holds the public call and its result, and `front_table`
and `front_plot` present it.
"""
