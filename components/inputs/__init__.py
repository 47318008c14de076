"""Reading a link into what the model service takes: a plan, prices, counts, ranges and a fit."""
