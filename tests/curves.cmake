# The tests of summaries and curves.
