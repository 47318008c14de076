"""From a link to what the model service takes: a plan, prices, counts, ranges, levels, a fit."""
