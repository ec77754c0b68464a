"""Summaries, their text, HTML, LaTeX and CSV forms, and plotting."""
