"""What the commands share: data, models, timing and tables."""
