"""What all jobs share: flags, units, the wording of findings, the style of tables and plots, and progress."""
