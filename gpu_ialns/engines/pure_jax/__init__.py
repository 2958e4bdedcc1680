"""The search in pure JAX, written for one chain. Begin at anneal.py."""

from gpu_ialns.engines.pure_jax.engine import JaxEngine

__all__ = ["JaxEngine"]
