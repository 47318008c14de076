"""From a result to a figure, with its wording and options. Any view may show one."""
