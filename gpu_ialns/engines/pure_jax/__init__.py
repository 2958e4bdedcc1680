"""The search in pure JAX, written for one chain. Begin at anneal.py."""
