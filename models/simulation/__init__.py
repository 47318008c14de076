"""A scenario's result and its analysis, with the notes that go beside them."""
