"""What a newcomer sees. Nothing here may load NumPy or pandas, which would delay it by half a second."""
