"""The compiled parts of MEMD."""
