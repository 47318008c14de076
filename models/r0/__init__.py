"""R0 and the effective R by the next-generation method, with thresholds and sensitivity.

R0 is computed in `next_generation.py`, on arrays. `reproduction_number.py` asks for it for one
scenario, and `why_no_r0.py` explains when there is none. The other files build on those.
"""
