"""From a solver's answer to a verdict. docs/verdicts.md gives the reasoning."""
