"""The jobs that a user asks for, each in a folder or a file named after its command.

A job's folder has these files, as far as it needs them:

- ``study.py`` calls the engine, and gathers the results and their findings. It prints and raises no warning.
- ``table.py`` turns the results into columns and sentences.
- ``plot.py`` draws them.
- ``section.py`` puts tables and plots together for the report.
- ``command.py`` has the flags. It imports the others inside its functions, so that ``--help`` need not wait for Numba.

A job holds no physics. It may import another job, but only one way.
"""
