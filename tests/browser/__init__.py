"""The page in Chromium. These are the tests of the scripts and styles in `assets/`."""
