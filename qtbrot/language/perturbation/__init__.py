"""From a Program to the programs that follow it at any depth."""
