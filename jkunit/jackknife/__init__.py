"""What JackknifeAR and ADFJackknife share: blocks, weights and the regression."""
