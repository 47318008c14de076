"""From a result to a chart, with its titles, labels and options. Any view may show one."""
