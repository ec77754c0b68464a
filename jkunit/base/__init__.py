"""What the four models share: input, formulas, results, summaries, resampling."""
