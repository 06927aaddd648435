"""What the beam does not show: the deep slip plane, the vertical balance and the slip circle."""
