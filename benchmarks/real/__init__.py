"""One module for each model, with `report(data: FredMD)`, which prints tables."""
