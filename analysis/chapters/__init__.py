"""From a study's numbers to sentences, pictures, tests and tables. A chapter has `write`."""
