"""Whatever a user hands over becomes checked arrays here, once. Internal."""
