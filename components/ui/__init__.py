"""Building blocks that know no view: state, drawings, controls, forms, tables and typesetting."""
