"""The live view: a page in the browser, as a thin layer over cases and their results. It holds no physics.

All that a page knows is one `state.State`. The user's actions go to a `session.Session`, which makes the next state.
The controls, the figures and the downloads are drawn from that state, and keep nothing of the design themselves.

Only `server`, `page`, `inputs`, `results` and `widgets` need NiceGUI. Each widget has a script beside it.
"""
