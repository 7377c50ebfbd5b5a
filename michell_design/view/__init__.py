"""The live view: a page in the browser, as a thin layer over cases and their results. It holds no physics.

Only `page`, `results`, `server` and `widgets` need NiceGUI.
"""
