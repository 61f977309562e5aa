"""What to measure: vertex masks, modulation sets, and the designs made of them."""
