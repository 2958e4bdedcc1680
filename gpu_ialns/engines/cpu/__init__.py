"""The fused kernel on CPU vectors."""
