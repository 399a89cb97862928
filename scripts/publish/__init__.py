"""Turns the runs of the experiment files into the tables and figures in results/."""
