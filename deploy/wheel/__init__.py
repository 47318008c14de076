"""EpiDial. The model service is `from epidial import models`."""
